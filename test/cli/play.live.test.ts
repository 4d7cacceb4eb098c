import { expect, onTestFinished, test } from "vitest";
import { expectRefusal, periphon, scratch } from "../support/files.ts";
import { listeningTo, running, serialPort, soundCard, soundProcessesOf } from "../support/live.ts";
import { needing, shared } from "../support/needs.ts";
import { CLI, Running } from "../support/rig/child.ts";
import { razorLine } from "../support/rig/virtual-port.ts";
import { sleep, until } from "../support/rig/wait.ts";
import { wavBytes } from "../support/rig/wav.ts";
import { decibels, firstOrder, noise, peak, RATE, responseAt, tone } from "../support/signals.ts";

const frontalNoise = () => scratch()("front_ambix.wav", firstOrder(noise(RATE, 1, 0.1), 0));

needing(
  "sound",
  "socat",
  "shared",
)("a Razor turns right, and the sound in the headphones moves left", async () => {
  // The tool keeps its sound card for as long as its command runs: here, until its input is closed.
  const tool = new Running(shared("tools/null-headphones"), [
    "sh",
    "-c",
    'echo "$PULSE_SERVER $ALSA_CONFIG_PATH"; cat',
  ]);
  onTestFinished(async () => {
    tool.child.stdin.end();
    await tool.exited;
  });
  const [PULSE_SERVER, ALSA_CONFIG_PATH] = (await until(() => tool.stdout.trim())).split(" ");
  const { balance } = listeningTo({ PULSE_SERVER });
  const razor = (await serialPort()).stream(() => razorLine(133, 8, -20));
  const play = running(["play", frontalNoise(), "--loop", "--tracker", `razor:${razor.path}`], {
    PULSE_SERVER,
    ALSA_CONFIG_PATH,
  });
  await play.says(/following the head/);
  await play.says(/Playing on .* blocks of 128/);
  await expect.poll(async () => Math.abs(await balance())).toBeLessThan(1);

  razor.stream(() => razorLine(-137, 8, -20));
  await expect.poll(balance).toBeGreaterThan(6);

  await razor.unplug();
  await play.says(/unplugged/);
  expect(await balance()).toBeGreaterThan(6);
  await razor.plugIn();
  await play.says(/following the head/, 2);

  play.child.stdin.write("c");
  await expect.poll(async () => Math.abs(await balance())).toBeLessThan(1);
  play.child.stdin.write("q");
  expect(await play.exited).toBe(0);
  expect(play.stdout).toBe("");
});

needing("sound", "socat")("on a terminal, single keys pause and quit without Enter", async () => {
  const { level } = await soundCard();
  const terminal = new Running("socat", [
    "-",
    `exec:${process.execPath} ${CLI} play ${frontalNoise()} --loop,pty,setsid,ctty,stderr`,
  ]);
  onTestFinished(() => terminal.stop());
  await expect.poll(() => terminal.stdout).toMatch(/c recentres[\s\S]*Playing 0:0/);
  terminal.child.stdin.write(" ");
  await expect.poll(level).toBe(Number.NEGATIVE_INFINITY);
  terminal.child.stdin.write("\x03");
  await expect.poll(() => terminal.stdout).toMatch(/Stopped/);
});

needing("sound")("it plays to the end and exits, on the device and in the blocks that were asked for", async () => {
  await soundCard();
  const { status, stderr } = periphon("play", frontalNoise(), "--device", "puls", "--block", 64);
  expect(stderr).toMatch(/AmbiX, from the name\nPlaying on "pulse" at 48000 Hz in blocks of 64\nStopped; \d+ underrun/);
  expect(status).toBe(0);
});

needing("sound")("a rate that the device refuses is resampled, and the pitch is kept", async () => {
  const { hear } = await soundCard();
  const rate = 705_600;
  const play = running([
    "play",
    scratch()("fast.wav", wavBytes(firstOrder(tone(1000, rate / 2, 0.2, rate), 0), rate)),
    "--loop",
  ]);
  await play.says(/resampled from 705600 Hz/);
  const purity = async () => {
    const [left] = await hear(0.1);
    return responseAt(left, 1000).db - decibels((peak(left) * left.length * 0.5) ** 2);
  };
  await expect.poll(purity).toBeGreaterThan(-0.3);
});

needing("sound")("NaN and absurd levels never reach the device, and are reported", async () => {
  const { hear, level } = await soundCard();
  const signal = noise(RATE / 2, 1, 1000).fill(Number.NaN, 5000, 6000);
  const play = running(["play", scratch()("bad.wav", firstOrder(signal, 90)), "--loop"]);
  await play.says(/NaN or infinite/);
  await expect.poll(level).toBeGreaterThan(-30);
  const [left] = await hear(1);
  expect(left.every(Number.isFinite)).toBe(true);
  expect(peak(left)).toBeLessThan(0.892);
});

needing("sound")("blocks that miss the device are counted", async () => {
  await soundCard();
  const play = running(["play", frontalNoise(), "--loop"]);
  await play.says(/Playing on/);
  await sleep(500);
  process.kill(soundProcessesOf(play.child.pid)[0], "SIGSTOP");
  await sleep(300);
  process.kill(soundProcessesOf(play.child.pid)[0], "SIGCONT");
  await sleep(500);
  await play.stop("SIGINT");
  await play.says(/Stopped; [1-9]\d* underrun/);
});

needing("sound")("a lost device gives a message, and playing resumes when it is back", async () => {
  const { headphones, level } = await soundCard();
  const play = running(["play", frontalNoise(), "--loop"]);
  await play.says(/Playing on/);
  await headphones.unplug();
  await play.says(/"default": it was lost/);
  await headphones.plugIn();
  await play.says(/Playing on/, 2);
  await expect.poll(level).toBeGreaterThan(-40);
});

needing("sound")("no sound process outlives a player that was killed", async () => {
  const { level } = await soundCard();
  const play = running(["play", frontalNoise(), "--loop"]);
  await expect.poll(level).toBeGreaterThan(-40);
  await play.stop("SIGKILL");
  await expect.poll(level).toBe(Number.NEGATIVE_INFINITY);
});

needing("sound")("a missing device is named, with those that there are; devices lists them", async () => {
  await soundCard();
  expectRefusal(periphon("play", frontalNoise(), "--device", "Hi-fi"), /"Hi-fi": it was not found.*"pulse"/);
  expect(periphon("devices").stdout).toMatch(/"default" {2}ALSA.*default\nSound inputs/);
  expect(JSON.parse(periphon("devices", "--json").stdout)).toMatchObject({
    outputs: expect.arrayContaining([expect.objectContaining({ name: "pulse" })]),
    ports: expect.any(Array),
  });
});

test("a wrong tracker or block size is refused before anything plays", () => {
  expectRefusal(periphon("play", frontalNoise(), "--tracker", "COM3"), /Tracker "COM3".*razor:PORT.*opentrack/);
  expectRefusal(periphon("play", frontalNoise(), "--block", 100), /100 frames.*128/);
});
