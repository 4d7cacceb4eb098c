import { AHEAD, copyPose, createPose, type Quaternion } from "../../ambisonics/rotation/pose.ts";
import { PoseGlide } from "./pose-glide.ts";
import { PosePredictor } from "./pose-predictor.ts";
import type { HeadSample } from "./pose-queue.ts";

/** The time from a pose to its being heard is averaged over this many poses. Its jitter would otherwise shake the sound. */
const LEAD_MEMORY_POSES = 24;

/** A pose that waited longer than this was held up, and says nothing of the next one's way. */
const HELD_UP_SECONDS = 0.1;

/** A tracker that has missed this many poses has stopped, and the prediction is taken back. */
const MISSED_POSES = 3;
const SHORTEST_MISSED_INTERVAL_SECONDS = 0.02;
const TAKE_BACK_SECONDS = 0.04;

/** Turns timed poses into the pose at each instant of hearing. Times are in seconds of the host's clock. */
export class PoseEstimator {
  private readonly predictor = new PosePredictor();
  private readonly glide = new PoseGlide(AHEAD);
  private readonly newest = createPose();
  private leadSeconds = 0;
  private leadsSeen = 0;
  private takeBackAt = Number.POSITIVE_INFINITY;

  /** `heardSeconds` is when the block that is about to be rendered will be heard. */
  push({ pose, hostSeconds, intervalSeconds, predict }: HeadSample, heardSeconds: number): void {
    copyPose(pose, this.newest);
    if (!predict) {
      this.moveToNewest(intervalSeconds);
      return;
    }
    const lead = heardSeconds - hostSeconds;
    if (this.leadsSeen === 0 || lead < this.leadSeconds + HELD_UP_SECONDS) {
      this.leadsSeen = Math.min(LEAD_MEMORY_POSES, this.leadsSeen + 1);
      this.leadSeconds += (lead - this.leadSeconds) / this.leadsSeen;
    }
    const predicted = this.predictor.next(pose, intervalSeconds, this.leadSeconds);
    this.glide.push(predicted.pose, predicted.intervalSeconds);
    this.takeBackAt = heardSeconds + MISSED_POSES * Math.max(SHORTEST_MISSED_INTERVAL_SECONDS, intervalSeconds);
  }

  /** Goes straight to the newest pose, while nothing sounds. Poses that waited for the device to start are no measure of the lead. */
  settle(): void {
    this.leadsSeen = 0;
    this.glide.jumpTo(this.newest);
  }

  /** The pose for the end of a block of `seconds`, in an object that the next call overwrites. */
  advance(seconds: number, heardSeconds: number): Quaternion {
    if (heardSeconds > this.takeBackAt) this.moveToNewest(TAKE_BACK_SECONDS);
    return this.glide.advance(seconds);
  }

  private moveToNewest(seconds: number): void {
    this.predictor.forget();
    this.takeBackAt = Number.POSITIVE_INFINITY;
    this.glide.push(this.newest, seconds);
  }
}
