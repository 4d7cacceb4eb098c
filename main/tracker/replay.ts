import { createPose } from "../../ambisonics/rotation/pose.ts";
import { type PoseTrack, poseAt } from "../../ambisonics/rotation/pose-track.ts";
import { UserError } from "../../core/user-error.ts";
import type { TrackerDriver, TrackerSink } from "./driver.ts";

/** A pose log played as a tracker. It follows the recording's own time, so it pauses, seeks and loops with it. */
export class Replay implements TrackerDriver {
  readonly defaultInterval = 0.02;
  readonly centred = true;
  readonly steady = true;
  readonly followsRecording = true;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly track: PoseTrack,
    private readonly clock: () => number,
  ) {}

  silence(): UserError {
    return new UserError("Pose log", "its replay was held up", "Close programs that keep the computer busy");
  }

  start(sink: TrackerSink): void {
    sink.connected();
    this.timer = setInterval(
      () => sink.orientation(poseAt(this.track, this.clock(), createPose()), 1),
      1000 * this.defaultInterval,
    );
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
  }
}
