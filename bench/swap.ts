import { join } from "node:path";
import { Session } from "../index.ts";
import { Headphones } from "../test/support/rig/headphones.ts";
import { razorLine, VirtualPort } from "../test/support/rig/virtual-port.ts";
import { sleep, until } from "../test/support/rig/wait.ts";
import type { Finding } from "./support/common.ts";
import { writeThirdOrder } from "./support/recordings.ts";
import { writeRoom } from "./support/rooms.ts";

const SWAPS = 10;

/** Long enough for the room to be loaded, faded in, and run at its full length. */
const HOLD_MS = 2500;

/** A Razor's lines come every 20 ms. After three are missed, the engine takes the head to have stopped. */
const LONGEST_POSE_GAP_SECONDS = 0.06;

/**
 * Third order through PortAudio with a Razor streaming, while the HRTF is swapped to and from a 2 s room at another rate.
 * Every block is timed on the audio thread by the wall clock, so the system's own pauses count too. The same time with
 * no swap shows what those come to.
 */
export async function* swap(folder: string): AsyncGenerator<Finding> {
  const room = await writeRoom(join(folder, "room.sofa"));
  const recording = await writeThirdOrder(join(folder, "noise_ambix.wav"), 10);
  const headphones = await new Headphones().plugIn();
  const razor = (await new VirtualPort().plugIn()).stream(() => razorLine(60 * Math.sin(performance.now() / 400)));
  const environment = { ...process.env };
  Object.assign(process.env, headphones.env, { PERIPHON_CACHE_DIR: folder });
  const session = await Session.create({ settings: { looping: true } });
  try {
    let worst = { block: 0, poseGap: 0 };
    let underruns = 0;
    session.subscribe((event) => {
      if (event.type !== "live") return;
      worst = {
        block: Math.max(worst.block, event.live.worstBlock),
        poseGap: Math.max(worst.poseGap, event.live.poseGapSeconds),
      };
      underruns = event.live.underruns;
    });
    const during = async (work: () => Promise<void>) => {
      const [before, began] = [underruns, performance.now()];
      worst = { block: 0, poseGap: 0 };
      await work();
      return { ...worst, underruns: underruns - before, ms: performance.now() - began };
    };
    await session.run({ type: "connectTracker", address: `razor:${razor.path}` });
    await session.run({ type: "open", paths: [recording], play: true });
    await until(() => session.state.eqCurves && session.state.trackerStatus.state === "tracking");
    await sleep(3000);
    const swapping = await during(async () => {
      for (let turn = 0; turn < SWAPS; turn++) {
        await session.run({ type: "useHrtf", path: turn % 2 === 0 ? room : null });
        await sleep(HOLD_MS);
        await until(() => !session.state.refining, "the refined filters", 120_000);
      }
    });
    const still = await during(() => sleep(swapping.ms));
    const percent = (fraction: number): string => `${(100 * fraction).toFixed(0)} %`;
    const milliseconds = (seconds: number): string => `${(1000 * seconds).toFixed(0)} ms`;
    yield {
      name: `Worst single block in ${SWAPS} swaps to and from a 2 s room, over ${(swapping.ms / 1000).toFixed(0)} s`,
      measured: `${percent(swapping.block)} of its deadline, ${swapping.underruns} underruns (with no swap: ${percent(still.block)}, ${still.underruns})`,
      target: "under 50 %",
      met: swapping.block < 0.5,
    };
    yield {
      name: "Longest wait for a 50 Hz pose meanwhile",
      measured: `${milliseconds(swapping.poseGap)} (with no swap: ${milliseconds(still.poseGap)})`,
      target: `under ${milliseconds(LONGEST_POSE_GAP_SECONDS)}`,
      met: swapping.poseGap < LONGEST_POSE_GAP_SECONDS,
    };
  } finally {
    await session.close();
    for (const name of Object.keys(process.env)) if (!(name in environment)) delete process.env[name];
    Object.assign(process.env, environment);
    await Promise.all([razor.close(), headphones.close()]);
  }
}
