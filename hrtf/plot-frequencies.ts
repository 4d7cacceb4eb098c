import { logSpaced } from "../core/numbers.ts";

/** The frequencies at which every plotted curve is given: 24 to the octave. */
export const PLOT_FREQUENCIES: readonly number[] = logSpaced(20, 20_000, 240);
