import { Complex } from "complex.js";
import { UserError } from "../../core/user-error.ts";
import type { Planes } from "../../dsp/planes.ts";
import { RealFft } from "../../dsp/spectral/spectrum.ts";
import { deconvolver, indexOfPeak, windowed } from "../../dsp/spectral/sweep.ts";
import { capsuleLabel, type MicArray } from "../array.ts";
import { filterTaps } from "../encoder-design.ts";

export interface Take {
  readonly path: string;
  /** The capsules in their order, and then the reference microphone. */
  readonly planes: Planes;
}

/** Under this, a loudspeaker and a short window tell little, and the last known value is held. */
export const LOWEST_HZ = 150;

/** A calibration evens out a working microphone. What is further off than this, as a gain, is broken. */
export const MAX_CORRECTION = 4;

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Reads takes of one array on one frequency axis. */
export class TakeAnalyser {
  readonly taps: number;
  readonly fft: RealFft;
  private readonly windowFrames: number;

  constructor(
    readonly array: MicArray,
    readonly sampleRate: number,
    windowSeconds: number,
  ) {
    this.taps = filterTaps(array, sampleRate);
    this.fft = new RealFft(16 * this.taps);
    this.windowFrames = Math.min(this.fft.size / 2, Math.round(windowSeconds * sampleRate));
  }

  hertzOf(bin: number): number {
    return (bin * this.sampleRate) / this.fft.size;
  }

  binOf(frequency: number): number {
    return Math.round((Math.min(frequency, 0.42 * this.sampleRate) * this.fft.size) / this.sampleRate);
  }

  /** The bins from 300 Hz to 2 kHz, where a measurement is at its best. */
  middle<Value>(values: readonly Value[]): Value[] {
    return values.slice(this.binOf(300), this.binOf(2000));
  }

  /** Each channel's level, after refusing a take in which one of `needed` is dead or clipped. */
  levelsOf({ path, planes }: Take, needed: readonly number[]): number[] {
    const { capsules } = this.array;
    const levels = planes.map((samples) =>
      Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length),
    );
    for (const channel of needed) {
      const name = channel < capsules.length ? capsuleLabel(capsules[channel], channel) : "the reference microphone";
      if (!(levels[channel] > 1e-3 * Math.max(...levels)))
        throw new UserError(path, `${name} is silent`, "Check its cable, and record again");
      const atFullScale = planes[channel].reduce(
        (count, sample) => count + Number(Math.abs(Math.abs(sample) - 1) < 1e-4),
        0,
      );
      if (atFullScale > 0.002 * planes[channel].length)
        throw new UserError(path, `${name} is clipped`, "Lower the level, and record again");
    }
    return levels;
  }

  /** The transfer function from the reference to each of the `wanted` capsules, with the room cut off and most of their common delay gone. */
  transfersOf(take: Take, wanted: readonly number[]): Complex[][] {
    const { planes } = take;
    const { fft, windowFrames } = this;
    this.levelsOf(take, [...wanted, planes.length - 1]);
    const responses = wanted
      .map((index) => planes[index])
      .map(deconvolver(planes[planes.length - 1], planes[0].length));
    const centre = indexOfPeak(
      responses[0].map((_, i) => responses.reduce((sum, response) => sum + response[i] ** 2, 0)),
    );
    const before = windowFrames >> 1;
    const back = fft.delay(-before);
    return responses.map((response) => {
      const { re, im } = fft.forward(windowed(response, centre, before, windowFrames));
      return Array.from(re, (real, bin) => new Complex(real, im[bin]).mul(back.re[bin], back.im[bin]));
    });
  }
}
