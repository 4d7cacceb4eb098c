import { Limiter } from "../../dsp/filters/limiter.ts";
import type { Planes } from "../../dsp/planes.ts";
import type { Level } from "../config.ts";

/** The time constant with which a new gain or ceiling is reached. */
const GLIDE_SECONDS = 0.02;

/** The volume and the limiter. */
export class OutputStage {
  private readonly limiter: Limiter | null;
  /** How much of the way to the target is gone in one block. */
  private readonly stepFraction: number;
  private gain = 1;
  private ceiling = 1;

  constructor(
    public target: Level,
    sampleRate: number,
    blockSize: number,
  ) {
    this.limiter = target.ceiling === null ? null : new Limiter(sampleRate);
    this.stepFraction = 1 - Math.exp(-blockSize / (GLIDE_SECONDS * sampleRate));
    this.settle();
  }

  /** The limiter's lowest gain in the last block. */
  get limiterGain(): number {
    return this.limiter?.lowestGain ?? 1;
  }

  /** Takes the target at once, while nothing sounds. */
  settle(): void {
    this.gain = this.target.gain;
    this.ceiling = this.target.ceiling ?? 1;
    this.limiter?.release();
  }

  process(ears: Planes): void {
    const from = this.gain;
    this.gain = this.towards(from, this.target.gain);
    const step = (this.gain - from) / ears[0].length;
    for (let ear = 0; ear < 2 && (from !== 1 || step !== 0); ear++) {
      const samples = ears[ear];
      for (let i = 0; i < samples.length; i++) samples[i] *= from + step * (i + 1);
    }
    this.ceiling = this.towards(this.ceiling, this.target.ceiling ?? 1);
    this.limiter?.process(ears, this.ceiling);
  }

  private towards(value: number, target: number): number {
    return Math.abs(target - value) < 1e-7 ? target : value + (target - value) * this.stepFraction;
  }
}
