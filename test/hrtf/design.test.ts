import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { toDirection, toVector } from "../../ambisonics/direction.ts";
import { evenPoints } from "../../ambisonics/grids.ts";
import { planeWaveGains } from "../../ambisonics/harmonics.ts";
import { partitionFilters } from "../../dsp/convolution/filter-matrix.ts";
import { cascadeOf } from "../../eq/bands.ts";
import { THESIS_EQ } from "../../eq/presets.ts";
import { DECODER_NAMES } from "../../hrtf/decoder-options.ts";
import { designFilters } from "../../hrtf/design.ts";
import { designGrid } from "../../hrtf/design-grid.ts";
import { loadSofa } from "../../hrtf/sofa/load.ts";
import { ffmpeg, loudnessOf, scratch } from "../support/files.ts";
import { needing, shared } from "../support/needs.ts";
import { earsFor, kemar, renderPlanes } from "../support/rendering.ts";
import {
  decibels,
  energy,
  errorDb,
  firstOrder,
  leftOverRightDb,
  peak,
  RATE,
  responseAt,
  roughness,
  tone,
} from "../support/signals.ts";
import { ringGrid, simpleHead, writeSofa } from "../support/sofa.ts";

const heard = (design, azimuth, elevation = 0) =>
  earsFor(design, planeWaveGains(Math.sqrt(design.filters.length) - 1, { azimuth, elevation }));

/** The level of a diffuse field over the third of an octave around `hertz`. */
function diffuseDb({ filters }, hertz) {
  const frequencies = [-2, -1, 0, 1, 2].map((step) => hertz * 2 ** (step / 15));
  const powers = filters.flatMap((ears, acn) =>
    ears.flatMap((ear) => frequencies.map((f) => responseAt(ear, f).power / (2 * Math.floor(Math.sqrt(acn)) + 1))),
  );
  return decibels(powers.reduce((sum, power) => sum + power) / 2 / frequencies.length);
}

describe.each(DECODER_NAMES)("the %s decoder with KEMAR", (decoder) => {
  test.each([1, 3, 7])("at order %i, a source on the left is louder and earlier on the left", async (order) => {
    const design = designFilters(await kemar(), { order, decoder, sampleRate: RATE });
    const ears = heard(design, 90);
    expect(leftOverRightDb(ears)).toBeGreaterThan(4);
    expect(leftOverRightDb(heard(design, -90))).toBeCloseTo(-leftOverRightDb(ears), 0);
    expect(Math.abs(leftOverRightDb(heard(design, 0)))).toBeLessThan(0.2);
    // Kuhn's low-frequency limit, 3 a / c, is 770 µs for a head of 8.75 cm.
    const [left, right] = ears.map((ear) => responseAt(ear, 300));
    const lead =
      Math.atan2(left.im * right.re - left.re * right.im, left.re * right.re + left.im * right.im) /
      (2 * Math.PI * 300);
    expect(Math.abs(lead - 770e-6)).toBeLessThan(130e-6);
  });

  test("the diffuse field is flat from 30 Hz to 16 kHz, though KEMAR has no bass", async () => {
    const design = designFilters(await kemar(), { order: 3, decoder, sampleRate: RATE });
    for (const hertz of [30, 63, 125, 250, 500, 1000, 2000, 4000, 8000, 14_000])
      expect(Math.abs(diffuseDb(design, hertz)), `${hertz} Hz`).toBeLessThan(1);
    const raw = designFilters(await kemar(), { order: 3, decoder, sampleRate: RATE, hrtfEq: "none" });
    expect(diffuseDb(raw, 2500) - diffuseDb(raw, 63)).toBeGreaterThan(25);
  });

  test.each([3, 7])("at order %i, the unmeasured cap below −40° is no louder than what was measured", async (order) => {
    const design = designFilters(await kemar(), { order, decoder, sampleRate: RATE });
    const levels = evenPoints(60)
      .map(toDirection)
      .map(({ azimuth, elevation }) => ({
        elevation,
        level: decibels(Math.max(...heard(design, azimuth, elevation).map(energy))),
      }));
    const loudest = (below) =>
      Math.max(...levels.filter(({ elevation }) => elevation < -45 === below).map(({ level }) => level));
    expect(loudest(true)).toBeLessThan(loudest(false) + 3);
  });
});

