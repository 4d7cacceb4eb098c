import { expect, test } from "vitest";
import { partitionFilters } from "../../dsp/convolution/filter-matrix.ts";
import { AHEAD, createPlanes, Engine, EQ_PRESETS } from "../../engine/index.ts";
import { applyPatch, patchBetween } from "../../engine/live/config-patch.ts";
import { passingConfig } from "../support/live-rig.ts";
import {
  convolve,
  errorDb,
  firstOrder,
  levelDb,
  noise,
  padded,
  peak,
  RATE,
  roughness,
  tone,
} from "../support/signals.ts";

/** Both ears of a field, without the delay. Blocks past its end are given as silence. */
function play(engine, field, frames = field[0].length, before = (_frame) => {}) {
  const ears = createPlanes(2, 128 * Math.ceil(frames / 128));
  for (let at = 0; at < frames; at += 128) {
    before(at);
    const block = (planes) => planes.map((plane) => plane.subarray(at, at + 128));
    engine.render(at + 128 <= field[0].length ? block(field) : null, AHEAD, block(ears));
  }
  return ears.map((ear) => ear.subarray(engine.delayFrames));
}

const ECHO = { sampleRate: RATE, ears: [Float32Array.of(0.5, 0, 0, 0.25), Float32Array.of(-1, 0, 0, 0)] };
const EVERYTHING = { gainDb: -6, shape: { rotate: 90 }, eq: { preampDb: -14, bands: [], correction: ECHO } };

/** A source in front, moved to the left: W and Y are both the signal, 20 dB down and through each ear's correction. */
const expectedOf = (signal) => ECHO.ears.map((filter) => convolve(signal, filter, 1000).map((sample) => 0.1 * sample));

test("shaping, EQ, correction and volume all hold from the first sample", async () => {
  const signal = noise(1280);
  const engine = await Engine.create(await passingConfig([4], EVERYTHING));
  expect(errorDb(play(engine, firstOrder(signal, 0)), expectedOf(signal))).toBeLessThan(-110);
});

test("a change that is made while nothing sounds holds from the next first sample, with no fade", async () => {
  const signal = noise(1280);
  const engine = await Engine.create(await passingConfig([4], { eq: EQ_PRESETS.get("thesis") }));
  play(engine, firstOrder(signal, 40), RATE / 2);
  expect(engine.isAtRest).toBe(true);
  engine.update(await passingConfig([4], EVERYTHING));
  expect(errorDb(play(engine, firstOrder(signal, 0)), expectedOf(signal))).toBeLessThan(-110);
});

test("the same change fades while a tone sounds", async () => {
  const engine = await Engine.create(await passingConfig());
  const changed = await passingConfig([4], EVERYTHING);
  const [, right] = play(
    engine,
    firstOrder(tone(200, 128 * 200), 0),
    undefined,
    (at) => at === 2560 && engine.update(changed),
  );
  expect(roughness(right, 200)).toBeLessThan(3e-4);
  expect(peak(right.subarray(-2000))).toBeCloseTo(0.025, 4);
});

test("its tail holds all that rings, and its delay is the limiter's", async () => {
  const engine = await Engine.create(
    await passingConfig([4], { gainDb: -30, eq: { ...EQ_PRESETS.get("thesis"), correction: ECHO } }),
  );
  const [left] = play(engine, firstOrder(noise(1280), 0), RATE / 4);
  expect(levelDb(left.subarray(1280 + engine.tailFrames)) - levelDb(left.subarray(0, 1280))).toBeLessThan(-80);
  expect(engine.tailFrames).toBeLessThan(0.1 * RATE);
  expect((await Engine.create(await passingConfig([4], { limiter: "off" }))).delayFrames).toBe(0);
});

test("a two-second third-order room comes in slices, into memory that is there already, and takes its EQ with it", async () => {
  const filters = Array.from({ length: 16 }, () => createPlanes(2, 2 * RATE));
  filters[0][0][0] = 0.1;
  const dry = await passingConfig([16]);
  const room = {
    ...dry,
    fields: [{ ...dry.fields[0], filters: await partitionFilters({ filters }, 128), eq: { gain: 10, sections: [] } }],
  };
  const engine = await Engine.create(dry, { realTime: true });
  const bytes = () => engine.workspace.floats.buffer.byteLength;
  const before = bytes();
  let readyAt = 0;
  const [left] = play(engine, padded(firstOrder(tone(200, 128 * 1500, 0.05), 0), 16), undefined, (at) => {
    if (at % (128 * 500) === 128) engine.update(at === 128 * 501 ? dry : room);
    if (engine.chains[0].renderer.isLoading && at < 128 * 500) readyAt = at;
  });
  expect(readyAt).toBeGreaterThan(128 * 100);
  expect(bytes()).toBe(before);
  // The room is 20 dB quieter, and its EQ 20 dB louder. Alone, that would be 0.5.
  expect(peak(left)).toBeLessThan(0.2);
  expect(peak(left.subarray(-2000))).toBeCloseTo(0.05, 4);
});

test("a field that it has no filters for, or another rate, is refused", async () => {
  const engine = await Engine.create(await passingConfig());
  expect(() => engine.render(createPlanes(9, 128), AHEAD, createPlanes(2, 128))).toThrow(/no filters for 9 channels/);
  expect(() => engine.update({ ...engine.config, sampleRate: 44_100 })).toThrow(/another engine/);
});

test("a patch carries only what changed, and leaves the rest the very same objects", async () => {
  const first = await passingConfig([4, 9]);
  const second = { ...first, fields: [first.fields[1], { ...first.fields[0], eq: { gain: 2, sections: [] } }] };
  const there = applyPatch(null, structuredClone(patchBetween(null, first, Object.is)));
  const patch = patchBetween(first, second, Object.is);
  const updated = applyPatch(there, structuredClone(patch));
  expect(patch.fields.map(({ changes }) => Object.keys(changes))).toEqual([[], ["eq"]]);
  expect(updated).toEqual(second);
  expect(updated.fields[0]).toBe(there.fields[1]);
  expect(updated.fields[1].filters).toBe(there.fields[0].filters);
});
