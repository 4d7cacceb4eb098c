import { expect } from "vitest";
import { expectRefusal, ffmpeg, periphon, readWav, scratch } from "../support/files.ts";
import { alignedTo, recordWhile, running, serialPort, soundCard, withoutUnderrun } from "../support/live.ts";
import { needing, shared } from "../support/needs.ts";
import { razorLine } from "../support/rig/virtual-port.ts";
import { wavBytes } from "../support/rig/wav.ts";
import {
  errorDb,
  firstOrder,
  joined,
  longestSilence,
  noise,
  padded,
  RATE,
  roughness,
  tone,
} from "../support/signals.ts";

const test = needing("sound");

const heard = ({ env }, words) =>
  withoutUnderrun(async () => {
    const { ears, result } = await recordWhile(env, async () => {
      const play = running(["play", ...words, "--block", 512]);
      return { status: await play.exited, stderr: play.stderr };
    });
    return { ears, ...result, underruns: Number(/Stopped; (\d+)/.exec(result.stderr)?.[1] ?? 0) };
  });

function rendered(file, input, flags) {
  expect(periphon("render", input, file("ears.wav"), "--force", ...flags).status).toBe(0);
  return readWav(file("ears.wav")).planes;
}

test("with EQ, correction, shaping and volume, two tracks equal the rendering of both joined, from the first sample", async () => {
  const { headphones } = await soundCard();
  const file = scratch();
  const [a, b] = [firstOrder(noise(50_001, 1), 60, 20), firstOrder(noise(30_007, 2), -120)];
  const eq = file(
    "eq.txt",
    "Preamp: -9 dB\nFilter 1: ON PK Fc 3000 Hz Gain -8 dB Q 1\nGraphicEQ: 100 4; 1000 0; 8000 -6\n",
  );
  const flags = ["--eq", eq, "--rotate", 25, "--emphasis", 3, "--gain", -4];
  const expected = rendered(file, file("both.wav", joined(a, b)), flags);
  const { ears, status } = await heard(headphones, [file("a.wav", a), file("b.wav", b), ...flags]);
  const part = (planes, from, to) => planes.map((plane) => plane.subarray(from, to));
  for (const [from, to] of [
    [0, 240],
    [49_900, 50_300],
    [0, undefined],
  ])
    expect(errorDb(part(alignedTo(expected, ears), from, to), part(expected, from, to))).toBeLessThan(-60);
  expect(status).toBe(0);
});

needing(
  "sound",
  "socat",
  "shared",
)("a real recording, a SOFA set and a Razor at rest sound as render does", async () => {
  const { headphones } = await soundCard();
  const razor = (await serialPort()).stream(() => razorLine(71, 5, -9));
  const input = shared("data/recordings/ambix_4oa_eigenscape_beach.wav");
  const flags = ["--hrtf", shared("data/sofa/THK_KU100_HRIR_L2702.sofa"), "--order", 3, "--gain", 6];
  const expected = rendered(scratch(), input, flags);
  const { ears, stderr } = await heard(headphones, [input, ...flags, "--tracker", `razor:${razor.path}`]);
  expect(stderr).toMatch(/following the head/);
  expect(errorDb(alignedTo(expected, ears), expected)).toBeLessThan(-60);
});

test("a change of order and of rate makes no click, and under 50 ms of silence", async () => {
  const { headphones } = await soundCard();
  const file = scratch();
  // Each is cut off at a crest.
  const piece = (rate, channels) =>
    wavBytes(padded(firstOrder(tone(400, Math.round(0.500625 * rate), 0.2, rate), 0), channels), rate);
  const paths = [file("1.wav", piece(RATE, 4)), file("2.wav", piece(RATE, 16)), file("3.wav", piece(44_100, 4))];
  const { ears, stderr } = await heard(headphones, paths);
  const start = ears[0].findIndex((sample) => Math.abs(sample) > 1e-3);
  const left = ears[0].subarray(start + 2400, start + 1.45 * RATE);
  expect(roughness(left, 400)).toBeLessThan(1e-3);
  expect(longestSilence(left)).toBeLessThan(0.005 * RATE);
  expect(stderr).toMatch(/Playing on.*\n2.wav|2.wav: order 3[\s\S]*3.wav: order 1.*resampled from 44100 Hz/);
  expect(stderr.match(/Playing on/g)).toHaveLength(1);
});

test("a file may be named twice, a bad one is passed over with a failing exit, and --loop repeats the list", async () => {
  await soundCard();
  const file = scratch();
  const [a, b] = ["a.wav", "b.wav"].map((name) => file(name, firstOrder(noise(0.3 * RATE), 0)));
  const { status, stderr } = periphon("play", a, file("bad.wav", "?"), b, a);
  expect(stderr.match(/\w+(?=\.wav: order)/g)).toEqual(["a", "b", "a"]);
  expect(stderr.match(/bad.wav: it is not an audio file/g)).toHaveLength(1);
  expect(status).toBe(1);
  const looping = running(["play", a, b, "--loop"]);
  await looping.says(/b.wav: order/, 3);
  looping.child.stdin.write("q");
  expect(await looping.exited).toBe(0);
});

test("a bad HRTF, or a shape that the order cannot take, is refused and nothing plays in its place", async () => {
  await soundCard();
  const file = scratch();
  const third = file("third.wav", padded(firstOrder(noise(RATE), 0), 16));
  expectRefusal(periphon("play", third, "--hrtf", file("bad.sofa", "?")), /bad.sofa: it is not a SOFA file/);
  expectRefusal(periphon("play", third, "--dominance", 3), /Dominance: it has no exact form/);
});

needing("sound", "ffmpeg")("FLAC files join to the sample too", async () => {
  const { headphones } = await soundCard();
  const file = scratch();
  const pieces = [1, 2, 3].map((seed) => firstOrder(noise(30_000 + 7 * seed, seed, 0.1), 90 * seed));
  for (const [index, planes] of pieces.entries()) ffmpeg("-i", file(`${index}.wav`, planes), file(`${index}.flac`));
  const expected = rendered(file, file("all.wav", joined(...pieces)), []);
  const { ears } = await heard(
    headphones,
    pieces.map((_, index) => file(`${index}.flac`)),
  );
  expect(errorDb(alignedTo(expected, ears), expected)).toBeLessThan(-60);
});
