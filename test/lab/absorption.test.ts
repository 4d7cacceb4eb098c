import { expect, test } from "vitest";
import { exponentialSweep } from "../../dsp/spectral/sweep.ts";
import { reportJson, runTool } from "../../index.ts";
import { expectRefusal, periphon, scratch } from "../support/files.ts";
import { wavBytes } from "../support/rig/wav.ts";
import { noise, RATE } from "../support/signals.ts";
import { beforeSurface, miki } from "../support/surface.ts";

const DISTANCES = { sourceDistance: 1, micDistance: 0.1 };
const FLAGS = ["--source-distance", 1, "--mic-distance", 0.1];
const SWEEP = exponentialSweep(RATE, 0.5);

const noisy = (planes, level, seed) =>
  planes.map((plane, channel) => noise(plane.length, seed + channel, level).map((sample, i) => sample + plane[i]));

async function measured(options, values = {}, noiseLevel = 0) {
  const file = scratch();
  const [free, sample] = [null, miki].map((surface, index) =>
    file(`${index}.wav`, noisy(beforeSurface(surface, options), noiseLevel, 10 * index)),
  );
  return reportJson(
    await runTool("absorption", {
      free,
      sample,
      ...DISTANCES,
      ...values,
      sweep: options.played === SWEEP ? file("sweep.wav", [SWEEP]) : undefined,
    }),
  );
}

function worstError({ bands }, low, high) {
  const inRange = bands.filter(({ hz }) => hz >= low && hz <= high);
  expect(inRange.filter(({ reliable }) => !reliable)).toEqual([]);
  return Math.max(...inRange.map(({ hz, alpha }) => Math.abs(alpha - (1 - miki(hz).abs() ** 2))));
}

test("a Miki layer is recovered within 0.03, in B-format and in A-format, and better in the near-field form", async () => {
  const result = await measured({});
  const errors = [
    result,
    await measured({ aFormat: true }, { mic: "tetra" }),
    await measured({}, { form: "plane-wave" }),
  ].map((each) => worstError(each, 250, 4000));
  expect(errors[0]).toBeLessThan(0.03);
  expect(errors[1]).toBeLessThan(0.03);
  expect(errors[2]).toBeGreaterThan(2 * errors[0]);
  const line = result.narrow.find(({ hz }) => hz > 1000);
  const impedance = miki(line.hz).add(1).div(miki(line.hz).neg().add(1));
  expect(miki(line.hz).sub(line.reflectionRe, line.reflectionIm).abs()).toBeLessThan(0.01);
  expect(impedance.sub(line.impedanceRe, line.impedanceIm).abs()).toBeLessThan(0.02);
}, 60_000);

test("with a sweep, noise and a side wall, it is within 0.08 from 400 Hz, and lower bands are marked", async () => {
  const result = await measured({ wall: true, played: SWEEP }, {}, 0.01);
  expect(worstError(result, 400, 8000)).toBeLessThan(0.08);
  // The wall's path is 2.04 m longer.
  expect(result.windowMs).toBeLessThan(5.95);
  expect(result.bands.find(({ hz }) => hz === 160)).toMatchObject({ reliable: false, reason: "below the window" });
}, 60_000);

test("bands that drown in noise are marked, and noise itself serves as a signal", async () => {
  const { bands } = await measured({}, {}, 0.002);
  expect(bands.filter(({ reason }) => reason === "too little signal").length).toBeGreaterThan(10);
  const steady = await measured({ played: noise(60_000) });
  expect(worstError(steady, 250, 4000)).toBeLessThan(0.03);
  expect(steady.warnings.join()).toMatch(/not windowed out/);
}, 60_000);

test("the thesis's simulation returns |R| at any distance, and his uneven gains ripple", async () => {
  const predicted = async (values) =>
    reportJson(await runTool("predict-absorption", { ...DISTANCES, form: "plane-wave", ...values })).narrow.map(
      ({ reflection }) => reflection,
    );
  for (const micDistance of [0.01, 0.05, 0.1, 0.3])
    for (const value of await predicted({ micDistance })) expect(value).toBeCloseTo(Math.hypot(0.3, 0.3), 4);
  const uneven = (await predicted({ gains: [0.99, 1.02, 1.1, 0.98] }))
    .slice(0, 340)
    .map((value) => value - Math.hypot(0.3, 0.3));
  // One crest for every c / 2h = 1715 Hz, up to 8.2 kHz.
  expect(uneven.filter((value, i) => value > uneven[i - 1] && value > uneven[i + 1])).toHaveLength(5);
  expect(Math.max(...uneven.map(Math.abs))).toBeGreaterThan(0.005);
}, 60_000);

test("the command prints bands, and names a wrong orientation, geometry or pair", () => {
  const file = scratch();
  const [free, sample] = [null, miki].map((surface) => beforeSurface(surface));
  const [a, b] = [file("free.wav", free), file("sample.wav", sample)];
  const { bands } = JSON.parse(periphon("absorption", a, b, ...FLAGS, "--json").stdout);
  expect(bands.find(({ hz }) => hz === 1000)).toMatchObject({
    alpha: expect.closeTo(1 - miki(1000).abs() ** 2, 1.5),
    reliable: true,
  });
  const [w, y, z, x] = free;
  expectRefusal(
    periphon("absorption", file("side.wav", [w, x, z, y]), b, ...FLAGS),
    /side\.wav.*orientation.*azimuth -90°/,
  );
  expectRefusal(periphon("absorption", b, a, ...FLAGS), /sample\.wav.*free-field recording first/);
  expectRefusal(periphon("absorption", a, file("slow.wav", wavBytes(sample, 44_100)), ...FLAGS), /rates differ/);
  expectRefusal(
    periphon("absorption", a, b, "--source-distance", 0.2, "--mic-distance", 0.5),
    /not behind the microphone/,
  );
  expectRefusal(periphon("absorption", a, b, ...FLAGS, "--window", 0), /from 1 to 200/);
}, 60_000);
