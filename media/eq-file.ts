import { type ParsedEq, parseEqText } from "./text/eq-text.ts";
import { readLines } from "./text/text-file.ts";

/** Reads a headphone equalisation from a file. */
export async function readEqFile(path: string): Promise<ParsedEq> {
  return parseEqText(path, await readLines(path));
}
