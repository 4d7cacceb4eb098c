import { partitionFilters } from "../../dsp/convolution/filter-matrix.ts";
import { configureEngine, SLOW_STEPS } from "../../engine/configure.ts";
import { Engine } from "../../engine/engine.ts";
import { QueueFeeder } from "../../engine/feeders/queue-feeder.ts";
import { LiveEngine } from "../../engine/live/live-engine.ts";
import { LiveMemory, ringSizeFor } from "../../engine/live/live-memory.ts";
import { StatusReader } from "../../engine/live/status.ts";
import { picking } from "./rendering.ts";
import { RATE } from "./signals.ts";

/** A configuration for each of these channel counts, with filters that pass W to the left ear and Y to the right. */
export function passingConfig(channelCounts = [4], settings = {}) {
  const [design, ...others] = channelCounts.map((channels) => picking(channels, 0, 1));
  const upcoming = others.map((other) => ({ design: other }));
  // The real step would scale them to unit loudness.
  const steps = { ...SLOW_STEPS, filters: (matrix, _headLocked, { blockSize }) => partitionFilters(matrix, blockSize) };
  return configureEngine({ sampleRate: RATE, limiter: "follow-gain", design, upcoming, ...settings }, steps);
}

let lastId = 0;

/** A queue's item whose samples are in memory. */
export const item = (planes, sampleRate = RATE) => ({
  id: ++lastId,
  planes,
  sampleRate,
  channels: planes.length,
  frames: planes[0].length,
});

const sourceOf = async ({ planes, broken, ...format }) => ({
  ...format,
  async read(start, target) {
    if (start >= broken) throw new Error("The disk has gone");
    for (const [channel, plane] of target.entries())
      plane.fill(0).set(planes[channel].subarray(start, start + plane.length));
  },
  close: async () => {},
});

/** The way from a queue to the device as the sound process joins it up, without the device. */
export async function liveRig(config) {
  const { sampleRate, blockSize } = config;
  const memory = new LiveMemory({ size: ringSizeFor(sampleRate, blockSize) });
  const failures = [];
  const feeder = new QueueFeeder(memory, sampleRate, { open: sourceOf, failed: ({ id }) => failures.push(id) });
  const engine = await Engine.create(config, { realTime: true });
  const live = new LiveEngine(engine, memory, 0.016);
  const reader = new StatusReader(memory, sampleRate);
  const heard = [[], []];
  const now = () => heard[0].length / sampleRate;
  /** Plays on, and returns each ear's whole past without the engine's delay. */
  const play = async (blocks, diskWorks = true) => {
    for (let block = 0; block < blocks; block++) {
      if (diskWorks) await feeder.fill();
      for (const [ear, samples] of live.render(now()).entries()) heard[ear].push(...samples);
    }
    return heard.map((ear) => Float32Array.from(ear.slice(engine.delayFrames)));
  };
  live.setPlaying(true);
  return { memory, feeder, engine, live, failures, play, now, status: () => reader.read(0.025, () => null) };
}
