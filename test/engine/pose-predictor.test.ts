import { expect, test } from "vitest";
import { seededRandom } from "../../core/numbers.ts";
import { PosePredictor } from "../../engine/head/pose-predictor.ts";
import { anglesOfPose, PoseGlide, poseFromAngles } from "../../index.ts";

const BLOCK = 128 / 48_000;

/** The predictor is told 16 ms, as the player tells it. The sound really takes longer. */
const OUTPUT_DELAY = 0.022;

/** Samples a head at 50 Hz. Returns the yaw that is heard, and the true one at that moment. */
function heard(yawAt, predict, noise = () => 0) {
  const predictor = new PosePredictor();
  const glide = new PoseGlide(poseFromAngles({ yaw: yawAt(0) }));
  const result = [];
  for (let [time, next] = [0, 0]; time < 4; time += BLOCK) {
    if (time >= next) {
      const pose = poseFromAngles({ yaw: yawAt(next) + noise(), pitch: 10 });
      const sent = predict ? predictor.next(pose, 0.02, 0.016) : { pose, intervalSeconds: 0.02 };
      glide.push(sent.pose, sent.intervalSeconds);
      next += 0.02;
    }
    result.push({ yaw: anglesOfPose(glide.advance(BLOCK)).yaw, truth: yawAt(time + OUTPUT_DELAY) });
  }
  return result;
}

const rmsError = (samples) =>
  Math.sqrt(samples.reduce((sum, { yaw, truth }) => sum + (yaw - truth) ** 2, 0) / samples.length);

test("on a head shake, prediction leaves a third of the error or less", () => {
  const shake = (time) => 45 * Math.sin(2 * Math.PI * time);
  const [predicted, plain] = [true, false].map((predict) => rmsError(heard(shake, predict).slice(375)));
  expect(predicted).toBeLessThan(plain / 3);
});

test("a sensor's noise at rest is not made larger", () => {
  for (const level of [0.05, 0.2, 0.4]) {
    const [predicted, plain] = [true, false].map((predict) => {
      const random = seededRandom(3);
      return rmsError(
        heard(
          () => 20,
          predict,
          () => level * (2 * random() - 1),
        ),
      );
    });
    expect(predicted).toBeLessThanOrEqual(1.01 * plain);
  }
});

test.each([
  [30, 0.3],
  [60, 0.4],
  [90, 0.4],
  [120, 0.8],
])("a turn of %i° in %f s overshoots by under 3°", (degrees, seconds) => {
  // The minimum-jerk profile of Flash and Hogan (1985).
  const turn = (time) => {
    const fraction = Math.min(1, Math.max(0, (time - 1) / seconds));
    return degrees * fraction ** 3 * (10 - 15 * fraction + 6 * fraction ** 2);
  };
  const over = Math.max(...heard(turn, true).map(({ yaw }) => yaw)) - degrees;
  expect(over).toBeLessThan(3);
});

test("a jump is not carried on", () => {
  expect(Math.max(...heard((time) => (time > 1 ? 90 : 0), true).map(({ yaw }) => yaw))).toBeCloseTo(90, 6);
});
