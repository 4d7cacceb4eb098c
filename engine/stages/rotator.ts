import { copyPose, createPose, type Quaternion, samePose, slerp } from "../../ambisonics/rotation/pose.ts";
import { blockStart } from "../../ambisonics/rotation/rotation-matrix.ts";
import type { Workspace, WorkspacePlanes } from "../../dsp/wasm/workspace.ts";
import { RotationRecursion } from "./rotation-recursion.ts";

/** A straight line between two matrices cuts the corner, and dips the level. Over this few frames, it is inaudible. */
const MAX_STRETCH_FRAMES = 128;

/** Turns an ACN/SN3D field against the head, gliding sample by sample from the last block's pose to this one's. */
export class Rotator {
  private readonly recursion: RotationRecursion;
  private readonly stretchFrames: number;
  private readonly lastPose = createPose();
  private readonly between = createPose();
  /** Workspace addresses of the matrix reached so far, and of the next. */
  private reached: number;
  private next: number;
  private started = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly order: number,
    private readonly blockSize: number,
  ) {
    this.reached = workspace.allocate(blockStart(order + 1));
    this.next = workspace.allocate(blockStart(order + 1));
    this.recursion = RotationRecursion.of(workspace);
    let frames = Math.min(blockSize, MAX_STRETCH_FRAMES);
    while (blockSize % frames !== 0) frames -= 16;
    this.stretchFrames = frames;
  }

  /** Takes this pose at once, with no glide. */
  jumpTo(pose: Quaternion): void {
    this.recursion.write(pose, this.order, this.reached);
    copyPose(pose, this.lastPose);
    this.started = true;
  }

  /** `pose` is the head's at the block's last frame. Channels past the order's pass through. */
  process(field: WorkspacePlanes, pose: Quaternion, turned: WorkspacePlanes): void {
    if (!this.started) this.jumpTo(pose);
    this.workspace.copy(field.address, turned.address, this.blockSize);
    for (let channel = (this.order + 1) ** 2; channel < field.channels; channel++) {
      this.workspace.copy(
        field.address + channel * field.stride,
        turned.address + channel * turned.stride,
        this.blockSize,
      );
    }
    if (samePose(pose, this.lastPose)) {
      this.hold(field, turned);
      return;
    }
    for (let start = 0; start < this.blockSize; start += this.stretchFrames) {
      const fraction = (start + this.stretchFrames) / this.blockSize;
      this.recursion.write(
        fraction === 1 ? pose : slerp(this.lastPose, pose, fraction, this.between),
        this.order,
        this.next,
      );
      this.glide(field, turned, start);
    }
    copyPose(pose, this.lastPose);
  }

  private hold(field: WorkspacePlanes, turned: WorkspacePlanes): void {
    for (let n = 1; n <= this.order; n++) {
      this.workspace.kernels.mix(
        field.address + n * n * field.stride,
        field.stride,
        turned.address + n * n * turned.stride,
        turned.stride,
        2 * n + 1,
        2 * n + 1,
        this.reached + 4 * blockStart(n),
        this.blockSize,
      );
    }
  }

  private glide(field: WorkspacePlanes, turned: WorkspacePlanes, start: number): void {
    const { reached, next } = this;
    for (let n = 1; n <= this.order; n++) {
      this.workspace.kernels.mixGliding(
        field.address + n * n * field.stride + 4 * start,
        field.stride,
        turned.address + n * n * turned.stride + 4 * start,
        turned.stride,
        2 * n + 1,
        2 * n + 1,
        reached + 4 * blockStart(n),
        next + 4 * blockStart(n),
        this.stretchFrames,
      );
    }
    this.reached = next;
    this.next = reached;
  }
}
