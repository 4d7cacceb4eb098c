import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { DEFAULT_HRTF_PATH } from "../index.ts";
import type { Finding } from "./support/common.ts";

/** A shared machine is slower at some times and on some cores, and never faster. So each side counts by its best round. */
const ROUNDS = 7;

function buildPeer(folder: string): string {
  const peer = join(folder, "libspatialaudio");
  const flags = execFileSync("pkg-config", ["--cflags", "--libs", "spatialaudio"], { encoding: "utf8" })
    .trim()
    .split(/\s+/);
  execFileSync("g++", ["-O2", "bench/support/libspatialaudio.cpp", ...flags, "-o", peer]);
  return peer;
}

/** The block renderer against libspatialaudio, turn and turn about, so that both meet the same machine. */
export async function* speed(folder: string): AsyncGenerator<Finding> {
  const peer = buildPeer(folder);
  const version = execFileSync("pkg-config", ["--modversion", "spatialaudio"], { encoding: "utf8" }).trim();
  for (const [order, target] of [
    [1, 30],
    [3, 45],
  ]) {
    const run = (program: string, ...words: string[]): number =>
      Number(
        execFileSync(program, [...words, String(order)], { encoding: "utf8" })
          .trim()
          .split("\n")
          .at(-1),
      );
    const rounds = Array.from({ length: ROUNDS }, () => ({
      theirs: run(peer, DEFAULT_HRTF_PATH),
      ours: run(process.execPath, "scripts/run-typescript.mjs", "bench/support/own-speed.ts"),
    }));
    const speeds = (["ours", "theirs"] as const).map((side) => Math.max(...rounds.map((round) => round[side])));
    const ratio = speeds[0] / speeds[1];
    yield {
      name: `Order ${order} against libspatialaudio ${version}`,
      measured: `${ratio.toFixed(1)}× (${speeds.map((value) => value.toFixed(1)).join(" against ")} times real time)`,
      target: `at least ${target}×`,
      met: ratio >= target,
    };
  }
}
