import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { CLI } from "../test/support/rig/child.ts";
import { type Finding, median } from "./support/common.ts";
import { writeThirdOrder } from "./support/recordings.ts";

const SHORT_SECONDS = 60;

/** Two runs of one file differ by this much, as the garbage collector's timing does. */
const NOISE = 1.05;

function peakMegabytes(input: string, output: string): number {
  const words = ["--format=%M", process.execPath, CLI, "render", input, output, "--yaw", "30", "--force"];
  const { status, stderr, error } = spawnSync("time", words, { encoding: "utf8" });
  if (status !== 0) throw error ?? new Error(stderr);
  return (1024 * Number(stderr.trim().split("\n").at(-1))) / 1e6;
}

/** The peak resident memory of `render`, by GNU time, for a third-order file and one ten times as long. */
export async function* memory(folder: string): AsyncGenerator<Finding> {
  const peaks: number[] = [];
  for (const seconds of [SHORT_SECONDS, 10 * SHORT_SECONDS]) {
    const input = await writeThirdOrder(join(folder, "long.wav"), seconds);
    peaks.push(median([1, 2, 3].map(() => peakMegabytes(input, join(folder, "ears.wav")))));
  }
  const [short, long] = peaks;
  yield {
    name: "Memory for ten minutes against one",
    measured: `${(long / short).toFixed(2)}× (${long.toFixed(0)} against ${short.toFixed(0)} MB)`,
    target: "no more, and under 300 MB",
    met: long <= NOISE * short && long < 300,
  };
}
