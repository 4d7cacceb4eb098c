import { AHEAD, inverse, type PoseAngles, poseFromAngles, type Quaternion } from "../../ambisonics/rotation/pose.ts";
import { TaskQueue } from "../../core/task-queue.ts";
import { UserError } from "../../core/user-error.ts";
import { PosePredictor } from "../../engine/head/pose-predictor.ts";
import type { TrackerSettings } from "../protocol/settings.ts";
import type { MountingStep } from "../protocol/state.ts";
import { driverFor } from "../tracker/address.ts";
import { forwardOnBoard, headPose, yawIsReversed } from "../tracker/calibration.ts";
import { Tracker } from "../tracker/tracker.ts";
import type { Sound } from "./sound.ts";
import type { Store } from "./store.ts";

/** A turn by mouse or key glides for this long. */
const MANUAL_TURN_SECONDS = 0.04;

/** The chunks of a backlog follow each other faster than any tracker speaks. */
const BACKLOG_GAP_MS = 5;

/** PortAudio does not report the driver's own buffer. This is a low guess, as too little prediction does less harm than too much. */
const DRIVER_SECONDS = 0.008;

/** A tracker that has missed this many poses has stopped, and the prediction is taken back. */
const MISSED_POSES = 3;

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
  private readonly predictor = new PosePredictor();
  private settling: NodeJS.Timeout | undefined;
  /** A log's poses belong to a time in the recording, and are not late. */
  private isLog = false;
  private readonly connections = new TaskQueue();

  constructor(
    private readonly store: Store,
    private readonly sound: Sound,
    /** The time in the recording, which a pose log follows. */
    private readonly clock: () => number,
  ) {}

  async connect(address: string): Promise<void> {
    await this.connections.add(async () => {
      const driver = await driverFor(address, this.clock);
      await this.stopTracker();
      this.ahead = driver.centred ? AHEAD : null;
      this.isLog = address.startsWith("log:");
      this.setOptions({ address });
      this.tracker = new Tracker(driver, {
        orientation: (orientation, intervalSeconds, backlog) =>
          this.follow(
            this.store.state.tracker.sendsScene ? inverse(orientation) : orientation,
            intervalSeconds,
            backlog,
          ),
        status: (trackerStatus) => this.store.patch({ trackerStatus }),
      });
    });
  }

  disconnect(): Promise<void> {
    return this.connections.add(async () => {
      await this.stopTracker();
      this.setOptions({ address: null });
      this.move(AHEAD, MANUAL_TURN_SECONDS);
    });
  }

  /** Lets go of the port, and keeps it as the one to connect to next time. */
  close(): Promise<void> {
    return this.connections.add(() => this.stopTracker());
  }

  setOptions(options: Partial<TrackerSettings>): void {
    this.predictor.forget();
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

  private follow(sensor: Quaternion, intervalSeconds: number, backlog: boolean): void {
    const now = performance.now();
    if (!this.ahead || now < this.provisionalUntil) {
      this.ahead = sensor;
      this.provisionalUntil = backlog ? now + BACKLOG_GAP_MS : 0;
    }
    this.sensor = sensor;
    const { tracker, stream } = this.store.state;
    const pose = headPose(sensor, this.ahead, tracker);
    if (!tracker.predict || backlog || this.isLog) {
      this.move(pose, intervalSeconds);
      return;
    }
    this.pose = pose;
    this.sound.control({
      type: "pose",
      ...this.predictor.next(pose, intervalSeconds, (stream?.bufferSeconds ?? 0) + DRIVER_SECONDS),
    });
    clearTimeout(this.settling);
    this.settling = setTimeout(
      () => this.move(pose, MANUAL_TURN_SECONDS),
      1000 * MISSED_POSES * Math.max(0.02, intervalSeconds),
    ).unref();
  }

  private move(pose: Quaternion, intervalSeconds: number): void {
    clearTimeout(this.settling);
    this.predictor.forget();
    this.pose = pose;
    this.sound.control({ type: "pose", pose, intervalSeconds });
  }

  private async stopTracker(): Promise<void> {
    await this.tracker?.stop();
    this.tracker = null;
    this.sensor = null;
    this.ahead = null;
    this.store.patch({ trackerStatus: { state: "off", message: "", rate: 0 }, mountingStep: null });
  }
}
