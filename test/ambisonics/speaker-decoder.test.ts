import { expect, test } from "vitest";
import { angleBetween, lengthOf, normalised, toVector } from "../../ambisonics/direction.ts";
import { feedMeter, maxReBeams, powerOf } from "../../ambisonics/field-power.ts";
import { channelMap } from "../../ambisonics/formats/conventions.ts";
import { planeWaveGains } from "../../ambisonics/harmonics.ts";
import { loudspeakersOf } from "../../ambisonics/layouts.ts";
import { poseFromAngles } from "../../ambisonics/rotation/pose.ts";
import { designSpeakerDecoder, maxReWeights } from "../../ambisonics/speaker-decoder.ts";
import { fumaPatterns } from "../support/fuma.ts";
import { anyDirection, forAll } from "../support/property.ts";

const feedsOf = (decoder, gains, weighted = false) =>
  decoder.basic.map((row) =>
    row.reduce(
      (sum, gain, acn) => sum + gain * gains[acn] * (weighted ? decoder.maxRe[Math.floor(Math.sqrt(acn))] : 1),
      0,
    ),
  );

test("Cotterell (4.28) is the basic decoder of his twelve loudspeakers", () => {
  const loudspeakers = loudspeakersOf("dodeca", 2);
  const { basic } = designSpeakerDecoder(loudspeakers, 2);
  loudspeakers.forEach((loudspeaker, index) => {
    const { X, Y, Z, R, S, T, U, V } = fumaPatterns(loudspeaker);
    const published = [Math.SQRT2, 3 * X, 3 * Y, 3 * Z, 5 * R, ...[S, T, U, V].map((pattern) => (15 / 4) * pattern)];
    const ours = channelMap("fuma", 9).routes.map(({ acn, gain }) => basic[index][acn] * gain);
    expect(ours).toEqual(published.map((value) => expect.closeTo(value / 12, 12)));
  });
});

test.each([
  ["thesis", 1],
  ["cube", 1],
  ["dodeca", 2],
  ["auto", 2],
  ["auto", 5],
  ["auto", 7],
])("the feeds of %s re-encode to a field of order %i", (layout, order) => {
  const loudspeakers = loudspeakersOf(layout, order);
  const decoder = designSpeakerDecoder(loudspeakers, order);
  const encodings = loudspeakers.map((loudspeaker) => planeWaveGains(order, loudspeaker));
  const holds = (direction) => {
    const gains = planeWaveGains(order, direction);
    const feeds = feedsOf(decoder, gains);
    for (const [acn, gain] of gains.entries())
      expect(feeds.reduce((sum, feed, index) => sum + feed * encodings[index][acn], 0)).toBeCloseTo(gain, 10);
  };
  return forAll([anyDirection], holds, 8);
});

test("the layouts have the published directions", () => {
  const rounded = (layout) =>
    loudspeakersOf(layout, 1).map(({ azimuth, elevation }) => `${(azimuth + 360) % 360} ${elevation.toFixed(1)}`);
  expect(rounded("thesis")).toEqual(["45 20.0", "135 -25.0", "225 25.0", "315 -20.0"]);
  expect(rounded("cube").sort()).toEqual(
    [45, 135, 225, 315].flatMap((azimuth) => [`${azimuth} 35.3`, `${azimuth} -35.3`]).sort(),
  );
});

test("max-rE weights are Daniel's", () => {
  expect(maxReWeights(1)).toEqual([1, 0.577].map((value) => expect.closeTo(value, 3)));
  expect(maxReWeights(3)).toEqual([1, 0.861, 0.612, 0.305].map((value) => expect.closeTo(value, 3)));
});

test("on the cube, max-rE's energy vector points at the source and is 1/√3 long", () => {
  const loudspeakers = loudspeakersOf("cube", 1);
  const decoder = designSpeakerDecoder(loudspeakers, 1);
  return forAll([anyDirection], (direction) => {
    const powers = feedsOf(decoder, planeWaveGains(1, direction), true).map((feed) => feed * feed);
    const total = powers.reduce((sum, power) => sum + power);
    const vector = [0, 1, 2].map((axis) =>
      powers.reduce((sum, power, index) => sum + (power * toVector(loudspeakers[index])[axis]) / total, 0),
    );
    expect(lengthOf(vector)).toBeCloseTo(1 / Math.sqrt(3), 9);
    expect(angleBetween(normalised(vector), toVector(direction))).toBeLessThan(1e-4);
  });
});

test("a ring gets the panning law of horizontal Ambisonics", () => {
  const ring = [0, 60, 120, 180, 240, 300].map((azimuth) => ({ azimuth, elevation: 0 }));
  const decoder = designSpeakerDecoder(ring, 3);
  expect(decoder).toMatchObject({ order: 2, horizontal: true });
  const law = (degrees) => (1 + 2 * Math.cos((degrees * Math.PI) / 180) + 2 * Math.cos((degrees * Math.PI) / 90)) / 6;
  expect(feedsOf(decoder, planeWaveGains(3, { azimuth: 20, elevation: 0 }))).toEqual(
    ring.map(({ azimuth }) => expect.closeTo(law(azimuth - 20), 10)),
  );
});

test("a layout with a hole in it is not driven hard to fill the hole", () => {
  const dome = loudspeakersOf("auto", 5).filter(({ elevation }) => elevation > 0);
  const feeds = feedsOf(designSpeakerDecoder(dome, 3), planeWaveGains(3, { azimuth: 0, elevation: -90 }));
  expect(Math.max(...feeds.map(Math.abs))).toBeLessThan(1);
});

test("the meters find a source: the beam at it, and the loudspeaker that the head has turned to it", () => {
  const source = { azimuth: 45, elevation: 35.26 };
  const gains = planeWaveGains(1, source);
  const covariance = [...gains].flatMap((gain, row) => [...gains.slice(0, row + 1)].map((other) => gain * other));
  const [towards, aside] = maxReBeams(1, [source, { azimuth: -135, elevation: 0 }]).map((beam) =>
    powerOf(beam, covariance),
  );
  expect(towards).toBeCloseTo(1, 9);
  expect(aside).toBeLessThan(0.1);
  const cube = loudspeakersOf("cube", 1);
  const feeds = feedMeter(designSpeakerDecoder(cube, 1), true)(covariance, poseFromAngles({ yaw: 90 }));
  expect(cube[feeds.indexOf(Math.max(...feeds))]).toMatchObject({ azimuth: -45, elevation: expect.closeTo(35.26, 1) });
});
