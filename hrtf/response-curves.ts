import { type Direction, toDirection, toVector } from "../ambisonics/direction.ts";
import { nearestFinder } from "../ambisonics/grids.ts";
import { planeWaveGains } from "../ambisonics/harmonics.ts";
import type { FilterMatrix } from "../dsp/convolution/filter-matrix.ts";
import { type Curve, curveOf } from "../dsp/spectral/response-curve.ts";
import { addPower, addScaled, createSpectrum, type Spectrum } from "../dsp/spectral/spectrum.ts";
import { diffusePower, meanPower } from "./diffuse-field.ts";
import { loudnessFractions, loudnessOf } from "./loudness.ts";
import type { Timing } from "./timing.ts";
import { directFraction, type TransferSet } from "./transfer-set.ts";

export interface EarCurves {
  readonly left: Curve;
  readonly right: Curve;
  /** The mean power of the two. */
  readonly both: Curve;
}

export interface DirectionResponse {
  /** The measured direction nearest to the one asked for. Both responses are for it. */
  readonly direction: Direction;
  readonly measured: EarCurves;
  readonly rendered: EarCurves;
}

/**
 * A measurement beside what `design`, at the set's own rate, makes of a plane wave from there. Each is set against
 * its own diffuse-field loudness. Of a room response, the direct sound is compared.
 */
export function responseAt(
  { transfers, timing }: { transfers: TransferSet; timing: Timing },
  design: FilterMatrix,
  wanted: Direction,
  octaves: number,
): DirectionResponse {
  const { fft, sampleRate } = transfers;
  const measurement = nearestFinder(transfers.directions)(toVector(wanted));
  const direction = toDirection(transfers.directions[measurement]);
  const spectra = design.filters.map((ears) =>
    ears.map((filter) => {
      const start = filter.subarray(0, fft.size);
      return fft.forward(timing.room ? start.map((tap, index) => tap * directFraction(index, timing)) : start);
    }),
  );
  const gains = planeWaveGains(Math.sqrt(spectra.length) - 1, direction);
  const rendered = [0, 1].map((ear) => {
    const sum = createSpectrum(fft.bins);
    for (const [channel, gain] of gains.entries()) addScaled(sum, spectra[channel][ear], gain);
    return sum;
  });

  const curvesOf = (ears: readonly Spectrum[], diffuse: Float64Array): EarCurves => {
    const scale = loudnessOf(loudnessFractions(diffuse, sampleRate)) ** -2;
    const curve = (some: readonly Spectrum[]): Curve => {
      const power = new Float64Array(fft.bins);
      for (const spectrum of some) addPower(power, spectrum, scale / some.length);
      return curveOf(power, sampleRate, octaves);
    };
    return { left: curve([ears[0]]), right: curve([ears[1]]), both: curve(ears) };
  };
  return {
    direction,
    measured: curvesOf(transfers.spectra[measurement], meanPower(transfers)),
    rendered: curvesOf(rendered, diffusePower(spectra)),
  };
}
