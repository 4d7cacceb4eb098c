import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { messageOf, UserError } from "../core/user-error.ts";
import type { OutputDevice } from "./device.ts";

export interface PortAudioStream {
  start(): void;
  /** Resolves once the queue has taken a copy; with a text if the device reported trouble since the last write. */
  write(samples: Buffer): Promise<string | undefined>;
}

/** naudiodon's Node-API binding. Its JavaScript wrapper adds 43 ms of buffer and a crash handler, so it is left out. */
interface Binding {
  getDevices(): {
    id: number;
    name: string;
    maxOutputChannels: number;
    defaultSampleRate: number;
    hostAPIName: string;
  }[];
  getHostAPIs(): { defaultHostAPI: number; HostAPIs: { defaultOutput: number }[] };
  create(options: { outOptions: Record<string, number | boolean> }): PortAudioStream;
}

const require = createRequire(import.meta.url);

/** Where the binding and the PortAudio library are, or null where naudiodon did not install. */
export function bindingFolder(): string | null {
  try {
    return join(dirname(require.resolve("naudiodon/package.json")), "build/Release");
  } catch {
    return null;
  }
}

function loadBinding(): Binding {
  const remedy = "Install a C++ compiler and Python (on Linux, libasound2 too), then install Periphon again";
  const folder = bindingFolder();
  if (!folder) throw new UserError("Sound output", "its PortAudio module, naudiodon, is not installed", remedy);
  try {
    return require(join(folder, "naudiodon.node")) as Binding;
  } catch (error) {
    throw new UserError("Sound output", `PortAudio did not load (${messageOf(error).split("\n")[0]})`, remedy);
  }
}

/** Every device with two output channels or more. */
export function outputDevices(): OutputDevice[] {
  const binding = loadBinding();
  const { defaultHostAPI, HostAPIs } = binding.getHostAPIs();
  const devices = binding.getDevices().filter(({ maxOutputChannels }) => maxOutputChannels >= 2);
  return devices.map(({ id, name, maxOutputChannels, defaultSampleRate, hostAPIName }) => ({
    id,
    // Windows lists each device once per host API.
    name: devices.some((other) => other.name === name && other.id !== id) ? `${name} (${hostAPIName})` : name,
    hostApi: hostAPIName,
    channels: maxOutputChannels,
    sampleRate: defaultSampleRate,
    isDefault: id === HostAPIs[defaultHostAPI]?.defaultOutput,
  }));
}

/** Blocks that wait between the worker and the device. With one, any hiccup of the worker is heard. */
export const QUEUED_BLOCKS = 2;

const FLOAT_32 = 1;

/** Opens a stereo stream at `wantedRate` or, where the device refuses that, at a rate that it takes. */
export function openStream(
  device: OutputDevice,
  wantedRate: number,
  blockSize: number,
): { stream: PortAudioStream; sampleRate: number } {
  let refusal = "";
  for (const sampleRate of new Set([wantedRate, device.sampleRate, 48_000, 44_100])) {
    try {
      const outOptions = {
        deviceId: device.id,
        sampleRate,
        channelCount: 2,
        sampleFormat: FLOAT_32,
        framesPerBuffer: blockSize,
        maxQueue: QUEUED_BLOCKS,
        // At this level it closes nothing: it makes `write` report underflows in place of printing them.
        closeOnError: true,
      };
      return { stream: loadBinding().create({ outOptions }), sampleRate };
    } catch (error) {
      refusal = messageOf(error);
    }
  }
  const remedy = "Close other programs that hold it, or choose another device";
  throw new UserError(`Sound device "${device.name}"`, `it could not be opened (${refusal})`, remedy);
}
