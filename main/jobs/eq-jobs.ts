import { resolve } from "node:path";
import { UserError } from "../../core/user-error.ts";
import type { Equalisation } from "../../eq/bands.ts";
import { type Correction, correctionCurves } from "../../eq/correction.ts";
import type { EqSettings } from "../../eq/settings.ts";
import { holdsHeadphones, purposeOf, readEqFile } from "../../media/eq-file.ts";

/** An equalisation from `path` as a player keeps it. One that sets its own level keeps that; any other gets headroom. */
export function settingsOf(path: string, { bands, preampDb, correction }: Equalisation): EqSettings {
  const [left, right] = correction ? correctionCurves(correction) : [];
  const file = correction && {
    path: resolve(path),
    curve: left.map((gain, i) => Math.round(100 * Math.max(gain, right[i])) / 100),
  };
  return { bands, preampDb, correction: file ?? null, autoHeadroom: preampDb === 0, bypass: false };
}

export async function importEq(path: string): Promise<{ eq: EqSettings; warnings: readonly string[] }> {
  const parsed = await readEqFile(path);
  return { eq: settingsOf(path, parsed), warnings: parsed.warnings };
}

export async function loadCorrection(path: string): Promise<Correction> {
  const { correction } = await readEqFile(path);
  if (!correction)
    throw new UserError(path, "it no longer holds the correction that was imported from it", "Import it again");
  return correction;
}

/** What a file that was simply opened or dropped is for. */
export async function purpose(path: string): Promise<"recording" | "hrtf" | "eq"> {
  const found = await purposeOf(path);
  if (found !== "sofa") return found;
  return (await holdsHeadphones(path)) ? "eq" : "hrtf";
}
