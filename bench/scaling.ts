import {
  cascadeOf,
  createPlanes,
  DEFAULT_HRTF_PATH,
  designFilters,
  EQ_PRESETS,
  type FilterMatrix,
  loadSofa,
} from "../index.ts";
import { BLOCK, blockRunner, costRatio } from "./support/block-timer.ts";
import { type Finding, median, noisePlanes, RATE } from "./support/common.ts";

function noiseFilters(channels: number, taps: number): FilterMatrix {
  const planes = noisePlanes(2 * channels, taps, 0.01);
  return {
    sampleRate: RATE,
    filters: Array.from({ length: channels }, (_, channel) => planes.slice(2 * channel, 2 * channel + 2)),
  };
}

/** The work repeats every 64 blocks. Each place in that round counts by its median, which leaves out the system's own pauses. */
function worstCaseBlockSeconds(run: () => void): number {
  const times = Array.from({ length: 64 * 40 }, () => {
    const start = performance.now();
    run();
    return (performance.now() - start) / 1000;
  });
  return Math.max(
    ...Array.from({ length: 64 }, (_, place) => median(times.filter((_time, block) => block % 64 === place))),
  );
}

/** How the block renderer's cost grows with the order and the filters' length, and that it does not with silence. */
export async function* scaling(): AsyncGenerator<Finding> {
  const kemar = await loadSofa(DEFAULT_HRTF_PATH);
  const [third, seventh] = [3, 7].map((order) => designFilters(kemar, { order, sampleRate: RATE }));
  yield costRatio("Order 7 against order 3", await blockRunner(seventh), await blockRunner(third), 5);

  for (const order of [1, 3]) {
    const [room, short] = await Promise.all(
      [RATE, 512].map((taps) => blockRunner(noiseFilters((order + 1) ** 2, taps))),
    );
    yield costRatio(`A one-second room against 512 taps, order ${order}`, room, short, 10);
    const fraction = worstCaseBlockSeconds(room) / (BLOCK / RATE);
    yield {
      name: "Its dearest block",
      measured: `${(100 * fraction).toFixed(1)} % of the deadline`,
      target: "at most 50 %",
      met: fraction <= 0.5,
    };
  }

  const run = await blockRunner(third, cascadeOf(EQ_PRESETS.get("thesis") ?? { bands: [], preampDb: 0 }, RATE));
  const silence = createPlanes(16, BLOCK);
  // Every level from full scale down through the denormals to nothing.
  const fading = Array.from({ length: 24 }, (_, step) => noisePlanes(16, BLOCK, 100 ** -step));
  const loud = fading.map(() => noisePlanes(16, BLOCK));
  let block = 0;
  const through = (blocks: Float32Array[][]) => (): void => run(blocks[(block++ >> 6) % blocks.length]);
  yield costRatio("Silence against noise", () => run(silence), through(loud), 1.1);
  yield costRatio("A fading tail against noise", through(fading), through(loud), 1.1);
}
