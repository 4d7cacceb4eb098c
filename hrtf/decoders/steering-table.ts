import { toDirection, toVector } from "../../ambisonics/direction.ts";
import { nearestFinder } from "../../ambisonics/grids.ts";
import { planeWaveGains } from "../../ambisonics/harmonics.ts";
import { toDegrees } from "../../core/numbers.ts";
import { addPower, addScaled, createSpectrum, type Spectrum } from "../../dsp/spectral/spectrum.ts";
import { type EarFilters, meanPower } from "../diffuse-field.ts";
import { binOf, type TransferSet } from "../transfer-set.ts";

const STEP_DEGREES = 5;
const COLUMNS = 360 / STEP_DEGREES + 1;
const ROWS = 180 / STEP_DEGREES + 1;

/** Below the first, a first-order decoder is right as it is. The bands are a third of an octave wide. */
export const BAND_EDGES_HZ = Array.from({ length: 16 }, (_, edge) => 700 * 2 ** (edge / 3));
export const BANDS = BAND_EDGES_HZ.length - 1;

/** Where a direction's entries start: for each band and ear, the measured power and the linear decoder's. */
export function entryOf(x: number, y: number, z: number): number {
  const column = Math.round((toDegrees(Math.atan2(y, x)) + 180) / STEP_DEGREES);
  const row = Math.round((toDegrees(Math.atan2(z, Math.sqrt(x * x + y * y))) + 90) / STEP_DEGREES);
  return 4 * BANDS * (row * COLUMNS + column);
}

/** What a plane wave from each direction should give at the ears, and what first-order `filters` make of it; 1 is a diffuse field. */
export function steeringTable(set: TransferSet, filters: EarFilters): Float32Array {
  const spectra = filters.map((ears) => ears.map((filter) => set.fft.forward(filter.subarray(0, set.fft.size))));
  const edges = BAND_EDGES_HZ.map((hz) => binOf(set, hz));
  const bandsOf = (power: Float64Array): number[] =>
    edges.slice(1).map((end, band) => power.subarray(edges[band], end + 1).reduce((sum, value) => sum + value, 1e-20));
  const powerOf = (spectrum: Spectrum): number[] => {
    const power = new Float64Array(set.fft.bins);
    addPower(power, spectrum, 1);
    return bandsOf(power);
  };
  const linearAt = (gains: Float64Array, ear: number): number[] => {
    const sum = createSpectrum(set.fft.bins);
    for (const [channel, gain] of gains.entries()) addScaled(sum, spectra[channel][ear], gain);
    return powerOf(sum);
  };
  const measuredMean = bandsOf(meanPower(set));
  const onGrid = set.grid.map(({ direction, weight }) => ({
    weight,
    ears: [0, 1].map((ear) => linearAt(planeWaveGains(1, toDirection(direction)), ear)),
  }));
  const linearMean = measuredMean.map((_, band) =>
    onGrid.reduce((sum, { weight, ears }) => sum + (weight * (ears[0][band] + ears[1][band])) / 2, 0),
  );

  const nearest = nearestFinder(set.directions);
  const table = new Float32Array(4 * BANDS * ROWS * COLUMNS);
  for (let cell = 0; cell < ROWS * COLUMNS; cell++) {
    const direction = {
      azimuth: STEP_DEGREES * (cell % COLUMNS) - 180,
      elevation: STEP_DEGREES * Math.floor(cell / COLUMNS) - 90,
    };
    for (const ear of [0, 1]) {
      const [measured, linear] = [
        powerOf(set.spectra[nearest(toVector(direction))][ear]),
        linearAt(planeWaveGains(1, direction), ear),
      ];
      for (let band = 0; band < BANDS; band++)
        table.set(
          [measured[band] / measuredMean[band], linear[band] / linearMean[band]],
          4 * (cell * BANDS + band) + 2 * ear,
        );
    }
  }
  return table;
}
