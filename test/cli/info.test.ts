import { expect, test } from "vitest";
import { DEFAULT_HRTF_PATH } from "../../index.ts";
import { expectRefusal, periphon, scratch } from "../support/files.ts";
import { noise, scaledCopies } from "../support/signals.ts";

const json = (...words) => JSON.parse(periphon("info", ...words, "--json").stdout);

test("a recording's JSON has the promised keys, and its table says where the convention came from", () => {
  const path = scratch()("hall_fuma.wav", scaledCopies(noise(4800), new Array(9).fill(1)));
  expect(json(path)).toMatchObject({
    order: 2,
    convention: "fuma",
    conventionSource: "name",
    sampleRate: 48_000,
    channels: 9,
    frames: 4800,
  });
  expect(json(path, "--format", "n3d")).toMatchObject({ convention: "n3d", conventionSource: "option" });
  expect(periphon("info", path).stdout).toMatch(/Convention +FuMa, from the name/);
});

test("KEMAR is described as its authors describe it", () => {
  expect(json(DEFAULT_HRTF_PATH)).toMatchObject({
    kind: "sofa",
    directions: 710,
    taps: 512,
    sampleRate: 44_100,
    elevations: [-40, 90],
    mirrored: false,
  });
});

test("an EQ file's bands are listed", () => {
  const path = scratch()("eq.txt", "Preamp: -2 dB\nFilter: ON PK Fc 100 Hz Gain 2 dB Q 1");
  expect(json(path)).toMatchObject({
    kind: "eq",
    preampDb: -2,
    bands: [{ type: "peak", frequency: 100, gainDb: 2, q: 1 }],
  });
});

test("a missing file, or a mistyped command, is refused in one line", () => {
  expectRefusal(periphon("info", "absent.wav"), /absent.wav: there is no such file/);
  expectRefusal(periphon("plya"), /plya: there is no such file/);
});
