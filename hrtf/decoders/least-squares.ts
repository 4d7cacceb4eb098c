import { inverse, Matrix } from "ml-matrix";
import { toDirection } from "../../ambisonics/direction.ts";
import { planeWaveGains } from "../../ambisonics/harmonics.ts";
import type { TransferSet } from "../transfer-set.ts";
import { type DecoderDesign, type Mix, mixSpectra } from "./decoder.ts";

/** The weighted least-squares fit of harmonics to values on a set's grid. */
export interface HarmonicFit {
  /** `harmonics[point][channel]`. */
  readonly harmonics: readonly Float64Array[];
  /** `projection[point][channel]`: what a value at that point adds to each coefficient. */
  readonly projection: readonly Float64Array[];
  readonly mix: Mix;
}

export function fitHarmonics({ grid, directions }: TransferSet, order: number): HarmonicFit {
  const harmonics = grid.map(({ direction }) => planeWaveGains(order, toDirection(direction)));
  const plain = new Matrix(harmonics);
  const weighted = plain.clone().mulColumnVector(grid.map(({ weight }) => weight));
  // The grid has no gaps, so this is well conditioned and needs no regularisation.
  const solved = weighted.mmul(inverse(plain.transpose().mmul(weighted)));
  const projection = grid.map((_, point) => Float64Array.from(solved.getRow(point)));
  const mix = Array.from(harmonics[0], (_, channel) => {
    const gains = new Float64Array(directions.length);
    grid.forEach(({ measurement }, point) => {
      gains[measurement] += projection[point][channel];
    });
    return gains;
  });
  return { harmonics, projection, mix };
}

/** The filters whose plane-wave responses are nearest to the measured ones, in magnitude and phase. */
export function designLeastSquares(set: TransferSet, order: number): DecoderDesign {
  const { mix } = fitHarmonics(set, order);
  return { spectra: mixSpectra(set, mix), reverberationMix: mix, notes: [] };
}
