import { copyFileSync, linkSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { DEFAULT_HRTF_PATH } from "../../../index.ts";
import { CommandQueue } from "../../../main/session/command-queue.ts";
import { designEncoder } from "../../../microphone/encoder-design.ts";
import { readWav, scratch } from "../../support/files.ts";
import { openSession } from "../../support/live.ts";
import { forAll } from "../../support/property.ts";
import { sleep } from "../../support/rig/wait.ts";
import { firstOrder, levelDb, noise, RATE } from "../../support/signals.ts";

vi.mock("../../../microphone/encoder-design.ts", { spy: true });

const from = (azimuth, seconds) => firstOrder(noise(seconds * RATE), azimuth);

test("tasks that touch the same part run in order, one at a time, whether or not they fail", () =>
  forAll(
    [fc.array(fc.record({ parts: fc.subarray(["transport", "filters", "eq"]), ms: fc.nat(2), fails: fc.boolean() }))],
    async (tasks) => {
      const queue = new CommandQueue();
      const events = [];
      const run = async ({ ms, fails }, index) => {
        events.push(index);
        await sleep(ms);
        events.push(index);
        if (fails) throw new Error("Refused");
      };
      await Promise.allSettled(tasks.map((task, index) => queue.add(task.parts, () => run(task, index))));
      for (const part of ["transport", "filters", "eq"]) {
        const touching = [...tasks.keys()].filter((index) => tasks[index].parts.includes(part));
        expect(events.filter((index) => touching.includes(index))).toEqual(touching.flatMap((index) => [index, index]));
      }
    },
    30,
  ));

test("commands that are not awaited take effect in order", async () => {
  const file = scratch();
  const { session, live } = await openSession();
  const band = { type: "peak", frequency: 1000, gainDb: 3, q: 1 };
  await Promise.all(
    [
      { type: "open", paths: [file("1.wav", from(0, 1)), file("2.wav", from(0, 5))], play: false },
      { type: "skip", by: 1 },
      { type: "seek", seconds: 3 },
      { type: "setLoopRegion", region: { start: 2, end: 4 } },
      { type: "selectSetup", slot: "b" },
      { type: "setEq", eq: { bands: [band] } },
      { type: "savePreset", name: "Mine" },
    ].map((command) => session.run(command)),
  );
  expect(live().seconds).toBe(3);
  expect(session.state).toMatchObject({
    recording: { name: "2.wav" },
    loopRegion: { start: 2, end: 4 },
    setups: { a: { eq: { bands: [] } }, b: { eq: { bands: [band] } } },
    presets: [{ bands: [band] }],
  });
});

test("the volume, the EQ, a pause and the head do not wait for filters that are being designed", async () => {
  const file = scratch();
  vi.stubEnv("PERIPHON_CACHE_DIR", file("cache"));
  onTestFinished(() => vi.unstubAllEnvs());
  copyFileSync(DEFAULT_HRTF_PATH, file("mine.sofa"));
  const { session } = await openSession();
  await session.run({ type: "open", paths: [file("a.wav", from(0, 1))], play: false });
  const answered = [];
  const commands = [
    { type: "useHrtf", path: file("mine.sofa") },
    { type: "setVolume", decibels: -20 },
    { type: "setEq", eq: { preampDb: -3 } },
    { type: "pause" },
    { type: "turnHead", yaw: 10, pitch: 0, roll: 0 },
  ];
  await Promise.all(commands.map((command) => session.run(command).then(() => answered.push(command.type))));
  expect(answered.at(-1)).toBe("useHrtf");
  expect(session.state.setups.a).toMatchObject({ decoding: { hrtf: file("mine.sofa") }, eq: { preampDb: -3 } });
});

test("ten thousand files are listed with traffic that is linear, and the bad ones are named", async () => {
  const file = scratch();
  const first = file("0.wav", from(0, 0.001));
  const paths = Array.from({ length: 10_000 }, (_, index) => file(`${index}.wav`));
  for (const path of paths.slice(1)) linkSync(first, path);
  const { session, notices } = await openSession();
  let bytes = 0;
  session.subscribe((event) => {
    if (event.type === "state") bytes += JSON.stringify(event.patch).length;
  });
  const late = [file("bad.wav", "?"), file("eq.txt", "Preamp: -7 dB\nFilter 1: ON PK Fc 100 Hz Gain 2 dB Q 1\n")];
  await session.run({ type: "open", paths: [...paths, ...late], play: false });
  for (let skip = 0; skip < 20; skip++) await session.run({ type: "skip", by: 1 });
  expect(session.state.playlist).toEqual(paths);
  expect(session.state).toMatchObject({ recording: { name: "20.wav" }, setups: { a: { eq: { preampDb: -7 } } } });
  expect(notices()).toMatch(/bad.wav: it is not an audio file/);
  expect(bytes).toBeLessThan(3 * JSON.stringify(paths).length);
});

test("a correction that was edited and imported again is the one that is exported, and no export replaces it", async () => {
  const file = scratch();
  const { session } = await openSession();
  await session.run({ type: "open", paths: [file("a.wav", from(0, 0.2))], play: false });
  const command = { type: "export", path: file("ears.wav"), replace: true, head: "ahead", encoding: "float32" };
  const rightEarDb = async (gain) => {
    await session.run({ type: "importEq", path: file("fir.wav", [Float32Array.of(1, 0), Float32Array.of(gain, 0)]) });
    await session.run(command);
    return levelDb(readWav(file("ears.wav")).planes[1]);
  };
  expect((await rightEarDb(0.5)) - (await rightEarDb(0.05))).toBeCloseTo(20, 2);
  const bytes = readFileSync(file("fir.wav"));
  await expect(session.run({ ...command, path: file("fir.wav") })).rejects.toThrow(/also an input/);
  expect(readFileSync(file("fir.wav"))).toEqual(bytes);
});

test("raw capsules are opened and queued with no encoder designed on the thread that poses pass through", async () => {
  const file = scratch();
  const paths = [1, 2, 3, 4].map((take) => file(`take ${take}.wav`, new Array(32).fill(noise(480))));
  const { session } = await openSession({ settings: { mic: { model: "em32" } } });
  await session.run({ type: "open", paths: paths.slice(0, 2), play: false, raw: true, order: 1 });
  await session.run({ type: "enqueue", paths: paths.slice(2), raw: true });
  expect(session.state).toMatchObject({
    playlist: paths,
    recording: { info: { microphone: expect.stringMatching(/em32/i) } },
  });
  expect(designEncoder).not.toHaveBeenCalled();
});
