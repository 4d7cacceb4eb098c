import type { Quaternion } from "../../ambisonics/rotation/pose.ts";
import type { UserError } from "../../core/user-error.ts";

/** What a driver reports to. */
export interface TrackerSink {
  /** The link is up; poses may take a while yet. */
  connected(): void;
  /**
   * The sensor's orientation in axes with z up, x forward and y left, against any fixed reference. `count` is how
   * many poses came at once, of which this is the newest.
   */
  orientation(orientation: Quaternion, count: number): void;
  /** The link is down, or the device speaks something else. The driver keeps trying. */
  trouble(error: UserError): void;
}

/** One kind of head tracker at one address. */
export interface TrackerDriver {
  /** Seconds between poses, until that has been measured. */
  readonly defaultInterval: number;
  /** Whether the sender has its own straight ahead. If not, its first pose is taken as that. */
  readonly centred: boolean;
  /** Whether it sends all the time, so that silence after its first pose means trouble. */
  readonly steady: boolean;
  /** Whether its poses belong to times in the recording. They are then not late, and need no prediction. */
  readonly followsRecording?: boolean;
  /** What to tell a user whose link is up but brings no poses. */
  silence(): UserError;
  start(sink: TrackerSink): void;
  stop(): Promise<void>;
}
