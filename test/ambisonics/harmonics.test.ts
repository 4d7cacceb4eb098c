import { expect, test } from "vitest";
import { dot, toVector } from "../../ambisonics/direction.ts";
import { channelMap } from "../../ambisonics/formats/conventions.ts";
import { evenPoints, gaussGrid, nearestFinder } from "../../ambisonics/grids.ts";
import { planeWaveGains } from "../../ambisonics/harmonics.ts";
import { fumaPatterns } from "../support/fuma.ts";
import { anyDirection, forAll } from "../support/property.ts";

const { sqrt } = Math;

test("orders 0 to 3 match their closed forms", () =>
  forAll([anyDirection], (direction) => {
    const [x, y, z] = toVector(direction);
    const expected = [
      [1],
      [y, z, x],
      [sqrt(3) * x * y, sqrt(3) * y * z, (3 * z * z - 1) / 2, sqrt(3) * x * z, (sqrt(3) / 2) * (x * x - y * y)],
      [
        sqrt(5 / 8) * y * (3 * x * x - y * y),
        sqrt(15) * x * y * z,
        sqrt(3 / 8) * y * (5 * z * z - 1),
        (z * (5 * z * z - 3)) / 2,
      ],
      [sqrt(3 / 8) * x * (5 * z * z - 1), (sqrt(15) / 2) * z * (x * x - y * y), sqrt(5 / 8) * x * (x * x - 3 * y * y)],
    ].flat();
    expect([...planeWaveGains(3, direction)]).toEqual(expected.map((value) => expect.closeTo(value, 12)));
  }));

test("order 7 obeys the addition theorem, with P₇ written out", () =>
  forAll([anyDirection, anyDirection], (a, b) => {
    const c = dot(toVector(a), toVector(b));
    const [first, second] = [a, b].map((direction) => planeWaveGains(7, direction).slice(49));
    const sum = first.reduce((total, gain, m) => total + gain * second[m], 0);
    expect(sum).toBeCloseTo((429 * c ** 7 - 693 * c ** 5 + 315 * c ** 3 - 35 * c) / 16, 11);
  }));

test("all 64 harmonics are orthogonal, with SN3D's power 1 / (2n + 1)", () => {
  const grid = gaussGrid(7).map((point) => ({ weight: point.weight, gains: planeWaveGains(7, point) }));
  for (let a = 0; a < 64; a++) {
    for (let b = 0; b <= a; b++) {
      const mean = grid.reduce((sum, { weight, gains }) => sum + weight * gains[a] * gains[b], 0);
      expect(mean).toBeCloseTo(a === b ? 1 / (2 * Math.floor(sqrt(a)) + 1) : 0, 12);
    }
  }
});

test("FuMa's published patterns convert to AmbiX's", () =>
  forAll([anyDirection], (direction) => {
    const ambix = planeWaveGains(3, direction);
    const stored = Object.values(fumaPatterns(direction));
    for (const channels of [4, 9, 16]) {
      for (const [index, { acn, gain }] of channelMap("fuma", channels).routes.entries())
        expect(stored[index] * gain).toBeCloseTo(ambix[acn], 12);
    }
  }));

test("the nearest point is the one that trying them all finds", () => {
  const points = evenPoints(150).filter(([, , z]) => z > -0.6);
  const nearest = nearestFinder(points);
  return forAll([anyDirection], (direction) => {
    const target = toVector(direction);
    expect(dot(points[nearest(target)], target)).toBeCloseTo(Math.max(...points.map((point) => dot(point, target))), 6);
  });
});
