import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { MIC_PRESETS, reportJson, reportSvg, runTool, tableCsv } from "../../index.ts";
import { gainsAt, planeWaveAt } from "../support/capsules.ts";
import { expectRefusal, periphon, readWav, scratch } from "../support/files.ts";
import { needing } from "../support/needs.ts";
import { convolve, errorDb, noise, responseAt } from "../support/signals.ts";

const result = async (tool, values = {}) => reportJson(await runTool(tool, values));

test("the tetrahedron's published gains and dips", async () => {
  const { summary, plainOmniDb, plainFigureDb } = await result("mic response", { correction: "none", speed: 340 });
  expect([plainOmniDb, plainFigureDb]).toEqual([expect.closeTo(6.02, 2), expect.closeTo(1.25, 2)]);
  expect(summary.slice(0, 2).map(({ dipHz }) => dipHz)).toEqual([
    expect.closeTo(10_020, -1.3),
    expect.closeTo(14_170, -1.3),
  ]);
});

test("at low frequency X is a figure of eight, in phase with W in front and against it behind", async () => {
  for (const { azimuth, db100 } of (await result("mic polar", { frequencies: [100] })).pattern)
    expect(10 ** (db100 / 20)).toBeCloseTo(Math.abs(Math.cos((azimuth * Math.PI) / 180)), 2);
  const phases = (await result("mic response", { azimuths: [0, 180] })).octaves
    .filter(({ hz }) => hz === 125)
    .map(({ phase }) => Math.abs(phase));
  expect(phases).toEqual([expect.closeTo(0, 0), expect.closeTo(180, 0)]);
});

test("the dodecahedron's unwanted harmonics are Cotterell's", async () => {
  const { channels } = await result("mic harmonics", { mic: "dodeca" });
  expect(channels.map(({ first }) => first)).toEqual([6, 5, 5, 5, 4, 4, 4, 4, 4]);
  expect(channels[4].unwanted).toMatch(/^4 6 /);
});

test("Monte Carlo is seeded, and gain errors add as theory says", async () => {
  const values = { gainError: 0.5, patternError: 0, radiusError: 0, positionError: 0, trials: 400 };
  const { octaves } = await result("mic tolerance", values);
  // W is half the sum of four cardioids, each with a mean square of 1/3.
  expect(octaves[0].errorDb0).toBeCloseTo(10 * Math.log10(((0.5 * Math.log(10)) / 20) ** 2 / 3), 0);
  expect((await result("mic tolerance", values)).octaves).toEqual(octaves);
  expect((await result("mic tolerance", { ...values, seed: 2 })).octaves).not.toEqual(octaves);
  for (const key of ["patternError", "radiusError", "positionError"])
    expect(
      (await result("mic tolerance", { ...values, trials: 5, gainError: 0, [key]: 0.1 })).octaves[4].errorDb1,
    ).toBeGreaterThan(-80);
});

needing("scipy")("simulated capsules agree with SciPy's rigid sphere", async () => {
  const out = scratch()("ir.wav");
  const from = { azimuth: 40, elevation: 15 };
  const { arrivalFrame } = await result("simulate", { out, mic: "em32", to: "capsules", ...from });
  const expected = gainsAt(planeWaveAt(MIC_PRESETS.get("em32"), from, [6000]), 6000);
  expect(arrivalFrame % 8).toBe(0);
  for (const [index, plane] of readWav(out).planes.entries())
    expect(responseAt(plane, 6000)).toMatchObject({
      re: expect.closeTo(expected[index].re, 3),
      im: expect.closeTo(expected[index].im, 3),
    });
});

test("a near source has the proximity effect, and a mono file is convolved with its response", async () => {
  const file = scratch();
  await runTool("simulate", { out: file("ir.wav"), distance: 0.5 });
  const { planes } = readWav(file("ir.wav"));
  const [w, , , x] = planes.map((plane) => responseAt(plane, 200).db);
  expect(w).toBeCloseTo(6.02, 0.7);
  expect(x - w).toBeCloseTo(10 * Math.log10(1 + (343 / (2 * Math.PI * 200 * 0.5)) ** 2), 0.7);
  const signal = noise(30_000);
  await runTool("simulate", { out: file("placed.wav"), distance: 0.5, signal: file("mono.wav", [signal]) });
  expect(errorDb(readWav(file("placed.wav")).planes, [convolve(signal, planes[0])])).toBeLessThan(-100);
  await expect(runTool("simulate", { out: file("no.wav"), mic: "dual32", distance: 0.1 })).rejects.toThrow(/too close/);
});

test("long work reports progress, and can be cancelled", async () => {
  const controller = new AbortController();
  await expect(
    runTool("mic tolerance", { trials: 100_000 }, { signal: controller.signal, onProgress: () => controller.abort() }),
  ).rejects.toThrow(/abort/i);
});

test("a command prints a table and writes CSV and SVG, in which a user's text stays text", async () => {
  const file = scratch();
  const { stdout } = periphon("array", "modes", "--csv", file("m.csv"), "--svg", file("m.svg"));
  expect(stdout).toMatch(/N +Open +Rigid +Intermediate\n +1 +0\.89/);
  expect(readFileSync(file("m.csv"), "utf8").split("\n")[1]).toMatch(/^1,0\.89/);
  expect(readFileSync(file("m.svg"), "utf8")).toMatch(/^<svg.*>kr<\/text>/);
  expectRefusal(periphon("mic", "polar", "--channel", 9), /no channel 9/);
  expect(reportSvg({ ...(await runTool("array modes", {})), title: "<script>&" })).not.toMatch(/<script/);
  expect(tableCsv({ columns: { a: "A" }, rows: [{ a: '=1,"2"' }] })).toBe(`"A"\n"'=1,""2"""\n`);
});
