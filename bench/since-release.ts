import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Finding, median } from "./support/common.ts";

const RELEASE = "abbf589";
const ROUNDS = 9;

function buildRelease(folder: string): string {
  const root = join(folder, "release");
  mkdirSync(root);
  execFileSync("tar", ["-x", "-C", root], { input: execFileSync("git", ["archive", RELEASE], { maxBuffer: 2 ** 28 }) });
  symlinkSync(resolve("node_modules"), join(root, "node_modules"));
  execFileSync(process.execPath, ["scripts/build.mjs"], { cwd: root, stdio: "ignore" });
  return root;
}

/** The block renderer against that of the last release, built from the history: one script, given each build in turn. */
export async function* sinceRelease(folder: string): AsyncGenerator<Finding> {
  const roots = [resolve("."), buildRelease(folder)];
  for (const order of [1, 3, 7]) {
    const speedIn = (root: string): number => {
      const words = ["scripts/run-typescript.mjs", "bench/support/build-speed.ts", root, String(order)];
      return Number(execFileSync(process.execPath, words, { encoding: "utf8" }));
    };
    const ratios = Array.from({ length: ROUNDS }, () => speedIn(roots[0]) / speedIn(roots[1]));
    const spread = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2)).join(" to ");
    yield {
      name: `Order ${order} against ${RELEASE}`,
      measured: `${median(ratios).toFixed(2)}× as fast (rounds from ${spread})`,
      target: "no slower",
      met: median(ratios) >= 1,
    };
  }
}
