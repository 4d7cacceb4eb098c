import { UserError } from "../../core/user-error.ts";
import { MAX_SECTIONS } from "../../dsp/biquad.ts";
import { BAND_RANGES, type EqBand, type Equalisation } from "../../hrtf/eq/bands.ts";
import { parseFilter } from "./eq-filter-line.ts";
import { parseDecimal, quoted } from "./text-file.ts";

export interface ParsedEq extends Equalisation {
  /** For people, such as "Equalizer APO text". */
  readonly format: string;
  /** One for each line that could not be used. */
  readonly warnings: readonly string[];
}

/** Reads the `Preamp` and `Filter` lines that Equalizer APO, AutoEq and REW share. */
export function parseEqText(path: string, lines: readonly string[]): ParsedEq {
  const bands: EqBand[] = [];
  const warnings: string[] = [];
  let preampDb = 0;
  let understood = 0;
  lines.forEach((text, index) => {
    const [, command = "", rest = ""] = /^\s*(preamp|filter)[\s\d]*:(.*)$/i.exec(text) ?? [];
    const skip = (reason: string): void => {
      warnings.push(`Line ${index + 1}, ${quoted(text.trim())}, is not used: ${reason}`);
    };
    if (command.toLowerCase() === "preamp") {
      const gain = parseDecimal(rest.replace(/db/i, "").trim());
      if (Math.abs(preampDb + gain) <= BAND_RANGES.gainDb.max) {
        preampDb += gain;
        understood++;
      } else skip(`it gives no gain within ±${BAND_RANGES.gainDb.max} dB`);
    } else if (command) {
      const filter = parseFilter(rest);
      if (typeof filter === "string") skip(filter);
      else understood++;
      if (filter && typeof filter !== "string") bands.push(filter);
    }
  });
  if (understood === 0) {
    throw new UserError(path, warnings[0] ?? "it holds no filter lines", "Choose an AutoEq, Equalizer APO or REW file");
  }
  if (bands.length > MAX_SECTIONS) {
    throw new UserError(
      path,
      `it has ${bands.length} filters, and the limit is ${MAX_SECTIONS}`,
      "Export it with fewer",
    );
  }
  return { format: "Equalizer APO text", preampDb, bands, warnings };
}
