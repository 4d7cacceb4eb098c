/** Arrivals are judged by the earliest of each stretch this long, which leaves out bursts and a busy thread. */
const WINDOW_SECONDS = 0.5;

/** Two stretches that agree this closely show that no backlog is being worked off. */
const STEADY_SECONDS = 0.01;

/** Well above what drift and a driver's bursts make. A smaller loss goes unseen unless the driver reports it. */
const LOSS_SECONDS = 0.05;

/** Sound that never came. It is missing somewhere between these two frames of the input. */
export interface Loss {
  readonly seconds: number;
  readonly from: number;
  readonly to: number;
}

/** Finds input that was dropped without a word, as PulseAudio does, by counting frames against the host's clock. */
export class LossDetector {
  /** How far the frames were behind the clock when all was last well, and the last frame that came that promptly. */
  private baseline: { lateness: number; frame: number } | null = null;
  private windowEnd = Number.NEGATIVE_INFINITY;
  private least = Number.POSITIVE_INFINITY;
  private previous = { least: Number.NaN, frame: 0 };

  constructor(private readonly sampleRate: number) {}

  /** Starts afresh after a gap that is known, so that it is not reported twice. */
  reset(): void {
    this.baseline = null;
    this.least = Number.POSITIVE_INFINITY;
    this.previous = { least: Number.NaN, frame: 0 };
  }

  /** `frames` is how many have come in by `hostSeconds`. */
  check(frames: number, hostSeconds: number): Loss | null {
    const { baseline, previous } = this;
    const lateness = hostSeconds - frames / this.sampleRate;
    if (baseline && lateness < baseline.lateness + LOSS_SECONDS) baseline.frame = frames;
    this.least = Math.min(this.least, lateness);
    if (hostSeconds < this.windowEnd) return null;
    const { least } = this;
    this.windowEnd = hostSeconds + WINDOW_SECONDS;
    this.least = Number.POSITIVE_INFINITY;
    this.previous = { least, frame: frames };
    if (!(Math.abs(least - previous.least) < STEADY_SECONDS)) return null;
    this.baseline = { lateness: least, frame: frames };
    const seconds = baseline ? least - baseline.lateness : 0;
    return baseline && seconds >= LOSS_SECONDS ? { seconds, from: baseline.frame, to: previous.frame } : null;
  }
}
