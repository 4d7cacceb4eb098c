import { clamp, gainFromDb, nextPowerOfTwo } from "../core/numbers.ts";
import type { FilterMatrix } from "../dsp/convolution/filter-matrix.ts";
import { RESPONSE_LEAD, resampleResponses } from "../dsp/filters/resample.ts";
import { truncate } from "../dsp/planes.ts";
import { type Curve, curveOf } from "../dsp/spectral/response-curve.ts";
import { addPower, RealFft, smoothByOctaves } from "../dsp/spectral/spectrum.ts";

/** A headphone correction that bands cannot express: one FIR filter for each ear. */
export interface Correction {
  readonly sampleRate: number;
  readonly ears: readonly Float32Array[];
}

/** Gains in dB, in order of frequency. */
export type GraphicCurve = readonly (readonly [frequency: number, gainDb: number])[];

/** 85 ms: fine enough for the steps of AutoEq's curves at 20 Hz. */
const TAPS = 4096;
const RATE = 48_000;

/** Straight lines between the points on a logarithmic axis, and level outside them, as Equalizer APO draws them. */
export function graphicGainDb(points: GraphicCurve, frequency: number): number {
  const after = points.findIndex(([at]) => at > frequency);
  if (after <= 0) return points.at(after)?.[1] ?? 0;
  const [[low, lowGain], [high, highGain]] = [points[after - 1], points[after]];
  return lowGain + ((highGain - lowGain) * Math.log(frequency / low)) / Math.log(high / low);
}

/** The minimum-phase filters with these gains. Each function takes frequencies, and gives dB. */
export function correctionFromGains(
  ears: readonly ((frequencies: number[]) => number[])[],
  sampleRate = RATE,
): Correction {
  const fft = new RealFft(4 * TAPS);
  const frequencies = Array.from({ length: fft.bins }, (_, bin) => (bin * sampleRate) / fft.size);
  const filterFor = (gainsDb: number[]): Float32Array => {
    const magnitudes = Float64Array.from(gainsDb, (gain) => gainFromDb(Math.max(-100, gain)));
    return Float32Array.from(truncate(fft.inverse(fft.minimumPhase(magnitudes)), TAPS));
  };
  return { sampleRate, ears: ears.map((gainsAt) => filterFor(gainsAt(frequencies))) };
}

/** Where a measured notch is this far down, the inverse stops following it: a notch moves each time headphones are put on. */
const REGULARISATION = gainFromDb(-12) ** 2;
const CORRECTED_HZ = [40, 16_000] as const;

/** The regularised inverse of headphones' mean response. `repeats[ear]` holds one response for each time they were put on. */
export function invertHeadphones(repeats: readonly (readonly Float32Array[])[], sampleRate: number): Correction {
  const fft = new RealFft(nextPowerOfTwo(Math.max(4 * TAPS, repeats[0][0].length)));
  const binOf = (frequency: number): number =>
    Math.round((Math.min(frequency, 0.45 * sampleRate) * fft.size) / sampleRate);
  const powers = repeats.map((responses) => {
    const power = new Float64Array(fft.bins);
    for (const response of responses) addPower(power, fft.forward(response), 1 / responses.length);
    return smoothByOctaves(power, 1 / 6);
  });
  // One level for both ears, so that a difference between them is corrected too.
  const middle = powers.flatMap((power) => [...power.subarray(binOf(200), binOf(1500))]);
  const level = middle.reduce((sum, power) => sum + power) / middle.length;
  const inverses = powers.map(
    (power) => (frequencies: number[]) =>
      frequencies.map((frequency) => {
        const relative = power[binOf(clamp(frequency, ...CORRECTED_HZ))] / level;
        return 10 * Math.log10((1 + REGULARISATION) / (relative + REGULARISATION));
      }),
  );
  return correctionFromGains(inverses, sampleRate);
}

/** Each ear's gain at the plotted frequencies. */
export function correctionCurves({ ears, sampleRate }: Correction): Curve[] {
  const fft = new RealFft(nextPowerOfTwo(Math.max(4 * TAPS, 2 * ears[0].length)));
  return ears.map((filter) => {
    const power = new Float64Array(fft.bins);
    addPower(power, fft.forward(filter), 1);
    return curveOf(power, sampleRate, 1 / 48);
  });
}

/** A correction, or none, as the two-by-two matrix that the convolver runs at `sampleRate`. */
export function correctionMatrix(correction: Correction | null, sampleRate: number): FilterMatrix {
  let ears: readonly Float32Array[] = correction?.ears ?? [Float32Array.of(1), Float32Array.of(1)];
  if (correction && correction.sampleRate !== sampleRate) {
    // A minimum-phase filter starts at once, and the resampler's ringing needs room on both sides of it.
    const room = Math.ceil(RESPONSE_LEAD * Math.max(1, correction.sampleRate / sampleRate));
    const padded = ears.map((filter) => {
      const samples = new Float32Array(filter.length + 2 * room);
      samples.set(filter, room);
      return samples;
    });
    ears = resampleResponses(padded, correction.sampleRate, sampleRate);
  }
  const none = new Float32Array(ears[0].length);
  return {
    sampleRate,
    filters: [
      [ears[0], none],
      [none, ears[1]],
    ],
  };
}
