import { messageOf } from "../../core/user-error.ts";
import { listMidiInputs } from "../../main/tracker/links/midi-ports.ts";
import { listSerialPorts } from "../../main/tracker/links/serial-ports.ts";
import { listSoundDevices } from "../../native-audio/one-shot.ts";
import { print, printJson, warn } from "../terminal.ts";

export async function devices({ json }: { readonly json?: boolean }): Promise<void> {
  // One list is worth having when the other cannot be had.
  const orNone = (error: unknown): [] => {
    warn(messageOf(error));
    return [];
  };
  const [{ outputs, inputs }, ports, midiInputs] = await Promise.all([
    listSoundDevices().catch((error: unknown) => ({ outputs: orNone(error), inputs: [] })),
    listSerialPorts().catch(orNone),
    listMidiInputs(),
  ]);
  if (json) return printJson({ outputs, inputs, ports, midiInputs });

  for (const [title, found] of [
    ["Sound devices (--device NAME)", outputs],
    ["Sound inputs (--input NAME)", inputs],
  ] as const) {
    print(title);
    for (const { name, hostApi, channels, sampleRate, isDefault } of found) {
      print(`  "${name}"  ${hostApi}, ${channels} channels, ${sampleRate} Hz${isDefault ? ", default" : ""}`);
    }
    if (found.length === 0) print("  none found");
  }
  print("Serial ports (--tracker razor:PORT)");
  for (const { path, description } of ports) print(`  ${path}  ${description}`.trimEnd());
  if (ports.length === 0) print("  none found");
  print("MIDI inputs (--tracker mrheadtracker:NAME, or supperware:NAME)");
  for (const name of midiInputs) print(`  "${name}"`);
  if (midiInputs.length === 0) print("  none found");
}
