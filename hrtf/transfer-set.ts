import type { Vector3 } from "../ambisonics/direction.ts";
import { clamp, nextPowerOfTwo } from "../core/numbers.ts";
import { multiplySpectrum, RealFft, type Spectrum } from "../dsp/spectral/spectrum.ts";
import type { GridPoint } from "./design-grid.ts";
import type { HrirSet } from "./hrir-set.ts";
import type { Timing } from "./timing.ts";

/** `[channel or measurement][ear]`. */
export type EarSpectra = readonly (readonly Spectrum[])[];

/** A set as decoders see it: spectra on one time axis, with the grid to fit them on. */
export interface TransferSet {
  readonly sampleRate: number;
  readonly fft: RealFft;
  /** Samples until sound reaches the head's centre. */
  readonly arrival: number;
  readonly directions: readonly Vector3[];
  readonly spectra: EarSpectra;
  readonly grid: readonly GridPoint[];
}

export const binOf = ({ fft, sampleRate }: TransferSet, frequency: number): number =>
  Math.min(fft.bins - 1, Math.round((frequency * fft.size) / sampleRate));

/** The direct sound's fraction of a room response at `tap`; the reverberation has the rest. */
export function directFraction(tap: number, { directTaps }: Timing): number {
  const fade = directTaps / 4;
  const progress = clamp((tap - (directTaps - 2 * fade)) / fade, 0, 1);
  return 0.5 + 0.5 * Math.cos(Math.PI * progress);
}

/** Transforms the first `taps` of every response; of a room response, the direct sound alone. */
export function transferSetOf(set: HrirSet, grid: readonly GridPoint[], timing: Timing, taps: number): TransferSet {
  const fft = new RealFft(nextPowerOfTwo(1.5 * taps));
  const placed = new Float64Array(taps);
  const spectra = set.measurements.map(({ responses, delays }) =>
    responses.map((response, ear) => {
      const whole = Math.round(delays[ear]);
      const offset = whole + timing.shift;
      placed.fill(0);
      for (let tap = Math.max(0, offset); tap < Math.min(taps, response.length + offset); tap++) {
        placed[tap] = timing.room ? response[tap - offset] * directFraction(tap, timing) : response[tap - offset];
      }
      const spectrum = fft.forward(placed);
      if (whole !== delays[ear]) multiplySpectrum(spectrum, fft.delay(delays[ear] - whole));
      return spectrum;
    }),
  );
  const directions = set.measurements.map(({ direction }) => direction);
  return { sampleRate: set.sampleRate, fft, arrival: timing.arrival, directions, spectra, grid };
}
