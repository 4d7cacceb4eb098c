import { expect, test } from "vitest";
import { poseFromAngles } from "../../ambisonics/rotation/pose.ts";
import { partitionFilters } from "../../dsp/convolution/filter-matrix.ts";
import { LIMITER_DELAY_FRAMES } from "../../dsp/filters/limiter.ts";
import { Feeder } from "../../engine/live/feeder.ts";
import { Playout } from "../../engine/live/playout.ts";
import { SharedState, VALUE } from "../../engine/live/shared-state.ts";
import { BinauralRenderer } from "../../engine/stages/binaural-renderer.ts";
import { chooseDevice } from "../../native-audio/device.ts";
import { picking } from "../support/rendering.ts";
import { firstOrder, noise, peak, RATE, roughness, tone } from "../support/signals.ts";

/** The way from a recording to the device, without the device. The left ear gets W, and the right ear Y. */
async function bench(signal) {
  const field = firstOrder(signal, 0);
  const source = {
    sampleRate: RATE,
    channels: 4,
    frames: signal.length,
    async read(start, planes) {
      for (const [channel, plane] of planes.entries())
        plane.fill(0).set(field[channel].subarray(start, start + plane.length));
    },
  };
  const shared = new SharedState({ shape: { channels: 4, blockSize: 128, slots: 128 } });
  const { values } = shared;
  values[VALUE.volume] = 1;
  values[VALUE.playing] = 1;
  const feeder = new Feeder(source, shared);
  feeder.seek(0);
  const renderer = await BinauralRenderer.create({
    sampleRate: RATE,
    filters: await partitionFilters(picking(4, 0, 1), 128),
  });
  const playout = new Playout(shared, renderer, RATE);
  const heard = [[], []];
  const output = new Float32Array(256);
  /** Plays on, and returns each ear's whole past without the limiter's delay. */
  const play = async (blocks, diskWorks = true) => {
    for (let block = 0; block < blocks; block++) {
      if (diskWorks) await feeder.fill();
      playout.next(output);
      for (const [i, sample] of output.entries()) heard[i % 2].push(sample);
    }
    return heard.map((ear) => Float32Array.from(ear.slice(LIMITER_DELAY_FRAMES)));
  };
  return { shared, values, feeder, play };
}

const worstDifference = (actual, expected) => peak(expected.map((sample, i) => sample - actual[i]));

test("a recording is played from its very first sample, and its end is announced", async () => {
  const signal = noise(5000);
  const { play, values } = await bench(signal);
  await play(30);
  expect(values[VALUE.endedEpoch]).toBe(0);
  const [left] = await play(30);
  expect(worstDifference(left, signal)).toBeLessThan(1e-6);
  expect([values[VALUE.endedEpoch], values[VALUE.lateBlocks]]).toEqual([1, 0]);
});

test("a whole recording loops with no sample lost or added", async () => {
  const signal = noise(1001);
  const { play, feeder } = await bench(signal);
  feeder.setLoop({ start: 0, end: 1 }, 0);
  const [left] = await play(100);
  expect(
    worstDifference(
      left,
      left.map((_, i) => signal[i % 1001]),
    ),
  ).toBeLessThan(1e-6);
});

test("a loop region repeats without a click, and turning it off plays on past its end", async () => {
  const { play, feeder, shared } = await bench(tone(440, RATE));
  const seconds = () => shared.heard.poll() && shared.heard.seconds;
  feeder.setLoop({ start: 0.1, end: 0.2137 }, 0);
  const [left] = await play(300);
  expect(roughness(left, 440)).toBeLessThan(0.003);
  const inLoop = seconds();
  expect(inLoop).toBeCloseTo(0.1 + ((0.8 - 0.1) % 0.1137), 3);
  feeder.setLoop(null, inLoop);
  await play(150);
  expect(seconds()).toBeCloseTo(inLoop + 0.4, 1);
});

test("pausing, resuming, seeking and the volume make no click", async () => {
  const { play, values, feeder, shared } = await bench(tone(440, 2 * RATE));
  await play(21);
  values[VALUE.playing] = 0;
  expect(peak((await play(20))[0].subarray(-1500))).toBe(0);
  values[VALUE.playing] = 1;
  await play(20);
  feeder.seek(1.5003);
  await play(20);
  shared.heard.poll();
  expect(shared.heard.seconds).toBeCloseTo(1.54, 1);
  values[VALUE.volume] = 0.1;
  const [left] = await play(100);
  expect(roughness(left, 440)).toBeLessThan(0.002);
  expect(peak(left.subarray(-500))).toBeCloseTo(0.025, 3);
  expect(values[VALUE.lateBlocks]).toBe(0);
});

test("a disk that stalls counts as late, and playing goes on after it", async () => {
  const { play, values } = await bench(tone(440, 2 * RATE));
  await play(1);
  await play(200, false);
  expect(values[VALUE.lateBlocks]).toBe(1);
  expect(peak((await play(20))[0].subarray(-500))).toBeCloseTo(0.25, 2);
});

test.each([
  [1, 10 ** (-1 / 20)],
  [0.01, 10 ** (-28 / 20)],
])("at a volume of %f, garbage in a file stays under %f", async (volume, ceiling) => {
  const signal = tone(440, RATE);
  signal.set(noise(3000, 1, 1e30), 20_000);
  signal.fill(Number.NaN, 21_000, 22_000);
  const { play, values } = await bench(signal);
  values[VALUE.volume] = volume;
  const late = (await play(300))[0].subarray(15_000);
  expect(late.every(Number.isFinite)).toBe(true);
  expect(peak(late)).toBeLessThanOrEqual(1.0001 * ceiling);
});

test("a pose in shared memory is heard within its interval", async () => {
  const signal = tone(440, RATE);
  const { play, shared } = await bench(signal);
  await play(10);
  shared.head.write(poseFromAngles({ yaw: -90 }), 0.02);
  const [, right] = await play(12);
  expect(peak(right.subarray(0, 1280))).toBeLessThan(1e-6);
  expect(worstDifference(right.subarray(2304), signal.subarray(2304, 2700))).toBeLessThan(1e-5);
});

test("a device is chosen by its name or a part of it, and never by guessing", () => {
  const devices = ["USB DAC", "USB DAC 2", "Speakers"].map((name, id) => ({ id, name, isDefault: id === 2 }));
  expect([null, "USB DAC", "dac 2"].map((name) => chooseDevice(devices, name).id)).toEqual([2, 0, 1]);
  expect(() => chooseDevice(devices, "usb")).toThrow(/several.*"USB DAC", "USB DAC 2"/);
  expect(() => chooseDevice(devices, "HDMI")).toThrow(/"HDMI": it was not found.*"Speakers"/);
  expect(() => chooseDevice([], null)).toThrow(/no sound device/);
});
