import { CONVENTIONS } from "../../../ambisonics/formats/conventions.ts";
import { TEN_SIGNAL_FORMATS, TEN_SIGNALS } from "../../../ambisonics/formats/zheh.ts";
import type { DeclaredConvention } from "../audio-reader.ts";

/** The convention that iXML's track functions or names spell out. */
export function conventionInIxml(ixml: string): DeclaredConvention | null {
  const functions = [...ixml.matchAll(/<FUNCTION>([^<]{0,64})<\/FUNCTION>/g)].map((match) => match[1].trim());
  if (functions.length >= 4 && functions.slice(0, 4).every((name, index) => name.startsWith(`ACN${index}`))) {
    return { convention: /\bN3D/.test(functions[0]) ? "n3d" : "ambix", evidence: "iXML track functions" };
  }
  const names = [...ixml.matchAll(/<NAME>([^<]{0,64})<\/NAME>/g)].map((match) => match[1].trim());
  return conventionOfTrackNames(functions, "iXML track functions") ?? conventionOfTrackNames(names, "iXML track names");
}

function conventionOfTrackNames(names: readonly string[], evidence: string): DeclaredConvention | null {
  const joined = ` ${names.join(" ").toUpperCase()} `;
  const tenSignals = TEN_SIGNAL_FORMATS.find((format) =>
    joined.includes(` ${TEN_SIGNALS[format].join(" ").toUpperCase()} `),
  );
  if (tenSignals) return { convention: tenSignals, evidence };
  if (joined.includes(" W Y Z X ")) return { convention: "ambix", evidence };
  if (joined.includes(" W X Y Z ")) return { convention: "fuma", evidence };
  return /( FLU FRD BLD BRU | LFU RFD LBD RBU )/.test(joined) ? { convention: "a-format", evidence } : null;
}

/** The convention that a Zoom recorder wrote into the bext chunk. */
export function conventionInBext(bext: string): DeclaredConvention | null {
  // Each conversion appends to the coding history, so the last mode is the present one.
  const mode = [...bext.matchAll(/Rec Mode=(AmbiX|FuMa|N3D|Ambisonics A)/gi)].at(-1)?.[1].toLowerCase();
  if (mode)
    return { convention: CONVENTIONS.find((name) => name === mode) ?? "a-format", evidence: "bext recording mode" };
  return conventionOfTrackNames(
    [...bext.matchAll(/[zs]TRK\d+=(\w{0,64})/g)].map((match) => match[1]),
    "bext track names",
  );
}
