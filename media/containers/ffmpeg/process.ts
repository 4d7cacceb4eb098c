import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { codeOf } from "../../../core/file-error.ts";
import { UserError } from "../../../core/user-error.ts";

export interface FfmpegRun {
  readonly child: ChildProcessWithoutNullStreams;
  /** Resolves when it has ended, with its last complaint, which may be empty, and whether it failed. */
  readonly ended: Promise<{ failed: boolean; complaint: string }>;
}

/** A user's path as FFmpeg must see it: never an option, and never another protocol's address. */
export const fileUrl = (path: string): string => `file:${resolve(path)}`;

/** The words that open `path` as `format` and nothing else, so that no file can make FFmpeg open further ones. */
export const inputWords = (path: string, format: string): string[] => [
  "-protocol_whitelist",
  "file",
  "-f",
  format,
  "-i",
  fileUrl(path),
];

/** Starts `ffmpeg` or `ffprobe` from the PATH. `path` is the file that a refusal names. */
export async function startFfmpeg(
  program: "ffmpeg" | "ffprobe",
  words: readonly string[],
  path: string,
): Promise<FfmpegRun> {
  // In a process group of its own, Ctrl-C does not end it under the reader's feet. A closed pipe does.
  const child = spawn(program, ["-v", "error", ...words], {
    windowsHide: true,
    detached: process.platform !== "win32",
  });
  let said = "";
  child.stdin.on("error", () => {});
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    said = (said + text).slice(-2000);
  });
  const ended = new Promise<Awaited<FfmpegRun["ended"]>>((done) => {
    child.on("close", (code) => {
      const last = said.trim().split("\n").at(-1) ?? "";
      done({ failed: code !== 0, complaint: last.replace(/^\[.*?\] |^file:.*: /, "") });
    });
  });
  await once(child, "spawn").catch((error: unknown) => {
    const problem = `this format needs FFmpeg, and ${program} ${codeOf(error) === "ENOENT" ? "is not on the PATH" : `did not start (${codeOf(error)})`}`;
    throw new UserError(path, problem, "Install FFmpeg, or use WAV");
  });
  return { child, ended };
}
