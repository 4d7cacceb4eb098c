import { AHEAD, inverse, type PoseAngles, poseFromAngles, type Quaternion } from "../../ambisonics/rotation/pose.ts";
import { UserError } from "../../core/user-error.ts";
import type { HeadSample } from "../../engine/head/pose-queue.ts";
import { hostSeconds } from "../../native-audio/host-time.ts";
import type { TrackerSettings } from "../protocol/settings.ts";
import type { MountingStep } from "../protocol/state.ts";
import { forwardOnBoard, headPose, yawIsReversed } from "../tracker/calibration.ts";
import { Tracker } from "../tracker/tracker.ts";
import type { Store } from "./store.ts";

/** A turn by mouse or key glides for this long. */
const MANUAL_TURN_SECONDS = 0.04;

/** The chunks of a backlog follow each other faster than any tracker speaks. */
const BACKLOG_GAP_MS = 5;

/** Where the head points: as the tracker says or, without one, as the user turns it. */
export class Head {
  pose: Quaternion = AHEAD;
  private tracker: Tracker | null = null;
  private sensor: Quaternion | null = null;
  /** The sensor's orientation while looking straight ahead. It outlives unplugging, as a compass heading does. */
  private ahead: Quaternion | null = null;
  /** Until this time, `ahead` is from a backlog, and a newer pose replaces it. */
  private provisionalUntil = 0;
  private guide: { ahead: Quaternion; reversed: boolean } | null = null;

  constructor(
    private readonly store: Store,
    private readonly send: (sample: HeadSample) => void,
    /** The time in the recording, which a pose log follows. */
    private readonly clock: () => number,
  ) {}

  async connect(address: string): Promise<void> {
    const { driverFor } = await import("../tracker/address.ts");
    const driver = await driverFor(address, this.clock);
    await this.close();
    this.ahead = driver.centred ? AHEAD : null;
    this.setOptions({ address });
    this.tracker = new Tracker(driver, {
      orientation: (sensor, intervalSeconds, backlog) => {
        const { sendsScene, predict } = this.store.state.tracker;
        const pose = this.follow(sendsScene ? inverse(sensor) : sensor, backlog);
        this.move(pose, intervalSeconds, predict && !backlog && !driver.followsRecording);
      },
      status: (trackerStatus) => this.store.patch({ trackerStatus }),
    });
  }

  async disconnect(): Promise<void> {
    await this.close();
    this.setOptions({ address: null });
    this.move(AHEAD, MANUAL_TURN_SECONDS);
  }

  /** Lets go of the port, and keeps it as the one to connect to next time. */
  async close(): Promise<void> {
    await this.tracker?.stop();
    this.tracker = null;
    this.sensor = null;
    this.ahead = null;
    this.store.patch({ trackerStatus: { state: "off", message: "", rate: 0 }, mountingStep: null });
  }

  setOptions(options: Partial<TrackerSettings>): void {
    // The next pose may mean something else, so nothing is extrapolated from those before it.
    this.move(this.pose, MANUAL_TURN_SECONDS);
    this.store.patch({ tracker: { ...this.store.state.tracker, ...options } });
  }

  recentre(): void {
    this.ahead = this.store.state.trackerStatus.state === "tracking" ? this.sensor : null;
    this.move(AHEAD, MANUAL_TURN_SECONDS);
  }

  /** Has no effect while a tracker speaks. */
  turn(angles: PoseAngles): void {
    if (this.store.state.trackerStatus.state !== "tracking") this.move(poseFromAngles(angles), MANUAL_TURN_SECONDS);
  }

  guideMounting(step: "start" | "capture" | "cancel"): void {
    const waitingFor = step === "start" ? null : this.store.state.mountingStep;
    this.store.patch({ mountingStep: step === "cancel" ? null : this.takeGuidePose(waitingFor) });
  }

  /** Takes the sensor's pose as the one that the guide waits for, and returns the next to wait for. */
  private takeGuidePose(waitingFor: MountingStep): MountingStep {
    const { sensor, guide } = this;
    if (!sensor || this.store.state.trackerStatus.state !== "tracking") {
      throw new UserError("Mounting guide", "no tracker is sending poses", "Connect one first");
    }
    if (waitingFor === null) return "ahead";
    if (waitingFor === "ahead" || !guide) {
      this.guide = { ahead: sensor, reversed: false };
      return "left";
    }
    if (waitingFor === "left") {
      guide.reversed = yawIsReversed(guide.ahead, sensor);
      return "up";
    }
    // A sensor whose z axis points down has the head upside down, which reverses both yaw and roll.
    const { ahead, reversed } = guide;
    this.setOptions({
      forward: forwardOnBoard(ahead, sensor),
      invertYaw: reversed,
      invertPitch: false,
      invertRoll: reversed,
    });
    this.ahead = ahead;
    this.store.notify("info", "The tracker's mounting was found and saved.");
    return null;
  }

  /** Returns the head's pose for the sensor's. */
  private follow(sensor: Quaternion, backlog: boolean): Quaternion {
    const now = performance.now();
    if (!this.ahead || now < this.provisionalUntil) {
      this.ahead = sensor;
      this.provisionalUntil = backlog ? now + BACKLOG_GAP_MS : 0;
    }
    this.sensor = sensor;
    return headPose(sensor, this.ahead, this.store.state.tracker);
  }

  private move(pose: Quaternion, intervalSeconds: number, predict = false): void {
    this.pose = pose;
    this.send({ pose, hostSeconds: hostSeconds(), intervalSeconds, predict });
  }
}
