import { AHEAD, copyPose, createPose, type Quaternion } from "../../ambisonics/rotation/pose.ts";

/**
 * One pose in shared memory, with one writer. The sequence number is odd while it writes; a reader that sees that, or
 * sees it change, keeps the pose that it had. Neither side ever waits.
 */
export class SharedPose {
  /** The newest pose that `poll` read whole. */
  readonly pose = createPose();
  /** The number that was written with it. */
  seconds = 0.02;
  private readonly sequence: Int32Array;
  private readonly values: Float64Array;
  private readonly scratch = createPose(AHEAD);
  private seen = 0;

  constructor(readonly memory = new SharedArrayBuffer(48)) {
    this.sequence = new Int32Array(memory, 0, 1);
    this.values = new Float64Array(memory, 8, 5);
  }

  write({ w, x, y, z }: Quaternion, seconds: number): void {
    const { values } = this;
    Atomics.add(this.sequence, 0, 1);
    values[0] = w;
    values[1] = x;
    values[2] = y;
    values[3] = z;
    values[4] = seconds;
    Atomics.add(this.sequence, 0, 1);
  }

  /** Whether there is a new pose. */
  poll(): boolean {
    const { values, scratch } = this;
    const before = Atomics.load(this.sequence, 0);
    if (before === this.seen || (before & 1) === 1) return false;
    scratch.w = values[0];
    scratch.x = values[1];
    scratch.y = values[2];
    scratch.z = values[3];
    const seconds = values[4];
    if (Atomics.load(this.sequence, 0) !== before) return false;
    copyPose(scratch, this.pose);
    this.seconds = seconds;
    this.seen = before;
    return true;
  }
}