test("MagLS keeps the treble that least squares loses at first order", async () => {
  const set = await kemar();
  const errors = ["ls", "magls"].map((decoder) => {
    const design = designFilters(set, { order: 1, decoder, hrtfEq: "none" });
    const levels = set.measurements
      .filter((_, index) => index % 7 === 0)
      .map(({ direction, responses }) => {
        const [left] = earsFor(design, planeWaveGains(1, toDirection(direction)));
        const tilt = (response) => responseAt(response, 5000, 44_100).db - responseAt(response, 400, 44_100).db;
        return Math.abs(tilt(left) - tilt(responses[0]));
      });
    return levels.reduce((sum, level) => sum + level) / levels.length;
  });
  expect(errors[1]).toBeLessThan(3.5);
  expect(errors[0]).toBeGreaterThan(2 * errors[1]);
});

test("MagLS's treble arrives with its bass", async () => {
  const [[omni]] = designFilters(await kemar(), { order: 3, sampleRate: RATE }).filters;
  const delayIn = (frequencies) => {
    const turns = frequencies
      .map((f) => responseAt(omni, f).phase - responseAt(omni, f + 50).phase)
      .map((turn) => Math.atan2(Math.sin(turn), Math.cos(turn)));
    return turns.reduce((sum, turn) => sum + turn) / frequencies.length / (2 * Math.PI * 50);
  };
  const steps = (from, step) => Array.from({ length: 40 }, (_, i) => from + i * step);
  expect(Math.abs(delayIn(steps(3000, 300)) - delayIn(steps(200, 25)))).toBeLessThan(250e-6);
  expect(Math.abs(delayIn(steps(3000, 300)) - 0.0015)).toBeLessThan(250e-6);
});

test("a source at one of Schulze-Forster's four virtual loudspeakers is that loudspeaker's HRIR", async () => {
  const set = await kemar();
  const design = designFilters(set, {
    order: 1,
    decoder: "speakers",
    layout: "thesis",
    weighting: "basic",
    hrtfEq: "none",
  });
  const { responses } = set.measurements.find(({ direction }) =>
    direction.every((part, axis) => Math.abs(part - toVector({ azimuth: 45, elevation: 20 })[axis]) < 1e-6),
  );
  const ears = heard(design, 45, 20);
  const peakAt = (samples) => samples.findIndex((sample) => Math.abs(sample) === peak(samples));
  const [delay, gain] = [peakAt(ears[0]) - peakAt(responses[0]), peak(ears[0]) / peak(responses[0])];
  const expected = responses.map((response) => response.subarray(0, 380).map((tap) => gain * tap));
  expect(
    errorDb(
      ears.map((ear) => ear.subarray(delay)),
      expected,
    ),
  ).toBeLessThan(-80);
});

test("dual band is basic in the bass and max-rE in the treble", async () => {
  const set = await kemar();
  const ratio = (weighting, hertz) => {
    const { filters } = designFilters(set, {
      order: 1,
      decoder: "speakers",
      layout: "cube",
      weighting,
      hrtfEq: "none",
      sampleRate: RATE,
    });
    return responseAt(filters[1][0], hertz).db - responseAt(filters[0][0], hertz).db;
  };
  expect(ratio("max-re", 1000) - ratio("basic", 1000)).toBeCloseTo(20 * Math.log10(1 / Math.sqrt(3)), 1);
  expect(ratio("dual-band", 200)).toBeCloseTo(ratio("basic", 200), 0);
  expect(ratio("dual-band", 4000)).toBeCloseTo(ratio("max-re", 4000), 1);
});

test("too few loudspeakers for the order is said", async () => {
  expect(designFilters(await kemar(), { order: 3, decoder: "speakers", layout: "cube" }).notes).toEqual([
    expect.stringMatching(/8 loudspeakers carry order 1/),
  ]);
});

test("least squares recovers a head that is exactly of first order", async () => {
  const set = await loadSofa(
    await writeSofa(
      scratch()("head.sofa"),
      simpleHead(ringGrid(15, [-82, -67, -52, -37, -22, -7, 7, 22, 37, 52, 67, 82])),
    ),
  );
  const design = designFilters(set, { order: 2, decoder: "ls", hrtfEq: "none" });
  expect(leftOverRightDb(heard(design, 90))).toBeCloseTo(20 * Math.log10(1.6 / 0.4), 1);
  expect(leftOverRightDb(heard(design, -30))).toBeCloseTo(20 * Math.log10(0.7 / 1.3), 1);
});

