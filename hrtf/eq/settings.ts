import { type Equalisation, headroomDb } from "./bands.ts";
import { FLAT_EQ } from "./presets.ts";

/** An equalisation with the switches that a player puts around it. */
export interface EqSettings extends Equalisation {
  /** Replaces the preamplifier's gain with one that lets no frequency be boosted. */
  readonly autoHeadroom: boolean;
  readonly bypass: boolean;
}

/** The rate at which curves and levels are worked out. At other rates they differ only in the top octave. */
export const NOMINAL_RATE = 48_000;

export function effectiveEq({ bands, preampDb, autoHeadroom, bypass }: EqSettings): Equalisation {
  if (bypass) return FLAT_EQ;
  return { bands, preampDb: autoHeadroom ? headroomDb(bands, NOMINAL_RATE) : preampDb };
}
