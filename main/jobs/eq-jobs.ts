import { resolve } from "node:path";
import { UserError } from "../../core/user-error.ts";
import type { Correction } from "../../eq/correction.ts";
import { louderEarCurve, settingsOf } from "../../eq/imported.ts";
import type { EqSettings } from "../../eq/settings.ts";
import { readEqFile } from "../../media/eq-file.ts";

export async function importEq(path: string): Promise<{ eq: EqSettings; warnings: readonly string[] }> {
  const parsed = await readEqFile(path);
  return { eq: settingsOf(resolve(path), parsed), warnings: parsed.warnings };
}

export async function loadCorrection(path: string): Promise<{ correction: Correction; curve: number[] }> {
  const { correction } = await readEqFile(path);
  if (!correction)
    throw new UserError(path, "it no longer holds the correction that was imported from it", "Import it again");
  return { correction, curve: louderEarCurve(correction) };
}