test("a crowded region gets no more weight than its area", () => {
  const even = evenPoints(300);
  const crowded = [...even, ...evenPoints(3000).filter(([x]) => x > 0.5)];
  const capWeight = designGrid(crowded).reduce(
    (sum, { direction, weight }) => sum + (direction[0] > 0.5 ? weight : 0),
    0,
  );
  // By count, it would have 0.79. Its outermost points reach a little past its edge.
  expect(Math.abs(capWeight - 0.25)).toBeLessThan(0.03);
});

test("changing decoder, HRTF and EQ under a tone makes no click and no gap", async () => {
  const set = await kemar();
  const other = await loadSofa(await writeSofa(scratch()("head.sofa"), simpleHead(ringGrid(30), { rate: 96_000 })));
  const designs = [
    [set, "magls"],
    [set, "speakers"],
    [other, "ls"],
    [set, "ls"],
  ].map(([hrirs, decoder]) => designFilters(hrirs, { order: 1, decoder, sampleRate: RATE }));
  const all = await Promise.all(designs.map((design) => partitionFilters(design, 128)));
  const beforeBlock = (frame, renderer) => {
    if (frame % 6400 === 0 && all[frame / 6400]) renderer.setFilters(all[frame / 6400]);
    if (frame === 25_600) renderer.setEq(cascadeOf({ ...THESIS_EQ, preampDb: -8 }, RATE));
  };
  const [left] = (await renderPlanes(firstOrder(tone(440, 38_400), 40), designs[0], { beforeBlock })).map((ear) =>
    ear.subarray(1200),
  );
  expect(decibels((roughness(left, 440) / peak(left)) ** 2)).toBeLessThan(-60);
  const levelAt = (frame) => peak(left.subarray(frame - 1200, frame - 1080));
  for (let change = 6400; change <= 25_600; change += 6400) {
    const quieter = Math.min(levelAt(change - 200), levelAt(change + 6000));
    for (let frame = change; frame < change + 6000; frame += 120) expect(levelAt(frame)).toBeGreaterThan(0.7 * quieter);
  }
});

needing("shared", "ffmpeg")(
  "diffuse pink noise is as loud, by FFmpeg's BS.1770 meter, through any decoder and HRTF",
  async () => {
    const file = scratch();
    const field = [];
    for (let acn = 0; acn < 4; acn++) {
      ffmpeg(
        "-f",
        "lavfi",
        "-i",
        `anoisesrc=color=pink:seed=${acn + 1}:d=4:a=${acn === 0 ? 0.3 : 0.3 / Math.sqrt(3)}`,
        "-f",
        "f32le",
        file("pink.raw"),
      );
      field.push(new Float32Array(new Uint8Array(readFileSync(file("pink.raw"))).buffer));
    }
    const names = [
      "THK_KU100_HRIR_L2702",
      "ARI_dtf_nh2",
      "3DTI_IRC1008_256s_96000Hz",
      "THK_KU100_CIRC360_NF025",
      "3DTI_BRIR_small_44100Hz",
    ];
    const sets = [
      await kemar(),
      ...(await Promise.all(names.map((name) => loadSofa(shared(`data/sofa/${name}.sofa`))))),
    ];
    const loudness = [];
    for (const [index, set] of sets.entries()) {
      for (const options of [...DECODER_NAMES.map((decoder) => ({ decoder })), { hrtfEq: "none" }].filter(
        (_, i) => index < 2 || i % 3 === 0,
      )) {
        const ears = await renderPlanes(field, designFilters(set, { order: 1, sampleRate: RATE, ...options }));
        loudness.push(loudnessOf(file("ears.wav", ears)));
      }
    }
    expect(Math.max(...loudness) - Math.min(...loudness)).toBeLessThan(0.5);
  },
);

test("an order or decoder that does not exist is named", async () => {
  const set = await kemar();
  expect(() => designFilters(set, { order: 8 })).toThrow(/1 to 7, not 8/);
  expect(() => designFilters(set, { order: 1, decoder: "best" })).toThrow(/no decoder "best"/);
});
