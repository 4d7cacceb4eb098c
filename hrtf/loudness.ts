import { logSpaced, nextPowerOfTwo } from "../core/numbers.ts";
import { RealFft, smoothByOctaves } from "../dsp/spectral/spectrum.ts";
import { diffusePower, type EarFilters } from "./diffuse-field.ts";

/** Even steps on a logarithmic axis each hold the same fraction of pink noise. */
export const LOUDNESS_FREQUENCIES: readonly number[] = logSpaced(20, 20_000, 240);

/** The power response of ITU-R BS.1770's K-weighting, as its analogue shelf and high-pass. */
function kWeighting(frequency: number): number {
  const shelf = (frequency / 1682) ** 4;
  const highPass = (frequency / 38.1) ** 2;
  return ((1 + 2.512 * shelf) / (1 + shelf)) * (highPass / (1 + highPass)) ** 2;
}

/** What each of `LOUDNESS_FREQUENCIES` adds to the loudness of pink noise through `power`. Flat, they sum to 1. */
export function loudnessFractions(power: Float64Array, sampleRate: number): number[] {
  const smooth = smoothByOctaves(power, 1 / 12);
  const weights = LOUDNESS_FREQUENCIES.map((frequency) => (frequency <= sampleRate / 2 ? kWeighting(frequency) : 0));
  const total = weights.reduce((sum, weight) => sum + weight);
  const binOf = (frequency: number): number => Math.round((2 * frequency * (power.length - 1)) / sampleRate);
  return weights.map((weight, i) => (weight === 0 ? 0 : (weight / total) * smooth[binOf(LOUDNESS_FREQUENCIES[i])]));
}

export function diffuseLoudnessFractions(filters: EarFilters, sampleRate: number): number[] {
  const fft = new RealFft(nextPowerOfTwo(2 * filters[0][0].length));
  return loudnessFractions(diffusePower(filters.map((ears) => ears.map((filter) => fft.forward(filter)))), sampleRate);
}

/** The linear gain that `fractions` amount to, after a further response in dB at the same frequencies. */
export function loudnessOf(fractions: readonly number[], responseDb?: readonly number[]): number {
  return Math.sqrt(fractions.reduce((sum, fraction, i) => sum + fraction * 10 ** ((responseDb?.[i] ?? 0) / 10), 0));
}

/** How loud diffuse pink noise comes out against going in, K-weighted, as a linear gain. */
export function diffuseLoudness(filters: EarFilters, sampleRate: number): number {
  return loudnessOf(diffuseLoudnessFractions(filters, sampleRate));
}
