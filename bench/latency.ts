import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { startPeriphon } from "../test/support/rig/child.ts";
import { Headphones, Recorder } from "../test/support/rig/headphones.ts";
import { razorLine, VirtualPort } from "../test/support/rig/virtual-port.ts";
import { sleep } from "../test/support/rig/wait.ts";
import { wavBytes } from "../test/support/rig/wav.ts";
import { type Finding, median, quantile, RATE } from "./support/common.ts";

const TURNS = 40;
const TURN_DEGREES = 45;

/** One period of the 3 kHz tone: the finest step in which the two ears' levels can be compared. */
const PERIOD_FRAMES = 16;

/**
 * Milliseconds from writing a Razor line that jumps the head from one side to the other, to the recorded sound
 * passing through the middle. The recorder's own delay is included.
 */
async function measure(file: string, flags: readonly string[]): Promise<{ delays: number[]; underruns: string }> {
  const headphones = await new Headphones().plugIn();
  const razor = await new VirtualPort().plugIn();
  const recorder = new Recorder(headphones.env);
  const play = startPeriphon(["play", file, "--loop", "--tracker", `razor:${razor.path}`, ...flags], headphones.env);
  try {
    let [wanted, sent] = [0, 0];
    let sentAt: number | null = null;
    const delays: number[] = [];
    razor.stream(() => {
      if (wanted !== sent && sent !== 0) sentAt = performance.now();
      sent = wanted;
      return razorLine(sent);
    });
    const differences = new Float64Array(PERIOD_FRAMES);
    let frames = 0;
    recorder.onSound = (samples) => {
      const now = performance.now();
      for (let i = 0; i < samples.length; i += 2) {
        differences[frames++ % PERIOD_FRAMES] = samples[i] ** 2 - samples[i + 1] ** 2;
        if (sentAt === null || Math.sign(sent) * differences.reduce((sum, value) => sum + value) <= 1e-4) continue;
        delays.push(now - sentAt);
        sentAt = null;
      }
    };
    await Promise.all([play.says(/following the head/), play.says(/Playing on/)]);
    await sleep(2000);
    for (let turn = 0; turn <= TURNS; turn++) {
      wanted = turn % 2 === 0 ? TURN_DEGREES : -TURN_DEGREES;
      await sleep(250);
    }
    if (delays.length < TURNS) throw new Error(`Only ${delays.length} of ${TURNS} turns were heard`);
    await play.stop("SIGINT");
    await play.exited;
    return { delays, underruns: /\d+ underruns?/.exec(play.stderr)?.[0] ?? "" };
  } finally {
    await Promise.all([play.stop(), recorder.stop(), razor.close()]);
    await headphones.close();
  }
}

export async function* latency(folder: string): AsyncGenerator<Finding> {
  const tone = Float32Array.from({ length: RATE }, (_, i) => 0.2 * Math.sin((2 * Math.PI * i) / PERIOD_FRAMES));
  const file = join(folder, "front_ambix.wav");
  writeFileSync(file, wavBytes([1, 0, 0, 1].map((gain) => tone.map((sample) => gain * sample))));
  for (const [flags, target] of [
    [[], 30],
    [["--block", "64"], 25],
    [["--no-predict"], 40],
  ] as const) {
    const { delays, underruns } = await measure(file, flags);
    yield {
      name: `Serial line to recorded sound, ${flags.join(" ") || "default"}`,
      measured: `median ${median(delays).toFixed(1)} ms (90 % within ${quantile(delays, 0.9).toFixed(1)} ms; ${underruns})`,
      target: `at most ${target} ms`,
      met: median(delays) <= target,
    };
  }
}
