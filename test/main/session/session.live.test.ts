import { readdirSync, rmSync, truncateSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { anglesOfPose, poseFromAngles } from "../../../ambisonics/rotation/pose.ts";
import { THESIS_EQ } from "../../../eq/presets.ts";
import { Movement } from "../../../main/session/playback/movement.ts";
import { ffmpeg, loudnessOf, readWav, scratch } from "../../support/files.ts";
import { openSession, soundCard } from "../../support/live.ts";
import { needing } from "../../support/needs.ts";
import { sleep } from "../../support/rig/wait.ts";
import { wavBytes } from "../../support/rig/wav.ts";
import { firstOrder, noise, RATE } from "../../support/signals.ts";

const withSound = needing("sound");
const from = (azimuth, seconds) => firstOrder(noise(seconds * RATE), azimuth);

withSound("a playlist plays on through another order and rate, past a file that has gone", async () => {
  const { balance } = await soundCard();
  const file = scratch();
  const { session, notices } = await openSession();
  const second = wavBytes([...from(-90, 30), ...new Array(5).fill(new Float32Array(30 * RATE))], 44_100);
  await session.run({
    type: "open",
    paths: [file("1.wav", from(90, 0.5)), file("gone.wav", from(0, 1)), file("bad.wav", "?"), file("2.wav", second)],
    play: false,
  });
  expect(session.state.playlist).toEqual(["1.wav", "gone.wav", "2.wav"].map((name) => file(name)));
  rmSync(file("gone.wav"));
  await session.run({ type: "play" });
  await expect.poll(balance).toBeLessThan(-3);
  expect(session.state).toMatchObject({ recording: { name: "2.wav", order: 2 }, stream: { sampleRate: 48_000 } });
  expect(notices()).toMatch(/bad.wav[\s\S]*gone.wav: there is no such file/);
});

withSound("at its end a recording rewinds, and plays again", async () => {
  await soundCard();
  const { session, live } = await openSession();
  await session.run({ type: "open", paths: [scratch()("a.wav", from(0, 0.6))], play: false });
  for (const _ of [1, 2]) {
    await session.run({ type: "play" });
    await expect.poll(() => live().seconds).toBeGreaterThan(0.2);
    await expect.poll(() => [session.state.playing, live().seconds]).toEqual([false, 0]);
  }
});

withSound("the block size changes while playing, and a device that fails leaves the old one playing", async () => {
  const { level } = await soundCard();
  const { session, live } = await openSession();
  await session.run({ type: "open", paths: [scratch()("a.wav", from(0, 40))], play: true });
  await session.run({ type: "seek", seconds: 10 });
  await session.run({ type: "setOutput", blockSize: 512 });
  await expect(session.run({ type: "setOutput", device: "Absent" })).rejects.toThrow(/"Absent": it was not found/);
  expect(session.state).toMatchObject({ playing: true, device: null, stream: { blockSize: 512 } });
  await expect.poll(level).toBeGreaterThan(-40);
  expect(live().seconds).toBeGreaterThan(10);
});

withSound("with no device, or after losing it or the file, the session says so and lives on", async () => {
  const { headphones, level } = await soundCard();
  const path = scratch()("a.wav", from(0, 40));
  const { session, notices } = await openSession();
  await session.run({ type: "open", paths: [path], play: true });
  await headphones.unplug();
  await expect.poll(notices).toMatch(/it was lost/);
  expect(session.state.playing).toBe(false);
  await expect(session.run({ type: "play" })).rejects.toThrow(/Sound (output|device)/);
  await headphones.plugIn();
  await session.run({ type: "play" });
  await expect.poll(level).toBeGreaterThan(-40);
  truncateSync(path, 1000);
  await expect.poll(notices).toMatch(/a.wav: it got shorter/);
  vi.unstubAllEnvs();
});

needing("sound", "ffmpeg")(
  "A and B are as loud as each other, by FFmpeg's meter, though one has 20 dB of bass boost",
  async () => {
    const { hear } = await soundCard();
    const file = scratch();
    const channels = [1, 2, 3, 4].map(
      (seed) => `anoisesrc=color=pink:seed=${seed}:d=2:a=${seed === 1 ? 0.1 : 0.1 / Math.sqrt(3)}[c${seed}]`,
    );
    ffmpeg(
      "-filter_complex",
      `${channels.join(";")};[c1][c2][c3][c4]amerge=inputs=4`,
      "-c:a",
      "pcm_f32le",
      file("diffuse.wav"),
    );
    const { session } = await openSession({ settings: { looping: true, blockSize: 1024 } });
    await session.run({ type: "open", paths: [file("diffuse.wav")], play: true });
    await session.run({ type: "setEq", eq: { ...THESIS_EQ, autoHeadroom: false } });
    await session.run({ type: "setDecoding", decoding: { decoder: "speakers", hrtfEq: "none" } });
    const loudness = [];
    for (const slot of ["a", "b"]) {
      await session.run({ type: "selectSetup", slot });
      await sleep(500);
      loudness.push(loudnessOf(file("heard.wav", await hear(2))));
    }
    expect(loudness[0]).toBeGreaterThan(-50);
    expect(Math.abs(loudness[0] - loudness[1])).toBeLessThan(0.5);
  },
);

test("a cancelled export leaves no file, and the next one works", async () => {
  const file = scratch();
  const { session, notices } = await openSession();
  await session.run({ type: "open", paths: [file("a.wav", from(0, 20))], play: false });
  const command = { type: "export", path: file("ears.wav"), replace: false, head: "ahead", encoding: "float32" };
  const cancelled = session.run(command);
  await expect.poll(() => readdirSync(file()).length, { interval: 2 }).toBe(2);
  await session.run({ type: "cancelExport" });
  await cancelled;
  expect([readdirSync(file()), notices(), session.state.exporting]).toEqual([["a.wav"], "", null]);
  await expect(session.run({ ...command, head: "recorded" })).rejects.toThrow(/no head movement/);
  await session.run(command);
  expect(readWav(file("ears.wav")).planes[0].length).toBeGreaterThan(20 * RATE);
});

test("the waveform shows where the sound is", async () => {
  const { session } = await openSession();
  await session.run({
    type: "open",
    paths: [scratch()("a.wav", firstOrder(new Float32Array(RATE).fill(0.5, RATE / 2), 0))],
    play: false,
  });
  await expect.poll(() => session.state.waveform?.peaks.indexOf(0.5) / session.state.waveform?.peaks.length).toBe(0.5);
});

test("a stretch that is played again replaces its movement, and an unplayed one holds still", () => {
  const movement = new Movement();
  const play = (start, end, yaw) => {
    for (let tenth = 10 * start; tenth <= 10 * end; tenth++)
      movement.add(tenth / 10 + yaw / 1e4, poseFromAngles({ yaw }));
  };
  play(0, 2, 10);
  play(5, 6, 30);
  play(1, 2, 20);
  const yawAt = (seconds) =>
    Math.round(anglesOfPose(movement.track().findLast((entry) => entry.seconds <= seconds).pose).yaw);
  expect([0.5, 1.5, 4.9, 5.5].map(yawAt)).toEqual([10, 20, 20, 30]);
  expect(movement.seconds).toBeCloseTo(3, 2);
});

needing("sound", "ffmpeg")(
  "a compressed file with head-locked stereo plays, seeks and loops; an imported FIR is heard, and bypassed",
  async () => {
    const { balance } = await soundCard();
    const file = scratch();
    const silence = new Float32Array(8 * RATE);
    const [early, late] = [noise(8 * RATE).fill(0, 5 * RATE), noise(8 * RATE).fill(0, 0, 5 * RATE)];
    ffmpeg(
      "-i",
      file("in.wav", [silence, silence, silence, silence, early.map((sample, i) => sample + late[i]), late]),
      file("a.flac"),
    );
    const { session } = await openSession();
    await session.run({ type: "open", paths: [file("a.flac")], play: true });
    await expect.poll(balance).toBeGreaterThan(40);
    await session.run({ type: "setLoopRegion", region: { start: 6, end: 7 } });
    await expect.poll(balance).toBeCloseTo(0, 1);
    await session.run({
      type: "open",
      paths: [file("fir.wav", [Float32Array.of(1, 0), Float32Array.of(0.5, 0)])],
      play: true,
    });
    await expect.poll(balance).toBeCloseTo(6, 1);
    await session.run({ type: "setEq", eq: { bypass: true } });
    await expect.poll(balance).toBeCloseTo(0, 1);
  },
);
