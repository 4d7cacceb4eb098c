import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_HRTF_PATH } from "../index.ts";
import { CLI } from "../test/support/rig/child.ts";
import { type Finding, median } from "./support/common.ts";
import { writeThirdOrder } from "./support/recordings.ts";

function secondsOf(program: string, words: readonly string[]): number {
  const start = performance.now();
  execFileSync(program, words, { stdio: "ignore" });
  return (performance.now() - start) / 1000;
}

/** Two minutes of 24-bit third order, from start to exit. Periphon also follows a pose log, which ffmpeg cannot. */
export async function* wholeProcess(folder: string): AsyncGenerator<Finding> {
  const [input, poses, output] = [
    await writeThirdOrder(join(folder, "in_ambix.wav"), 120),
    join(folder, "poses.csv"),
    join(folder, "out.wav"),
  ];
  writeFileSync(
    poses,
    [
      "seconds,yaw,pitch,roll\n",
      ...Array.from({ length: 6000 }, (_, i) => `${i / 50},${(60 * Math.sin(i / 20)).toFixed(2)},5,0\n`),
    ].join(""),
  );
  const rounds = Array.from({ length: 5 }, () => [
    secondsOf(process.execPath, [CLI, "render", input, output, "--poses", poses, "--force"]),
    secondsOf("ffmpeg", [
      "-y",
      "-channel_layout",
      "hexadecagonal",
      "-i",
      input,
      "-af",
      `sofalizer=sofa=${DEFAULT_HRTF_PATH}`,
      output,
    ]),
  ]);
  const [ours, theirs] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
  yield {
    name: "Whole process against ffmpeg's sofalizer",
    measured: `${(theirs / ours).toFixed(2)}× (${ours.toFixed(2)} against ${theirs.toFixed(2)} s)`,
    target: "at least 2×",
    met: theirs >= 2 * ours,
  };
}
