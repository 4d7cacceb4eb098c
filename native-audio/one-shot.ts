// Work that takes a sound process of its own, apart from any playback.
import type { Planes } from "../dsp/planes.ts";
import type { SoundDevice } from "./device.ts";
import type { MeasurementRequest } from "./measurement.ts";
import { ANSWER_SECONDS, SoundProcess } from "./sound-process.ts";
import { startProcess } from "./start-process.ts";

/** The sound devices as they are now. PortAudio scans only when it starts, so each call starts it afresh. */
export function listSoundDevices(): Promise<{ outputs: readonly SoundDevice[]; inputs: readonly SoundDevice[] }> {
  const child = new SoundProcess(startProcess());
  return child.ask((remote) => remote.listDevices(), ANSWER_SECONDS).finally(() => child.stop());
}

/** Plays a signal of a few seconds and records an input meanwhile. */
export async function measure(request: MeasurementRequest, signal?: AbortSignal): Promise<Planes> {
  signal?.throwIfAborted();
  const child = new SoundProcess(startProcess());
  const stop = (): Promise<void> => child.stop();
  signal?.addEventListener("abort", stop);
  try {
    const seconds = ANSWER_SECONDS + request.signal.length / request.input.sampleRate;
    return await child.ask((remote) => remote.measure(request), seconds);
  } finally {
    signal?.removeEventListener("abort", stop);
    await stop();
    signal?.throwIfAborted();
  }
}
