import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { CLI, startPeriphon } from "../test/support/rig/child.ts";
import { Headphones, Recorder } from "../test/support/rig/headphones.ts";
import { until } from "../test/support/rig/wait.ts";
import { wavBytes } from "../test/support/rig/wav.ts";
import { type Finding, median, noisePlanes, RATE } from "./support/common.ts";

const ROUNDS = 9;

/** From starting the command to its first sound in the recorder, against `render` of the same very short file, turn and turn about. */
export async function* start(folder: string): AsyncGenerator<Finding> {
  const file = join(folder, "short_ambix.wav");
  const [signal] = noisePlanes(1, RATE / 10);
  writeFileSync(file, wavBytes([1, 0, 0, 1].map((gain) => signal.map((sample) => gain * sample))));
  const headphones = await new Headphones().plugIn();
  const recorder = new Recorder(headphones.env);
  try {
    await recorder.take(0.2);
    const [plays, renders]: number[][] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      let began = performance.now();
      execFileSync(process.execPath, [CLI, "render", file, join(folder, "out.wav"), "--force"], { stdio: "ignore" });
      renders.push((performance.now() - began) / 1000);
      await recorder.take(0.1);
      recorder.onSound = (samples) => {
        if (plays.length === round && samples.some((sample) => sample !== 0))
          plays.push((performance.now() - began) / 1000);
      };
      began = performance.now();
      await startPeriphon(["play", file], headphones.env).exited;
      await until(() => plays.length > round, "the first sound");
    }
    const [play, render] = [median(plays), median(renders)];
    yield {
      name: "First sound of play against a whole short render",
      measured: `${(play / render).toFixed(2)}× (${play.toFixed(2)} against ${render.toFixed(2)} s)`,
      target: "at most 2×",
      met: play <= 2 * render,
    };
  } finally {
    await recorder.stop();
    await headphones.close();
  }
}
