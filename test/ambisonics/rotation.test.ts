import fc from "fast-check";
import { expect, test } from "vitest";
import { toDirection, toVector } from "../../ambisonics/direction.ts";
import { channelMap } from "../../ambisonics/formats/conventions.ts";
import { planeWaveGains } from "../../ambisonics/harmonics.ts";
import { AHEAD, anglesOfPose, createPose, poseFromAngles } from "../../ambisonics/rotation/pose.ts";
import { poseAt } from "../../ambisonics/rotation/pose-track.ts";
import { Workspace } from "../../dsp/wasm/workspace.ts";
import { Rotator } from "../../engine/stages/rotator.ts";
import { anyAngles, anyDirection, between, forAll } from "../support/property.ts";
import { RADIANS } from "../support/signals.ts";

const { sin, cos } = Math;
const workspace = await Workspace.create();

/** Steady channel values through one block of the rotator, as a function of the frame. */
function turn(values, from, to = from, blockSize = 16) {
  const rotator = new Rotator(workspace, Math.sqrt(values.length) - 1, blockSize);
  const [field, turned] = [0, 1].map(() => workspace.allocatePlanes(values.length, blockSize));
  for (const [channel, value] of values.entries())
    workspace.write(field, channel, new Float32Array(blockSize).fill(value));
  rotator.jumpTo(from);
  rotator.process(field, to, turned);
  return (frame = blockSize - 1) =>
    Array.from(values, (_, channel) => workspace.floats[turned.address / 4 + channel * blockSize + frame]);
}

const closeTo = (values, digits = 5) => Array.from(values, (value) => expect.closeTo(value, digits));

/** Where a source is for the head, by undoing yaw, then pitch, then roll with plane rotations. */
function seenFromHead(direction, { yaw, pitch, roll }) {
  const spin = (a, b, degrees) => [
    a * cos(degrees * RADIANS) + b * sin(degrees * RADIANS),
    b * cos(degrees * RADIANS) - a * sin(degrees * RADIANS),
  ];
  let [x, y, z] = toVector(direction);
  [x, y] = spin(x, y, yaw);
  [x, z] = spin(x, z, pitch);
  [y, z] = spin(y, z, roll);
  return toDirection([x, y, z]);
}

test("rotating a source equals encoding it there, at every order", () =>
  forAll(
    [fc.integer({ min: 1, max: 7 }), anyDirection, anyAngles, fc.boolean()],
    (order, direction, angles, gliding) => {
      const pose = poseFromAngles(angles);
      expect(turn(planeWaveGains(order, direction), gliding ? AHEAD : pose, pose)()).toEqual(
        closeTo(planeWaveGains(order, seenFromHead(direction, angles))),
      );
    },
  ));

// W, Y, Z, X.
test.each([
  ["turning left moves a frontal source to the right", { yaw: 90 }, [1, 0, 0, 1], [1, -1, 0, 0]],
  ["raising the nose moves a frontal source down", { pitch: 90 }, [1, 0, 0, 1], [1, 0, -1, 0]],
  ["lowering the right ear moves an overhead source to the left", { roll: 90 }, [1, 0, 1, 0], [1, 1, 0, 0]],
])("%s", (_, angles, source, heard) => expect(turn(source, poseFromAngles(angles))()).toEqual(closeTo(heard)));

function turnSecondOrderFuma(signals, angles) {
  const { routes } = channelMap("fuma", 9);
  const field = new Array(9).fill(0);
  for (const [index, value] of signals.entries()) field[routes[4 + index].acn] = value * routes[4 + index].gain;
  const turned = turn(field, poseFromAngles(angles))();
  return routes.slice(4).map(({ acn, gain }) => turned[acn] / gain);
}
const fiveSignals = fc.array(between(-1, 1), { minLength: 5, maxLength: 5 });

test("Cotterell (6.73): his rotation control is a turn to the left", () =>
  forAll([fiveSignals, between(-180, 180)], ([R, S, T, U, V], yaw) => {
    const q = yaw * RADIANS;
    const expected = [
      R,
      cos(q) * S + sin(q) * T,
      -sin(q) * S + cos(q) * T,
      cos(2 * q) * U + sin(2 * q) * V,
      -sin(2 * q) * U + cos(2 * q) * V,
    ];
    expect(turnSecondOrderFuma([R, S, T, U, V], { yaw })).toEqual(closeTo(expected));
  }));

test("Cotterell (6.74): his elevation control is a raised nose", () =>
  forAll([fiveSignals, between(-180, 180)], ([R, S, T, U, V], pitch) => {
    const f = pitch * RADIANS;
    const expected = [
      ((1 + 3 * cos(2 * f)) / 4) * R - (3 / 4) * sin(2 * f) * S + (3 / 8) * (1 - cos(2 * f)) * U,
      sin(2 * f) * R + cos(2 * f) * S - (sin(2 * f) / 2) * U,
      cos(f) * T - sin(f) * V,
      ((1 - cos(2 * f)) / 2) * R + (sin(2 * f) / 2) * S + ((3 + cos(2 * f)) / 4) * U,
      sin(f) * T + cos(f) * V,
    ];
    expect(turnSecondOrderFuma([R, S, T, U, V], { pitch })).toEqual(closeTo(expected));
  }));

test.each([128, 480, 1024])(
  "within a block of %i, every sample has its own angle, through ±180° the short way",
  (blockSize) => {
    const degrees = blockSize / 256;
    const [from, to] = [180 - degrees / 2, degrees / 2 - 180].map((yaw) => poseFromAngles({ yaw }));
    const at = turn(planeWaveGains(2, { azimuth: 30, elevation: 0 }), from, to, blockSize);
    for (let frame = 0; frame < blockSize; frame++) {
      const yaw = 180 - degrees / 2 + (degrees * (frame + 1)) / blockSize;
      expect(at(frame)).toEqual(closeTo(planeWaveGains(2, { azimuth: 30 - yaw, elevation: 0 }), 4));
    }
  },
);

test("angles come back from their pose", () =>
  forAll([anyAngles], (angles) => {
    for (const [name, value] of Object.entries(anglesOfPose(poseFromAngles(angles))))
      expect(cos((value - angles[name]) * RADIANS)).toBeCloseTo(1, 10);
  }));

test("a track is followed between its rows, and held outside them", () => {
  const track = [170, -150].map((yaw, index) => ({ seconds: 1 + index, pose: poseFromAngles({ yaw }) }));
  expect([0, 1, 1.5, 2, 9].map((seconds) => anglesOfPose(poseAt(track, seconds, createPose())).yaw)).toEqual(
    closeTo([170, 170, -170, -150, -150]),
  );
});
