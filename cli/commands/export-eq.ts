import { writeEqFile } from "../../media/eq-file.ts";
import { resolveEq } from "../flags/setup.ts";
import { print } from "../terminal.ts";

export async function exportEq(name: string, output: string, { force }: { readonly force?: boolean }): Promise<void> {
  await writeEqFile(output, await resolveEq(name), { force, inputs: [name] });
  print(`${output}: Equalizer APO text`);
}
