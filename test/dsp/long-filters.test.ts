import { expect, test } from "vitest";
import { BinauralRenderer, createPlanes, partitionFilters, poseFromAngles } from "../../index.ts";
import { errorDb, noise, roughness, tone } from "../support/signals.ts";

/** Echoes all along, with some on the seams between the stages. */
function echoes(taps, seed) {
  const places = [
    0,
    1023,
    1024,
    4095,
    4096,
    16_383,
    16_384,
    taps - 1,
    ...noise(20, seed, 0.5).map((fraction) => Math.floor((fraction + 0.5) * taps)),
  ].filter((at) => at < taps);
  const filter = new Float32Array(taps);
  for (const [index, gain] of noise(places.length, seed + 100).entries()) filter[places[index]] = gain;
  return filter;
}

const roomOf = (taps, seed) => ({
  filters: [0, 1, 2, 3].map((channel) => [0, 1].map((ear) => echoes(taps, seed + 2 * channel + ear))),
});

function play(renderer, field, before = () => {}) {
  const ears = createPlanes(2, field[0].length);
  for (let at = 0; at < field[0].length; at += renderer.blockSize) {
    before(at);
    const block = (planes) => planes.map((plane) => plane.subarray(at, at + renderer.blockSize));
    renderer.process(block(field), poseFromAngles({}), block(ears));
  }
  return ears;
}

test.each([
  [16, 9000],
  [48, 30_000],
  [128, 4097],
  [128, 60_000],
  [480, 50_000],
  [4096, 120_000],
])("in blocks of %i, %i taps convolve as the definition says", async (blockSize, taps) => {
  const room = roomOf(taps, 1);
  const frames = blockSize * Math.ceil((taps + 30_000) / blockSize);
  const field = [1, 2, 3, 4].map((seed) => noise(frames, seed));
  const expected = [0, 1].map((ear) => {
    const sum = new Float64Array(frames);
    for (const [channel, plane] of field.entries())
      for (const [tap, gain] of room.filters[channel][ear].entries())
        if (gain !== 0) for (let i = tap; i < frames; i++) sum[i] += gain * plane[i - tap];
    return sum;
  });
  const renderer = await BinauralRenderer.create({
    sampleRate: 48_000,
    filters: await partitionFilters(room, blockSize),
  });
  expect(errorDb(play(renderer, field), expected)).toBeLessThan(-110);
});

test("one room fades to another without a click, and then sounds as that one alone", async () => {
  const [first, second] = await Promise.all([1, 50].map((seed) => partitionFilters(roomOf(20_000, seed), 128)));
  const field = [1, 2, 3, 4].map(() => tone(200, 128 * 500));
  const renderer = await BinauralRenderer.create({ sampleRate: 48_000, filters: first });
  const ears = play(renderer, field, (at) => at === 128 * 200 && renderer.setFilters(second));
  expect(roughness(ears[0].subarray(128 * 190), 200)).toBeLessThan(2e-3);
  const alone = play(await BinauralRenderer.create({ sampleRate: 48_000, filters: second }), field);
  const end = (planes) => planes.map((plane) => plane.subarray(128 * 400));
  expect(errorDb(end(ears), end(alone))).toBeLessThan(-90);
});
