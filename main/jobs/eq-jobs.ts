import { resolve } from "node:path";
import { UserError } from "../../core/user-error.ts";
import type { Equalisation } from "../../eq/bands.ts";
import { type Correction, correctionCurves } from "../../eq/correction.ts";
import type { EqSettings } from "../../eq/settings.ts";
import { readEqFile } from "../../media/eq-file.ts";

/** The gain of the louder ear, for plots and headroom. */
function curveOf(correction: Correction): number[] {
  const [left, right] = correctionCurves(correction);
  return left.map((gain, i) => Math.round(100 * Math.max(gain, right[i])) / 100);
}

/** An equalisation from `path` as a player keeps it. One that sets its own level keeps that; any other gets headroom. */
export function settingsOf(path: string, { bands, preampDb, correction }: Equalisation): EqSettings {
  const file = correction && { path: resolve(path), curve: curveOf(correction) };
  return { bands, preampDb, correction: file ?? null, autoHeadroom: preampDb === 0, bypass: false };
}

export async function importEq(path: string): Promise<{ eq: EqSettings; warnings: readonly string[] }> {
  const parsed = await readEqFile(path);
  return { eq: settingsOf(path, parsed), warnings: parsed.warnings };
}

export async function loadCorrection(path: string): Promise<{ correction: Correction; curve: number[] }> {
  const { correction } = await readEqFile(path);
  if (!correction)
    throw new UserError(path, "it no longer holds the correction that was imported from it", "Import it again");
  return { correction, curve: curveOf(correction) };
}
