import { expect, test } from "vitest";
import { seededRandom } from "../../core/numbers.ts";
import { InputFeeder } from "../../engine/feeders/input-feeder.ts";
import { LossDetector } from "../../engine/feeders/loss-detector.ts";
import { BlockRing, FLAG } from "../../engine/live/block-ring.ts";
import { LiveMemory, ringSizeFor } from "../../engine/live/live-memory.ts";
import { Recorder } from "../../media/containers/recorder.ts";
import { readWav, scratch } from "../support/files.ts";
import { noise, RATE } from "../support/signals.ts";

test("each gap that the capture reports is a splice at its own time in the take", async () => {
  const path = scratch()("take.wav");
  const said = [];
  const input = { sampleRate: RATE, rawChannels: 4, order: 1 };
  const recorder = await Recorder.start({ takes: [{ path, raw: true }] }, input, (_, text) => said.push(text));
  const captured = new BlockRing({ channels: 4, blockSize: 480, slots: 256 });
  const tap = { block: (raw, field) => recorder.add(raw, field), gap: () => recorder.noteGap() };
  const feeder = new InputFeeder(captured, new LiveMemory({ size: ringSizeFor(RATE, 480) }), RATE, tap);
  feeder.cue({ id: 1, channels: 4, convert() {} });
  const planes = [1, 2, 3, 4].map((seed) => noise(480, seed));
  for (let block = 0; block < 200; block++)
    captured.write({ planes, flags: [25, 150].includes(block) ? FLAG.followsGap : 0 });
  await feeder.fill();
  await recorder.stop();
  expect(said.map((text) => /splice at (\S+)\./.exec(text)[1])).toEqual(["0:00.250", "0:01.500"]);
  expect(readWav(path).planes[3].subarray(-480)).toEqual(planes[3]);
});

/** A minute of an input that runs 300 ppm slow and comes in bursts of up to 90 ms. From 20 s on, it stalls for 3 s. */
function lossesWith(lostSeconds) {
  const detector = new LossDetector(RATE);
  const random = seededRandom(4);
  const losses = [];
  for (let [time, frames, nextBurst] = [0, 0, 0]; time < 60; time += 0.005) {
    if (time >= nextBurst && (time < 20 || time > 23)) {
      // A backlog is worked off at five times real time.
      frames = Math.min(frames + 0.45 * RATE, Math.floor(0.9997 * RATE * (time - (time > 23 ? lostSeconds : 0))));
      nextBurst = time + 0.09 * random();
    }
    losses.push(detector.check(frames, time));
  }
  return losses.filter(Boolean);
}

test("bursts, drift and a stall that is made up for are no loss", () => {
  expect(lossesWith(0)).toEqual([]);
});

test.each([0.08, 1.5])("%f s that never come are found once, with where they are missing", (seconds) => {
  const [loss, ...others] = lossesWith(seconds);
  expect([loss.seconds, others]).toEqual([expect.closeTo(seconds, 1), []]);
  expect(loss.from / RATE).toBeCloseTo(19.95, 0);
  expect(loss.to / RATE).toBeGreaterThan(23 - seconds);
  expect(loss.to / RATE).toBeLessThan(25);
});
