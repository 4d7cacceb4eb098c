import fc from "fast-check";
import { expect, test } from "vitest";
import { logSpaced } from "../../core/numbers.ts";
import { BAND_TYPES, bandsResponseDb, cascadeOf, headroomDb } from "../../eq/bands.ts";
import { fitBands } from "../../eq/fit.ts";
import { THESIS_EQ } from "../../eq/presets.ts";
import { readWav, run, scratch } from "../support/files.ts";
import { needing } from "../support/needs.ts";
import { between, forAll } from "../support/property.ts";
import { picking, renderPlanes } from "../support/rendering.ts";
import { errorDb, firstOrder, impulse, noise, RATE, responseAt } from "../support/signals.ts";

const filtered = (signal, bands, rate = RATE) =>
  renderPlanes(firstOrder(signal, 0), picking(4, 0, 0), { eq: cascadeOf({ preampDb: 0, bands }, rate) });

for (const [type, gainDb, effect] of [
  ["peak", 7, "equalizer 900 1.3q 7"],
  ["low-shelf", -5, "bass -5 900 1.3q"],
  ["high-shelf", 4, "treble 4 900 1.3q"],
  ["low-pass", 0, "lowpass 900 1.3q"],
  ["high-pass", 0, "highpass 900 1.3q"],
  ["band-pass", 0, "bandpass 900 1.3q"],
  ["notch", 0, "bandreject 900 1.3q"],
  ["all-pass", 0, "allpass 900 1.3q"],
]) {
  needing("sox")(`a ${type} band gives SoX's samples`, async () => {
    const file = scratch();
    const signal = noise(4096, 1, 0.1);
    run("sox", file("in.wav", [signal]), file("out.wav"), ...effect.split(" "));
    expect(
      errorDb(await filtered(signal, [{ type, frequency: 900, gainDb, q: 1.3 }]), readWav(file("out.wav")).planes),
    ).toBeLessThan(-100);
  });
}

test("the thesis preset is his shelf and five peaks, as analogue filters", async () => {
  const [response] = await filtered(impulse(16_384), THESIS_EQ.bands);
  const peaks = [
    [200, 200, 13],
    [400, 300, 2],
    [800, 460, 4],
    [1600, 1000, 3],
    [4000, 2000, -5],
  ];
  for (const f of [20, 100, 200, 400, 800, 1600, 4000]) {
    const shelf = 10 * Math.log10((f * f + (100 * 10 ** (16 / 20)) ** 2) / (f * f + 100 * 100));
    const expected = peaks.reduce((sum, [centre, width, gain]) => {
      const [detuning, damping] = [(centre * centre - f * f) ** 2, (width * f) ** 2];
      return (
        sum +
        Math.sign(gain) * 10 * Math.log10((detuning + damping * 10 ** (Math.abs(gain) / 10)) / (detuning + damping))
      );
    }, shelf);
    expect(Math.abs(responseAt(response, f).db - expected), `${f} Hz`).toBeLessThan(0.1);
  }
});

const anyBand = fc.record({
  type: fc.constantFrom(...BAND_TYPES),
  frequency: between(20, 30_000),
  gainDb: between(-24, 24),
  q: between(0.1, 20),
});

test("every band is stable at every rate, also past half of it", () =>
  forAll(
    [anyBand, fc.constantFrom(8000, 44_100, 192_000)],
    (band, rate) => {
      const [{ a1, a2 }] = cascadeOf({ preampDb: 0, bands: [band] }, rate).sections;
      expect(Math.abs(a2)).toBeLessThan(1);
      expect(Math.abs(a1)).toBeLessThan(1 + a2);
    },
    300,
  ));

test("headroom is the highest boost, however narrow, and never a gain", () => {
  expect(headroomDb([{ type: "peak", frequency: 3333, gainDb: 9, q: 60 }], RATE)).toBeCloseTo(-9, 6);
  expect(headroomDb([{ type: "peak", frequency: 3333, gainDb: -9, q: 1 }], RATE)).toBeCloseTo(0, 6);
});

test("fitting finds the bands behind a curve, and none behind a flat one", () => {
  const frequencies = logSpaced(40, 16_000, 100);
  const bump = (centre, octaves, f) => Math.exp(-((Math.log2(f / centre) / octaves) ** 2));
  const target = frequencies.map((f) => 8 / (1 + (f / 120) ** 2) - 6 * bump(2500, 0.6, f) + 4 * bump(9000, 0.4, f));
  const fitted = bandsResponseDb(fitBands(frequencies, target), frequencies, RATE);
  expect(Math.max(...fitted.map((gain, i) => Math.abs(gain - target[i])))).toBeLessThan(1);
  expect(
    fitBands(
      frequencies,
      frequencies.map(() => 0),
    ),
  ).toEqual([]);
});
