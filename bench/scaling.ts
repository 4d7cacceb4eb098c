import { cascadeOf, createPlanes, DEFAULT_HRTF_PATH, designFilters, EQ_PRESETS, loadSofa } from "../index.ts";
import { BLOCK, blockRunner, costRatio } from "./support/block-timer.ts";
import { type Finding, noiseFilters, noisePlanes, RATE } from "./support/common.ts";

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
