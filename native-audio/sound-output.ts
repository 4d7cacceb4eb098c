import { type ChildProcess, fork } from "node:child_process";
import { constants, setPriority } from "node:os";
import { delimiter } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { UserError, unpackError } from "../core/user-error.ts";
import type { Planes } from "../dsp/planes.ts";
import type { OpenedStream, StreamStatus } from "../engine/live/status.ts";
import { installedFile } from "../media/installed-files.ts";
import type { SoundDevice } from "./device.ts";
import type {
  Control,
  FromSoundProcess,
  MeasurementRequest,
  RecordingRequest,
  StreamOptions,
  ToSoundProcess,
} from "./messages.ts";
import { bindingFolder } from "./portaudio.ts";

/** A driver that hangs while it opens must not hang the player. */
const ANSWER_MS = 15_000;

/** Time for the pause's fade to leave the device. */
const FADE_OUT_MS = 50;

function startSoundProcess(): ChildProcess {
  // The binding remembers the absolute folder that it was built in, which a packed application has left.
  const libraries = [bindingFolder(), process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
  const child = fork(installedFile("dist/sound-process.js"), {
    stdio: ["ignore", "ignore", process.env.PERIPHON_DEBUG ? "inherit" : "ignore", "ipc"],
    serialization: "advanced",
    execArgv: [],
    env: { ...process.env, ELECTRON_RUN_AS_NODE: "1", LD_LIBRARY_PATH: libraries },
  });
  try {
    if (child.pid) setPriority(child.pid, constants.priority.PRIORITY_HIGH);
  } catch {
    // Most systems keep this for privileged users. It only helps on a busy machine.
  }
  // Whoever waits on it hears of an error too. With no listener at all, one would end this process.
  return child.on("error", () => {});
}

async function stopSoundProcess(child: ChildProcess): Promise<void> {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  const exited = new Promise((resolve) => child.once("exit", resolve));
  child.kill("SIGKILL");
  await exited;
}

/** Reports the process's failure, until the returned function is called. */
function onFailure(child: ChildProcess, failed: (error: Error) => void): () => void {
  const stopped = (cause: string): void =>
    failed(new UserError("Sound output", `it stopped (${cause})`, "Check the sound device and play again"));
  const onMessage = (message: FromSoundProcess): unknown =>
    message.type === "failed" && failed(unpackError(message.error));
  const onError = (error: Error): void => stopped(error.message);
  const onExit = (code: number | null, signal: string | null): void => stopped(signal ?? `code ${code}`);
  child.on("message", onMessage).on("error", onError).on("exit", onExit);
  return () => void child.off("message", onMessage).off("error", onError).off("exit", onExit);
}

async function ask<Type extends FromSoundProcess["type"]>(child: ChildProcess, request: ToSoundProcess, answer: Type) {
  type Answer = Extract<FromSoundProcess, { type: Type }>;
  let stopListening = (): void => {};
  try {
    return await new Promise<Answer>((resolve, reject) => {
      const silence = new UserError(
        "Sound output",
        "the sound system did not answer",
        "Restart it, or choose another device",
      );
      const timer = setTimeout(() => reject(silence), ANSWER_MS);
      const onMessage = (message: Answer): unknown => message.type === answer && resolve(message);
      const stopWatching = onFailure(child, reject);
      stopListening = () => {
        clearTimeout(timer);
        stopWatching();
        child.off("message", onMessage);
      };
      child.on("message", onMessage).send(request);
    });
  } catch (error) {
    await stopSoundProcess(child);
    throw error;
  } finally {
    stopListening();
  }
}

/** The sound devices as they are now. PortAudio scans only when it starts, so each call starts it afresh. */
export async function listSoundDevices(): Promise<{ outputs: readonly SoundDevice[]; inputs: readonly SoundDevice[] }> {
  const child = startSoundProcess();
  const { outputs, inputs } = await ask(child, { type: "list" }, "devices");
  await stopSoundProcess(child);
  return { outputs, inputs };
}

/** Plays a signal of a few seconds and records an input meanwhile, apart from any playback. */
export async function measure(request: MeasurementRequest, signal?: AbortSignal): Promise<Planes> {
  signal?.throwIfAborted();
  const child = startSoundProcess();
  const stop = (): Promise<void> => stopSoundProcess(child);
  signal?.addEventListener("abort", stop);
  try {
    return (await ask(child, { type: "measure", ...request }, "measured")).recorded;
  } finally {
    signal?.removeEventListener("abort", stop);
    await stop();
    signal?.throwIfAborted();
  }
}

export interface OutputListener {
  status(status: StreamStatus): void;
  notice(level: "warning" | "error", text: string): void;
  /** Called at most once. The output has closed itself. */
  failed(error: Error): void;
}

/** One recording on one sound device. It opens paused, at the start and at no volume. */
export class SoundOutput {
  private seeks = 0;
  private closed = false;
  private mayBeRecording = false;

  private constructor(
    private readonly child: ChildProcess,
    readonly stream: OpenedStream,
    listener: OutputListener,
  ) {
    child.on("message", (message: FromSoundProcess) => {
      if (message.type === "notice") listener.notice(message.level, message.text);
      // A status from before the last seek would make the position jump back.
      if (message.type === "status" && message.status.seeks === this.seeks && !this.closed)
        listener.status(message.status);
    });
    onFailure(child, (error) => {
      if (this.closed) return;
      this.closed = true;
      void stopSoundProcess(child);
      listener.failed(error);
    });
  }

  static async open(options: StreamOptions, listener: OutputListener): Promise<SoundOutput> {
    const child = startSoundProcess();
    const { stream } = await ask(child, { type: "open", ...options }, "opened");
    return new SoundOutput(child, stream, listener);
  }

  control(control: Control): void {
    if (control.type === "seek") this.seeks++;
    if (!this.closed && this.child.connected) this.child.send(control);
  }

  /** Replaces any recording of a live input by these. Resolves once the old files are complete and the new ones open. */
  async record(requests: readonly RecordingRequest[]): Promise<void> {
    this.mayBeRecording = requests.length > 0;
    const { error } = await ask(this.child, { type: "record", requests }, "recording");
    if (error) throw unpackError(error);
  }

  async close(): Promise<void> {
    if (!this.closed) {
      if (this.mayBeRecording) await this.record([]).catch(() => {});
      this.control({ type: "playing", playing: false });
      this.closed = true;
      await sleep(FADE_OUT_MS);
    }
    await stopSoundProcess(this.child);
  }
}
