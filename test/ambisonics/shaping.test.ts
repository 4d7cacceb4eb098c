import { expect, test } from "vitest";
import { beamWeights, PLAIN_SHAPE, planeWaveGains, shapeMatrix } from "../../index.ts";
import { cosineBetween, unit } from "../support/capsules.ts";
import { expectRefusal, periphon, readWav, scratch } from "../support/files.ts";
import { fumaPatterns } from "../support/fuma.ts";
import { anyDirection, between, forAll } from "../support/property.ts";
import { errorDb, firstOrder, noise, RADIANS, scaledCopies } from "../support/signals.ts";

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const shaped = (order, changes, from) =>
  shapeMatrix(order, { ...PLAIN_SHAPE, ...changes }).map((row) => dot(row, planeWaveGains(order, from)));
const expectSame = (actual, expected) => {
  for (const [i, value] of expected.entries()) expect(actual[i]).toBeCloseTo(value, 9);
};

test("inversion and end-fire are Cotterell's (6.76) and (6.75), with their errata", () =>
  forAll([anyDirection], (from) => {
    const [w, y, z, x, v, t, r, s, u] = planeWaveGains(2, from);
    expectSame(shaped(2, { position: "inverted" }, from), [w, -y, -z, x, -v, t, r, -s, u]);
    expectSame(shaped(2, { position: "endfire" }, from).slice(0, 6), [w, y, -x, z, t, -v]);
  }));

test("rotating and mirroring move a source at any order", () =>
  forAll(
    [anyDirection, between(-180, 180)],
    (from, rotate) => {
      expectSame(
        shaped(5, { mirror: "left-right", rotate }, from),
        planeWaveGains(5, { ...from, azimuth: rotate - from.azimuth }),
      );
      expectSame(
        shaped(3, { tilt: rotate / 2 }, { azimuth: 0, elevation: 0 }),
        planeWaveGains(3, { azimuth: 0, elevation: rotate / 2 }),
      );
    },
    15,
  ));

test("dominance keeps a plane wave a plane wave, with Gerzon's gain, and is refused above first order", async () => {
  await forAll([anyDirection, anyDirection, between(-12, 12)], (from, focus, dominanceDb) => {
    const [w, ...velocity] = shaped(1, { dominanceDb, focus }, from);
    const lambda = 10 ** (dominanceDb / 20);
    expect(Math.hypot(...velocity)).toBeCloseTo(w, 9);
    expect(w).toBeCloseTo((lambda + 1 / lambda + (lambda - 1 / lambda) * cosineBetween(from, focus)) / 2, 9);
  });
  expect(() => shapeMatrix(2, { ...PLAIN_SHAPE, dominanceDb: 3 })).toThrow(/no exact form.*emphasis/);
});

test("emphasis scales the orders under the highest, and moves nothing", () =>
  forAll(
    [anyDirection],
    (from) => {
      const gain = 1.25 + 0.75 * cosineBetween(from, { azimuth: 0, elevation: 0 });
      expectSame(
        shaped(4, { emphasisDb: 20 * Math.log10(2) }, from),
        planeWaveGains(3, from).map((value) => gain * value),
      );
    },
    15,
  ));

test("beams have their textbook patterns", () =>
  forAll([anyDirection, anyDirection], (aim, from) => {
    const heard = (order, pattern) => dot(beamWeights(order, { ...aim, pattern })[0], planeWaveGains(order, from));
    const cosine = cosineBetween(aim, from);
    expect(heard(5, "cardioid")).toBeCloseTo(((1 + cosine) / 2) ** 5, 9);
    expect(heard(1, "hypercardioid")).toBeCloseTo(0.25 + 0.75 * cosine, 9);
    expect(heard(1, "max-re")).toBeCloseTo(0.366 + 0.634 * cosine, 2);
    expect(heard(3, [0, 1])).toBeCloseTo(cosine, 9);
  }));

test("beam writes a Blumlein pair, of the shaped field", () => {
  const file = scratch();
  const signal = noise(3000);
  const input = file("in_ambix.wav", firstOrder(signal, 10));
  expect(periphon("beam", input, file("pair.wav"), "--weights", "0,1", "--pair", 90, "--rotate", 20).status).toBe(0);
  expect(
    errorDb(readWav(file("pair.wav")).planes, scaledCopies(signal, [Math.cos(15 * RADIANS), Math.cos(75 * RADIANS)])),
  ).toBeLessThan(-120);
  expectRefusal(periphon("beam", input, file("no.wav"), "--order", 3), /order 3.*order 1/);
});

test("zheh-format converts both ways, and plays", () => {
  const file = scratch();
  const signal = noise(3000);
  const from = { azimuth: 50, elevation: -25 };
  const [x, y, z] = unit(from);
  // Cotterell (7.1), scaled as his (7.2) takes it.
  const zheh = scaledCopies(signal, [Math.SQRT1_2, x, y, z, x * x, 2 * x * y, y * y, 2 * x * z, 2 * y * z, z * z]);
  const fuma = scaledCopies(signal, [...Object.values(fumaPatterns(from)).slice(0, 9), x * x]);
  const convert = (planes, format, to) => {
    const { stderr, status } = periphon(
      "convert",
      file("in.wav", planes),
      file("out.wav"),
      "--format",
      format,
      "--to",
      to,
      "--force",
    );
    expect(status, stderr).toBe(0);
    return readWav(file("out.wav")).planes;
  };
  expect(errorDb(convert(zheh, "zheh", "fuma-b"), fuma)).toBeLessThan(-120);
  expect(errorDb(convert(fuma, "fuma-b", "zheh"), zheh)).toBeLessThan(-120);
  expect(errorDb(convert(fuma.slice(0, 9), "fuma", "zheh"), zheh)).toBeLessThan(-120);
  const ears = (planes, format) => {
    periphon("render", file("in.wav", planes), file("ears.wav"), "--format", format, "--force");
    return readWav(file("ears.wav")).planes;
  };
  expect(errorDb(ears(zheh, "zheh"), ears(fuma.slice(0, 9), "fuma"))).toBeLessThan(-100);
}, 60_000);
