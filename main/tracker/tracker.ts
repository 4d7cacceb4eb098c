import type { Quaternion } from "../../ambisonics/rotation/pose.ts";
import { clamp } from "../../core/numbers.ts";
import type { TrackerStatus } from "../protocol/state.ts";
import type { TrackerDriver } from "./driver.ts";

/** A Razor that resets when its port opens takes 3 s to speak. */
const FIRST_POSE_MS = 5000;
const NEXT_POSE_MS = 1500;
const CHECK_MS = 250;

/** Arrivals that the rate is measured over. */
const RATE_WINDOW = 100;

/** Poses further apart than this are single moves, not a stream. */
const STREAM_GAP_MS = 250;

const SAME_POSE_MS = 1.5;

export interface TrackerListener {
  /** `backlog` marks a pose that was old when it came, and is no good as a reference. */
  orientation(orientation: Quaternion, intervalSeconds: number, backlog: boolean): void;
  status(status: TrackerStatus): void;
}

/** Runs a driver, measures its rate, and notices when it falls silent. */
export class Tracker {
  private status: TrackerStatus = { state: "off", message: "", rate: 0 };
  private arrivals: { time: number; poses: number }[] = [];
  private deadline = Number.POSITIVE_INFINITY;
  private readonly timer: NodeJS.Timeout;

  constructor(
    private readonly driver: TrackerDriver,
    private readonly listener: TrackerListener,
  ) {
    const wait = (): void => this.report("waiting", "Waiting for the first pose");
    wait();
    this.timer = setInterval(() => this.check(), CHECK_MS);
    driver.start({
      connected: () => {
        this.deadline = performance.now() + FIRST_POSE_MS;
        wait();
      },
      orientation: (orientation, count) => this.receive(orientation, count),
      trouble: (error) => {
        this.deadline = Number.POSITIVE_INFINITY;
        this.report("trouble", error.message);
      },
    });
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    await this.driver.stop();
  }

  private get intervalSeconds(): number {
    const [first, last] = [this.arrivals[0], this.arrivals[this.arrivals.length - 1]];
    if (this.arrivals.length < 12) return this.driver.defaultInterval;
    return clamp((last.time - first.time) / (last.poses - first.poses) / 1000, 0.002, STREAM_GAP_MS / 1000);
  }

  private receive(orientation: Quaternion, count: number): void {
    const time = performance.now();
    const last = this.arrivals.at(-1);
    const backlog = count > 3;
    if (backlog || (last && time - last.time > STREAM_GAP_MS)) this.arrivals = [];
    // Yaw, pitch and roll that are sent one by one make one pose, not three.
    const isSamePose =
      last !== undefined && this.arrivals.length > 0 && time - last.time < SAME_POSE_MS && !this.driver.steady;
    if (!isSamePose) this.arrivals.push({ time, poses: (last?.poses ?? 0) + count });
    if (this.arrivals.length > RATE_WINDOW) this.arrivals.shift();
    this.deadline = this.driver.steady ? time + NEXT_POSE_MS : Number.POSITIVE_INFINITY;
    this.listener.orientation(orientation, this.intervalSeconds, backlog);
    if (this.status.state !== "tracking") this.report("tracking", "");
  }

  private check(): void {
    if (performance.now() > this.deadline) this.report("trouble", this.driver.silence().message);
    else if (this.status.state === "tracking") this.report("tracking", "");
  }

  private report(state: TrackerStatus["state"], message: string): void {
    const rate = state === "tracking" && this.arrivals.length >= 12 ? Math.round(1 / this.intervalSeconds) : 0;
    if (state === this.status.state && message === this.status.message && rate === this.status.rate) return;
    this.status = { state, message, rate };
    this.listener.status(this.status);
  }
}
