import type { Planes } from "../planes.ts";

/** The limiter looks this far ahead, and delays the sound by as much. Blocks are a multiple of it. */
export const LIMITER_DELAY_FRAMES = 16;

/** Longer than half a period of 25 Hz, so that the gain does not follow the waveform of a bass note. */
const HOLD_SECONDS = 0.025;
const RELEASE_SECONDS = 0.15;

/** A look-ahead peak limiter. Both ears get the same gain, so sources stay where they are. */
export class Limiter {
  /** The lowest gain of the last block; 1 when the limiter did nothing. */
  lowestGain = 1;
  private gain = 1;
  /** The gain that the delayed frames allow. */
  private delayedLimit = 1;
  private holdSteps = 0;
  private readonly delayedLeft = new Float32Array(LIMITER_DELAY_FRAMES);
  private readonly delayedRight = new Float32Array(LIMITER_DELAY_FRAMES);
  private readonly fullHoldSteps: number;
  private readonly releasePerStep: number;

  constructor(sampleRate: number) {
    const stepsPerSecond = sampleRate / LIMITER_DELAY_FRAMES;
    this.fullHoldSteps = Math.ceil(HOLD_SECONDS * stepsPerSecond);
    this.releasePerStep = 1 - Math.exp(-1 / (RELEASE_SECONDS * stepsPerSecond));
  }

  /** Lets go at once of any gain reduction, while nothing sounds. */
  release(): void {
    this.gain = 1;
    this.holdSteps = 0;
  }

  /** Limits in place, so that no sample's magnitude passes `ceiling`. */
  process(ears: Planes, ceiling: number): void {
    const left = ears[0];
    const right = ears[1];
    this.lowestGain = 1;
    for (let start = 0; start < left.length; start += LIMITER_DELAY_FRAMES) {
      let peak = ceiling;
      for (let i = start; i < start + LIMITER_DELAY_FRAMES; i++) {
        // The last gate before the ears: whatever went wrong upstream, it passes only numbers.
        if (!Number.isFinite(left[i])) left[i] = 0;
        if (!Number.isFinite(right[i])) right[i] = 0;
        peak = Math.max(peak, Math.abs(left[i]), Math.abs(right[i]));
      }
      const limit = peak > ceiling ? ceiling / peak : 1;
      const target = this.nextGain(Math.min(limit, this.delayedLimit));
      const step = (target - this.gain) / LIMITER_DELAY_FRAMES;
      for (let i = 0; i < LIMITER_DELAY_FRAMES; i++) {
        const gain = this.gain + step * (i + 1);
        const nextLeft = left[start + i];
        const nextRight = right[start + i];
        left[start + i] = this.delayedLeft[i] * gain;
        right[start + i] = this.delayedRight[i] * gain;
        this.delayedLeft[i] = nextLeft;
        this.delayedRight[i] = nextRight;
      }
      this.gain = target;
      this.delayedLimit = limit;
      this.lowestGain = Math.min(this.lowestGain, target);
    }
  }

  private nextGain(allowed: number): number {
    // A peak that comes close again renews the hold.
    if (allowed < 1 && allowed < 1.01 * this.gain) this.holdSteps = this.fullHoldSteps;
    else if (this.holdSteps > 0) this.holdSteps--;
    const released = this.holdSteps > 0 ? this.gain : this.gain + (1 - this.gain) * this.releasePerStep;
    return Math.min(allowed, released > 0.99999 ? 1 : released);
  }
}
