import { logSpaced } from "../../core/numbers.ts";
import { smoothByOctaves } from "./spectrum.ts";

/** The frequencies at which every plotted curve is given: 24 to the octave. */
export const PLOT_FREQUENCIES: readonly number[] = logSpaced(20, 20_000, 240);

/** dB at `PLOT_FREQUENCIES`. */
export type Curve = readonly number[];

const FLOOR_DB = -60;

/** A power spectrum as a curve, interpolated between its bins. */
export function curveOf(power: Float64Array, sampleRate: number, octaves: number): number[] {
  const smooth = smoothByOctaves(power, octaves);
  return PLOT_FREQUENCIES.map((frequency) => {
    const position = (2 * frequency * (power.length - 1)) / sampleRate;
    const bin = Math.floor(position);
    if (bin + 1 >= power.length) return FLOOR_DB;
    return Math.max(FLOOR_DB, 10 * Math.log10(smooth[bin] + (position - bin) * (smooth[bin + 1] - smooth[bin])));
  });
}
