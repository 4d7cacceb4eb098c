import { dot, toDirection } from "../../ambisonics/direction.ts";
import { evenPoints, nearestFinder } from "../../ambisonics/grids.ts";
import { channelsOfOrder, orderOfChannel, planeWaveGains } from "../../ambisonics/harmonics.ts";
import { clamp } from "../../core/numbers.ts";
import { minimise } from "../../dsp/numerics/lbfgs.ts";
import { MatrixProduct } from "../../dsp/numerics/matrix-product.ts";
import { truncate } from "../../dsp/planes.ts";
import {
  addScaled,
  createSpectrum,
  multiplySpectrum,
  type Spectrum,
  smoothByOctaves,
} from "../../dsp/spectral/spectrum.ts";
import type { GridPoint } from "../design-grid.ts";
import { meanPower } from "../diffuse-field.ts";
import { binOf, type TransferSet } from "../transfer-set.ts";
import { CueLoss } from "./cue-loss.ts";
import type { DecoderDesign } from "./decoder.ts";
import { designMagLs } from "./magls.ts";

const EVALUATIONS = 150;

/** The refinement may change a filter from this long before the arrival to this long after it, and nowhere else. */
const BEFORE_SECONDS = 0.0011;
const AFTER_SECONDS = 0.0035;

/** About `count` of the grid's points, each with the weight of those around it. */
function thinned(grid: readonly GridPoint[], count: number): GridPoint[] {
  const centres = evenPoints(count >> 1);
  const nearest = nearestFinder(centres);
  const groups = centres.map((): GridPoint[] => []);
  for (const point of grid) groups[nearest(point.direction)].push(point);
  return groups.flatMap((group, index) => {
    const closeness = ({ direction }: GridPoint): number => dot(direction, centres[index]);
    const weight = group.reduce((sum, point) => sum + point.weight, 0);
    return group
      .sort((a, b) => closeness(b) - closeness(a))
      .slice(0, 1)
      .map((point) => ({ ...point, weight }));
  });
}

/** Filters are shortened in steps of one default block, while what is cut off has under this fraction of their diffuse energy. */
const STEP_SECONDS = 128 / 48_000;
const SPARE_FRACTION = 1e-3;

function shortestLength(responses: readonly Float64Array[], { sampleRate, arrival }: TransferSet): number {
  const energyFrom = (tap: number): number =>
    responses.reduce(
      (sum, response, filter) =>
        sum +
        response.subarray(tap).reduce((own, value) => own + value * value, 0) / (2 * orderOfChannel(filter >> 1) + 1),
      0,
    );
  for (let steps = 2; ; steps++) {
    const taps = Math.min(responses[0].length, Math.floor(steps * STEP_SECONDS * sampleRate));
    if (
      taps === responses[0].length ||
      (taps > arrival + AFTER_SECONDS * sampleRate && energyFrom(taps) <= SPARE_FRACTION * energyFrom(0))
    )
      return taps;
  }
}

/** Every 45 Hz, and every 90 Hz in the treble. That is still twice as close as a change of this length can vary. */
function binsToFit(set: TransferSet): number[] {
  const bins: number[] = [];
  for (let bin = 1; bin < binOf(set, 22_000); bin += Math.max(1, binOf(set, bin < binOf(set, 2500) ? 45 : 90)))
    bins.push(bin);
  return bins;
}

/**
 * MagLS, refined for all the cues of `CueLoss` at once (after iMagLS: Berebi, Ben-Hur, Alon and Rafaely, 2023).
 * The unknowns are taps near the arrival, so the filters cannot buy a better fit with ringing.
 */
export function designIMagLs(set: TransferSet, order: number, longest: number, mayShorten: boolean): DecoderDesign {
  const { fft, sampleRate, arrival } = set;
  const start = designMagLs(set, order);
  const responses = start.spectra.flat().map((spectrum) => truncate(fft.inverse(spectrum), longest));
  const taps = mayShorten ? shortestLength(responses, set) : longest;
  const initial = responses.map((response) => fft.forward(truncate(response, taps)));
  const grid = thinned(set.grid, 400 + 12 * channelsOfOrder(order));
  const bins = binsToFit(set);
  const product = new MatrixProduct(
    grid.map(({ direction }) => planeWaveGains(order, toDirection(direction))),
    16 * (Math.ceil(bins.length / 4) | 1),
  );
  const loss = new CueLoss(set, grid, bins, product.length);

  const first = Math.max(0, Math.round(arrival - BEFORE_SECONDS * sampleRate));
  const length = Math.round(arrival + AFTER_SECONDS * sampleRate) - first;
  const window = Array.from({ length }, (_, i) =>
    Math.sin((Math.PI / 2) * Math.min(1, (i + 1) / (0.0005 * sampleRate), (2 * (length - i)) / length)),
  );
  // The loss counts by octaves and against the set's own level. This causal filter evens that out, so that all bins move alike.
  const preconditioner = fft.minimumPhase(
    smoothByOctaves(meanPower(set), 1).map((power, bin) => {
      const hz = (bin * sampleRate) / fft.size;
      return Math.sqrt((power + 1e-12) * Math.hypot(hz, 600)) * clamp((22_000 - hz) / 3000, 0.02, 1);
    }),
  );
  const adjoint = { re: preconditioner.re, im: preconditioner.im.map((value) => -value) };
  const scaleOf = (filter: number): number => Math.sqrt(2 * orderOfChannel(filter >> 1) + 1);
  const placeOf = (filter: number, i: number): number => (filter >> 1) * product.length + 4 * i + 2 * (filter & 1);
  const change = new Float64Array(first + length);
  const spectrumAt = (point: Float64Array, filter: number): Spectrum => {
    const scale = scaleOf(filter);
    for (let i = 0; i < length; i++) change[first + i] = scale * window[i] * point[filter * length + i];
    const spectrum = fft.forward(change);
    multiplySpectrum(spectrum, preconditioner);
    addScaled(spectrum, initial[filter], 1);
    return spectrum;
  };

  const slopes = createSpectrum(fft.bins);
  const objective = (point: Float64Array, gradient: Float64Array): number => {
    const { narrow } = product;
    for (let filter = 0; filter < initial.length; filter++) {
      const { re, im } = spectrumAt(point, filter);
      for (let i = 0; i < bins.length; i++) {
        narrow[placeOf(filter, i)] = re[bins[i]];
        narrow[placeOf(filter, i) + 1] = im[bins[i]];
      }
    }
    product.forward();
    const value = loss.evaluate(product.wide);
    product.backward();
    for (let filter = 0; filter < initial.length; filter++) {
      for (let i = 0; i < bins.length; i++) {
        slopes.re[bins[i]] = narrow[placeOf(filter, i)];
        slopes.im[bins[i]] = narrow[placeOf(filter, i) + 1];
      }
      multiplySpectrum(slopes, adjoint);
      const inTime = fft.inverse(slopes);
      const scale = (scaleOf(filter) * fft.size) / 2;
      for (let i = 0; i < length; i++) gradient[filter * length + i] = scale * window[i] * inTime[first + i];
    }
    return value;
  };
  const best = minimise(objective, initial.length * length, EVALUATIONS);
  return {
    ...start,
    taps,
    spectra: start.spectra.map((ears, channel) => ears.map((_, ear) => spectrumAt(best, 2 * channel + ear))),
  };
}
