import fc from "fast-check";
import { expect, test } from "vitest";
import { LIMITER_DELAY_FRAMES, Limiter } from "../../dsp/filters/limiter.ts";
import { slicePlanes } from "../../dsp/planes.ts";
import { between, forAll } from "../support/property.ts";
import { noise, peak, RATE, sidebandsDb, tone } from "../support/signals.ts";

function limited(left, right) {
  const ears = [left.slice(), right.slice()];
  const limiter = new Limiter(RATE);
  for (let frame = 0; frame < left.length; frame += 128) limiter.process(slicePlanes(ears, frame, frame + 128), 0.5);
  return ears;
}

test("no burst passes the ceiling, however sudden or large", () =>
  forAll([fc.nat(4000), fc.integer({ min: 1, max: 900 }), between(0, 8)], (start, length, exponent) => {
    const left = noise(5120, start);
    left.set(noise(length, length, 10 ** exponent), start);
    expect(peak(limited(left, noise(5120))[0])).toBeLessThanOrEqual(0.5000001);
  }));

test("sound under the ceiling is only delayed", () => {
  const input = noise(1280);
  expect(limited(input, input)[0].subarray(LIMITER_DELAY_FRAMES)).toEqual(input.subarray(0, -LIMITER_DELAY_FRAMES));
});

test("a loud bass note is turned down, not distorted, and both ears alike", () => {
  const [left, right] = limited(tone(40, 81_920, 4), tone(40, 81_920, 1));
  expect(sidebandsDb(left.subarray(16_000), 40, 10)).toBeLessThan(-60);
  expect(peak(left.subarray(16_000)) / peak(right.subarray(16_000))).toBeCloseTo(4, 3);
});

test("it lets go within a second, and passes only numbers", () => {
  const input = tone(1000, 51_200);
  input.set([1000, Number.NaN, Number.POSITIVE_INFINITY], 100);
  const [left] = limited(input, input);
  expect(left.every(Number.isFinite)).toBe(true);
  expect(peak(left.subarray(48_000))).toBeCloseTo(0.25, 2);
});
