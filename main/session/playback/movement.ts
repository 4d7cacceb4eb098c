import type { Quaternion } from "../../../ambisonics/rotation/pose.ts";
import type { PoseTrack, TimedPose } from "../../../ambisonics/rotation/pose-track.ts";

/** Between two poses further apart than this, nothing was played. */
const GAP_SECONDS = 0.25;

/** The head's poses against the recording's time, as they were heard. Playing a stretch again replaces it. */
export class Movement {
  /** How much of the recording is covered. */
  seconds = 0;
  private poses: TimedPose[] = [];
  /** The index of the pose added last, or −1. */
  private last = -1;

  add(seconds: number, pose: Quaternion): void {
    const { poses } = this;
    const sinceLast = seconds - (poses[this.last]?.seconds ?? Number.NEGATIVE_INFINITY);
    if (sinceLast === 0) return;
    const goesOn = sinceLast > 0 && sinceLast <= GAP_SECONDS;
    const from = goesOn ? this.last + 1 : poses.findLastIndex((other) => other.seconds < seconds) + 1;
    let to = from;
    while (to < poses.length && poses[to].seconds <= seconds) to++;
    this.seconds -= this.covered(from, to + 1);
    poses.splice(from, to - from, { seconds, pose: { ...pose } });
    this.seconds += this.covered(from, from + 2);
    this.last = from;
  }

  clear(): void {
    this.poses = [];
    this.seconds = 0;
    this.last = -1;
  }

  /** Where nothing was played, the head keeps still, and turns to its next pose just before that is due. */
  track(): PoseTrack {
    return this.poses.flatMap((entry, index) => {
      const before = this.poses[index - 1];
      const isGap = before && entry.seconds - before.seconds > GAP_SECONDS;
      return isGap ? [{ seconds: entry.seconds - GAP_SECONDS, pose: before.pose }, entry] : [entry];
    });
  }

  /** The time covered by the steps that lead to the poses from `from` up to `to`. */
  private covered(from: number, to: number): number {
    let total = 0;
    for (let index = Math.max(1, from); index < Math.min(to, this.poses.length); index++) {
      const step = this.poses[index].seconds - this.poses[index - 1].seconds;
      if (step <= GAP_SECONDS) total += step;
    }
    return total;
  }
}
