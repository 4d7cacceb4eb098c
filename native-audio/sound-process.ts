import type { ChildProcess } from "node:child_process";
import { connect, type Remote } from "../core/rpc.ts";
import { type PackedError, UserError, unpackError } from "../core/user-error.ts";
import type { SoundProcessCalls, StreamEvents } from "./calls.ts";

/** A driver that hangs while it opens must not hang the player. */
export const ANSWER_SECONDS = 15;

export interface ProcessListener extends Omit<StreamEvents, "failed"> {
  /** Called at most once, and not after `stop`. The process has been killed. */
  failed(error: Error): void;
}

/** The child process that holds PortAudio, seen from outside. */
export class SoundProcess {
  private readonly remote: Remote<SoundProcessCalls>;
  private readonly exited: Promise<unknown>;
  private ended: Error | null = null;

  constructor(
    private readonly child: ChildProcess,
    private readonly listener: Partial<ProcessListener> = {},
  ) {
    const stopped = (cause: string): void =>
      this.fail(new UserError("Sound output", `it stopped (${cause})`, "Check the sound device"));
    this.exited = new Promise((resolve) => child.on("exit", resolve).on("error", resolve));
    child
      .on("error", (error) => stopped(error.message))
      .on("exit", (code, signal) => stopped(signal ?? `code ${code}`));
    this.remote = connect<SoundProcessCalls>(
      // A message to a process that has died goes nowhere, and its exit says why.
      {
        postMessage: (message) => child.send(message as object, () => {}),
        on: (event, receive) => child.on(event, receive),
      },
      { ...listener, failed: (error: PackedError) => this.fail(unpackError(error)) },
    );
  }

  get isRunning(): boolean {
    return this.ended === null;
  }

  /** Calls it, and waits for the answer. One that does not come within `seconds` ends the process. */
  async ask<Result>(call: (remote: SoundProcess["remote"]) => Promise<Result>, seconds?: number): Promise<Result> {
    if (this.ended) throw this.ended;
    const giveUp = (): void =>
      this.fail(
        new UserError("Sound output", "the sound system did not answer", "Restart it, or choose another device"),
      );
    const timer = seconds === undefined ? undefined : setTimeout(giveUp, 1000 * seconds);
    try {
      return await call(this.remote);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Calls it without asking for an answer. */
  tell<Name extends keyof SoundProcessCalls>(name: Name, ...values: Parameters<SoundProcessCalls[Name]>): void {
    if (!this.ended) void this.remote.$callRaw({ method: name, args: values, event: true });
  }

  /** Kills it: one whose device is lost cannot exit. */
  async stop(reason: Error = new Error("The sound output was closed")): Promise<void> {
    if (!this.ended) {
      this.ended = reason;
      this.remote.$close(reason);
      this.child.kill("SIGKILL");
    }
    await this.exited;
  }

  private fail(error: Error): void {
    if (this.ended) return;
    void this.stop(error);
    this.listener.failed?.(error);
  }
}
