import { type ChildProcess, fork } from "node:child_process";
import { constants, setPriority } from "node:os";
import { delimiter } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { UserError, unpackError } from "../core/user-error.ts";
import { installedFile } from "../media/installed-files.ts";
import type { OutputDevice } from "./device.ts";
import type { Control, FromSoundProcess, StreamOptions, ToSoundProcess } from "./messages.ts";
import { bindingFolder } from "./portaudio.ts";
import type { OpenedStream, StreamStatus } from "./status.ts";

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
  return child;
}

async function stopSoundProcess(child: ChildProcess): Promise<void> {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  const exited = new Promise((resolve) => child.once("exit", resolve));
  child.kill("SIGKILL");
  await exited;
}

function onFailure(child: ChildProcess, failed: (error: Error) => void): void {
  const remedy = "Check the sound device and play again";
  child.on("message", (message: FromSoundProcess) => message.type === "failed" && failed(unpackError(message.error)));
  child.on("error", (error) => failed(new UserError("Sound output", `it stopped (${error.message})`, remedy)));
  child.on("exit", (code, signal) =>
    failed(new UserError("Sound output", `it stopped (${signal ?? `code ${code}`})`, remedy)),
  );
}

async function ask<Type extends FromSoundProcess["type"]>(child: ChildProcess, request: ToSoundProcess, answer: Type) {
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise<Extract<FromSoundProcess, { type: Type }>>((resolve, reject) => {
      const silence = new UserError(
        "Sound output",
        "the sound system did not answer",
        "Restart it, or choose another device",
      );
      timer = setTimeout(() => reject(silence), ANSWER_MS);
      onFailure(child, reject);
      child.on(
        "message",
        (message: Extract<FromSoundProcess, { type: Type }>) => message.type === answer && resolve(message),
      );
      child.send(request);
    });
  } catch (error) {
    await stopSoundProcess(child);
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** The sound devices as they are now. PortAudio scans only when it starts, so each call starts it afresh. */
export async function listOutputDevices(): Promise<readonly OutputDevice[]> {
  const child = startSoundProcess();
  const { devices } = await ask(child, { type: "list" }, "devices");
  await stopSoundProcess(child);
  return devices;
}

export interface OutputListener {
  status(status: StreamStatus): void;
  /** Called at most once. The output has closed itself. */
  failed(error: Error): void;
}

/** One recording on one sound device. It opens paused, at the start and at no volume. */
export class SoundOutput {
  private seeks = 0;
  private closed = false;

  private constructor(
    private readonly child: ChildProcess,
    readonly stream: OpenedStream,
    listener: OutputListener,
  ) {
    child.on("message", (message: FromSoundProcess) => {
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

  async close(): Promise<void> {
    if (!this.closed) {
      this.control({ type: "playing", playing: false });
      this.closed = true;
      await sleep(FADE_OUT_MS);
    }
    await stopSoundProcess(this.child);
  }
}
