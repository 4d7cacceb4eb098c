import { basename } from "node:path";
import { FORMAT_NAMES, type Format } from "../../ambisonics/formats/formats.ts";
import { UserError } from "../../core/user-error.ts";
import type { DeclaredConvention } from "../containers/audio-reader.ts";
import type { ConventionChoice } from "./field-info.ts";

/** The conventions that a file's name mentions, in order. A word must stand alone: "fumarole" is not FuMa. */
function conventionsInName(path: string): Format[] {
  const name = basename(path);
  const found: Format[] = [];
  for (const { 0: word, index } of name.matchAll(/ambix|fuma|zheh|furse.?malham|s?n3d|\.amb$/gi)) {
    const joins = (left = "", right = ""): boolean => /^([a-zA-Z][a-z]|[A-Z][A-Z])$/.test(left + right);
    const isSuffix = word.startsWith(".");
    if (!isSuffix && (joins(name[index - 1], word[0]) || joins(word.at(-1), name[index + word.length]))) continue;
    if (/^(n3d|zheh)$/i.test(word)) found.push(/^n/i.test(word) ? "n3d" : "zheh");
    else found.push(/^(ambix|sn3d)$/i.test(word) ? "ambix" : "fuma");
  }
  return found;
}

/** The option, else the header, else the name, else AmbiX. */
export function chooseConvention(
  path: string,
  option: Format | undefined,
  declared: DeclaredConvention | null,
): ConventionChoice & { warnings: string[] } {
  if (option) return { convention: option, conventionSource: "option", conventionEvidence: "as chosen", warnings: [] };
  const named = conventionsInName(path);
  if (declared) {
    const { convention, evidence } = declared;
    if (convention === "a-format") {
      const problem = `its header (${evidence}) says that it holds raw microphone capsules, A-format`;
      throw new UserError(
        path,
        problem,
        "Name the microphone (--mic, or the Microphone tab), or its format if the header is wrong",
      );
    }
    const disagrees = named.length > 0 && !named.includes(convention);
    const warning = `Its name says ${FORMAT_NAMES[named[0]]}, but its header says ${FORMAT_NAMES[convention]}`;
    const conventionEvidence = `from the header (${evidence})`;
    return { convention, conventionSource: "header", conventionEvidence, warnings: disagrees ? [warning] : [] };
  }
  // The last mention counts: converters append the new convention to the old name.
  const convention = named.at(-1);
  if (!convention) {
    const conventionEvidence = "assumed, as neither header nor name says";
    return { convention: "ambix", conventionSource: "assumed", conventionEvidence, warnings: [] };
  }
  const mixed = named.includes("fuma") && named.some((other) => other !== "fuma");
  const warning = `Its name mentions more than one convention; the last, ${FORMAT_NAMES[convention]}, is used`;
  return {
    convention,
    conventionSource: "name",
    conventionEvidence: "from the name",
    warnings: mixed ? [warning] : [],
  };
}

/** A name in which any convention that is set off as a word has become `convention`, so that it tells the truth. */
export function renamedFor(name: string, convention: Format): string {
  return name.replace(/(?<![a-z])(ambix|fuma(-b)?|zheh|(acn[-_ ]?)?s?n3d)(?![a-z])/gi, convention);
}
