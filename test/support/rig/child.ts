import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { until } from "./wait.ts";

/** Tests and benches run from the project's root. */
export const CLI = resolve("dist/cli.js");

export async function stopChild(child: ChildProcess, signal: NodeJS.Signals = "SIGTERM"): Promise<void> {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill(signal);
  await once(child, "exit");
}

/** A running program, with all that it has printed. */
export class Running {
  stdout = "";
  stderr = "";
  readonly child: ChildProcess;
  readonly exited: Promise<number | null>;

  constructor(program: string, words: readonly string[], env: NodeJS.ProcessEnv = {}, cwd?: string) {
    this.child = spawn(program, words, { env: { ...process.env, ...env }, cwd });
    this.child.stdout?.setEncoding("utf8").on("data", (text: string) => {
      this.stdout += text;
    });
    this.child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      this.stderr += text;
    });
    this.exited = once(this.child, "close").then(([code]) => code as number | null);
  }

  /** Waits until stderr has matched `pattern` `times` times. */
  async says(pattern: RegExp, times = 1): Promise<void> {
    const seen = (): boolean => (this.stderr.match(new RegExp(pattern, "g")) ?? []).length >= times;
    await until(seen).catch(() => Promise.reject(new Error(`It never said ${pattern}, only:\n${this.stderr}`)));
  }

  stop(signal?: NodeJS.Signals): Promise<void> {
    return stopChild(this.child, signal);
  }
}

export const startPeriphon = (words: readonly string[], env?: NodeJS.ProcessEnv): Running =>
  new Running(process.execPath, [CLI, ...words], env);
