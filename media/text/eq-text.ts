import { UserError } from "../../core/user-error.ts";
import { MAX_SECTIONS } from "../../dsp/filters/biquad.ts";
import { BAND_RANGES, bandsResponseDb, type EqBand, type Equalisation } from "../../eq/bands.ts";
import { correctionFromGains, type GraphicCurve, graphicGainDb } from "../../eq/correction.ts";
import { NOMINAL_RATE } from "../../eq/settings.ts";
import { parseFilter } from "./eq-filter-line.ts";
import { parseDecimal, quoted } from "./text-file.ts";

export interface ParsedEq extends Equalisation {
  /** For people, such as "Equalizer APO text". */
  readonly format: string;
  /** One for each line that could not be used. */
  readonly warnings: readonly string[];
}

/** What applies to both ears, or to one. */
interface Chain {
  preampDb: number;
  readonly bands: EqBand[];
  readonly curves: GraphicCurve[];
}

const MAX_CURVES = 8;
const MAX_CURVE_POINTS = 4096;
const MAX_WARNINGS = 50;

/** Equalizer APO's commands that change the sound, or what applies, in ways that Periphon does not follow. */
const UNSUPPORTED =
  /^(include|convolution|delay|copy|device|stage|if|elseif|else|endif|eval|vstplugin|loudnesscorrection)$/;

function parseCurve(text: string): GraphicCurve | string {
  const points = text
    .split(";")
    .filter((point) => point.trim() !== "")
    .map((point) => point.trim().split(/\s+/).map(parseDecimal));
  const bad = points.findIndex(
    ([frequency, gain, ...rest]) => !(frequency > 0 && Math.abs(gain) <= 100) || rest.length > 0,
  );
  if (bad >= 0) return `point ${bad + 1} is not a frequency and a gain within ±100 dB`;
  if (points.length === 0 || points.length > MAX_CURVE_POINTS)
    return `it has ${points.length} points, not 1 to ${MAX_CURVE_POINTS}`;
  return points.map(([frequency, gain]) => [frequency, gain] as const).sort((a, b) => a[0] - b[0]);
}

/** A row of REW's table, "1 True Auto PK 546.0 -18.10 4.318 …", in the words of a filter line. */
function tableRowAsFilter(text: string): string | null {
  const [, enabled, type, values] = /^\d+\s+(true|false)\s+(?:auto|manual)\s+(\S+(?:\s\d+db)?)(.*)$/i.exec(text) ?? [];
  if (!enabled) return null;
  const [frequency, ...rest] = values.trim().split(/\s+/);
  const [gain, q] = /^(pk|modal|[lh]s)/i.test(type) ? rest : ["0", rest[0]];
  return `${/true/i.test(enabled) ? "ON" : "OFF"} ${type.replace("_", "")} Fc ${frequency} Hz Gain ${gain} dB${q ? ` Q ${q}` : ""}`;
}

/** Applies one command to a chain, or returns why it cannot. */
function apply(chain: Chain, command: string, rest: string): string | null {
  if (command === "preamp") {
    const total = chain.preampDb + parseDecimal(rest.replace(/db/i, "").trim());
    if (!(Math.abs(total) <= BAND_RANGES.gainDb.max)) return `it gives no gain within ±${BAND_RANGES.gainDb.max} dB`;
    chain.preampDb = total;
  } else if (command === "graphiceq") {
    const curve = chain.curves.length < MAX_CURVES ? parseCurve(rest) : `only ${MAX_CURVES} curves are taken`;
    if (typeof curve === "string") return curve;
    chain.curves.push(curve);
  } else {
    const filter = parseFilter(rest);
    if (typeof filter === "string") return filter;
    if (filter) chain.bands.push(filter);
  }
  return null;
}

const isEmpty = ({ preampDb, bands, curves }: Chain): boolean => preampDb === 0 && bands.length + curves.length === 0;

/** Reads the text of Equalizer APO, AutoEq and REW. Bands for both ears stay bands; curves and one ear's bands become a correction. */
export function parseEqText(path: string, lines: readonly string[]): ParsedEq {
  const [both, left, right] = [0, 1, 2].map((): Chain => ({ preampDb: 0, bands: [], curves: [] }));
  const warnings: string[] = [];
  let chain: Chain | null = both;
  let understood = 0;
  for (const [index, line] of lines.entries()) {
    // Spreadsheets put quotes round a line that holds a comma or a semicolon.
    const text = line
      .trim()
      .replace(/^"(.*)"$/, "$1")
      .replace(/#.*/, "")
      .trim();
    const row = tableRowAsFilter(text);
    const [, word = "", rest = ""] = row ? ["", "filter", row] : (/^([a-z]+)[\s\d]{0,12}:(.*)$/i.exec(text) ?? []);
    const command = word.toLowerCase();
    let problem: string | null = null;
    if (command === "channel") {
      const [hasLeft, hasRight] = [/\b(l|1|all)\b/i.test(rest), /\b(r|2|all)\b/i.test(rest)];
      chain = hasLeft ? (hasRight ? both : left) : hasRight ? right : null;
    } else if (["preamp", "graphiceq", "filter"].includes(command)) {
      problem = chain ? apply(chain, command, rest) : "it is for a channel that headphones do not have";
      if (problem === null) understood++;
    } else if (UNSUPPORTED.test(command)) {
      problem = `${word} is not supported`;
    } else if (command !== "notes" && /\bfc\b|^(filter\s*\d|preamp|graphiceq|\d)/i.test(text)) {
      problem = "it is not of the form that Equalizer APO or REW writes";
    }
    if (problem && warnings.length < MAX_WARNINGS)
      warnings.push(`Line ${index + 1}, ${quoted(text)}, is not used: ${problem}`);
    else if (problem)
      throw new UserError(
        path,
        `more than ${MAX_WARNINGS} of its lines cannot be used. ${warnings[0]}`,
        "Check that this is the right file",
      );
  }
  if (understood === 0)
    throw new UserError(path, warnings[0] ?? "it holds no filter lines", "Choose an AutoEq, Equalizer APO or REW file");
  const count = Math.max(...[both, left, right].map(({ bands }) => bands.length));
  if (count > MAX_SECTIONS)
    throw new UserError(path, `it has ${count} filters, and the limit is ${MAX_SECTIONS}`, "Export it with fewer");

  const gainsOf =
    ({ preampDb, bands, curves }: Chain) =>
    (frequencies: number[]) =>
      bandsResponseDb(bands, frequencies, NOMINAL_RATE).map((gain, i) =>
        [...curves, ...both.curves].reduce((sum, curve) => sum + graphicGainDb(curve, frequencies[i]), gain + preampDb),
      );
  const needsCorrection = both.curves.length > 0 || !isEmpty(left) || !isEmpty(right);
  const correction = needsCorrection ? correctionFromGains([left, right].map(gainsOf)) : undefined;
  return { format: "Equalizer APO or REW text", preampDb: both.preampDb, bands: both.bands, correction, warnings };
}
