import type { Equalisation } from "./bands.ts";
import { type Correction, correctionCurves } from "./correction.ts";
import type { EqSettings } from "./settings.ts";

/** The gain of the louder ear, for plots and headroom. */
export function louderEarCurve(correction: Correction): number[] {
  const [left, right] = correctionCurves(correction);
  return left.map((gain, i) => Math.round(100 * Math.max(gain, right[i])) / 100);
}

/** An equalisation from the file at the absolute `path`, as a player keeps it. One that sets its own level keeps that; any other gets headroom. */
export function settingsOf(path: string, { bands, preampDb, correction }: Equalisation): EqSettings {
  const file = correction && { path, curve: louderEarCurve(correction) };
  return { bands, preampDb, correction: file ?? null, autoHeadroom: preampDb === 0, bypass: false };
}
