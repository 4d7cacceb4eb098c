import { expect, test } from "vitest";
import { planeWaveGains } from "../../ambisonics/harmonics.ts";
import { AHEAD, anglesOfPose, poseFromAngles } from "../../ambisonics/rotation/pose.ts";
import { seededRandom } from "../../core/numbers.ts";
import { PoseGlide } from "../../engine/head/pose-glide.ts";
import { designFilters } from "../../hrtf/design.ts";
import { kemar, renderPlanes } from "../support/rendering.ts";
import { RATE, scaledCopies, sidebandsDb, tone } from "../support/signals.ts";

/** Products of a 500 Hz tone while a 50 Hz tracker turns at 180°/s, through ±180° twice. The turn itself spreads it by a few hertz. */
async function zipperDb(order, blockSize, { glided = true, jitterSeconds = 0 } = {}) {
  const field = scaledCopies(tone(500, 2 ** 17 + RATE), planeWaveGains(order, { azimuth: 0, elevation: 0 }));
  const random = seededRandom(5);
  let newest = poseFromAngles({ yaw: -90 });
  const glide = new PoseGlide(newest);
  let [count, due] = [0, 0];
  const beforeBlock = (frame) => {
    while (frame / RATE >= due) {
      newest = poseFromAngles({ yaw: ((90 + 3.6 * count++) % 360) - 180 });
      glide.push(newest, 0.02);
      due = 0.02 * count + jitterSeconds * random();
    }
    return glided ? glide.advance(blockSize / RATE) : newest;
  };
  const ears = await renderPlanes(field, designFilters(await kemar(), { order, sampleRate: RATE }), {
    blockSize,
    beforeBlock,
  });
  return Math.max(...ears.map((ear) => sidebandsDb(ear.subarray(RATE / 2), 500, 15)));
}

test.each([
  [1, 128],
  [3, 128],
  [3, 64],
  [3, 256],
  [7, 128],
])("at order %i in blocks of %i, zipper products stay 60 dB down", async (order, blockSize) => {
  expect(await zipperDb(order, blockSize)).toBeLessThan(-60);
});

test("they stay 60 dB down when poses arrive up to 4 ms late", async () => {
  expect(await zipperDb(3, 128, { jitterSeconds: 0.004 })).toBeLessThan(-60);
});

test("the measure does see a staircase", async () => {
  expect(await zipperDb(3, 128, { glided: false })).toBeGreaterThan(-45);
});

test("a jump is followed within one interval, with no overshoot", () => {
  const glide = new PoseGlide(AHEAD);
  const yaws = Array.from({ length: 200 }, (_, millisecond) => {
    if (millisecond % 20 === 0 && millisecond <= 100)
      glide.push(poseFromAngles({ yaw: millisecond === 100 ? 90 : 0 }), 0.02);
    return anglesOfPose(glide.advance(0.001)).yaw;
  });
  expect(yaws[109]).toBeCloseTo(45, 0);
  expect(yaws[120]).toBeCloseTo(90, 6);
  expect(Math.max(...yaws)).toBeLessThan(90.001);
});

test("when a turning tracker falls silent, the scene comes to rest on its last pose", () => {
  const glide = new PoseGlide(AHEAD);
  for (let step = 1; step <= 10; step++) {
    glide.push(poseFromAngles({ yaw: 3 * step }), 0.02);
    glide.advance(0.02);
  }
  expect(anglesOfPose(glide.advance(0.1)).yaw).toBeCloseTo(30, 9);
});
