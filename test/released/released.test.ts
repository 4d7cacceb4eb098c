// The files beside this one are what version 0.1.0 offered and stored. They are never edited.
import { cpSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as library from "../../dist/index.js";
import { commandSchema } from "../../main/protocol/commands.ts";
import { directionError, gainsAt, planeWaveAt } from "../support/capsules.ts";
import { periphon, readAll, scratch } from "../support/files.ts";
import { openSession } from "../support/live.ts";
import { firstOrder, noise } from "../support/signals.ts";

const stored = (name) => JSON.parse(readFileSync(`test/released/${name}.json`, "utf8"));
const surface = stored("surface");
const missingFrom = (present, released) => released.filter((name) => !present.includes(name));

test("every export, command and key of the state is still there", async () => {
  const { session, live } = await openSession();
  expect(missingFrom(Object.keys(library), surface.exports)).toEqual([]);
  expect(
    missingFrom(
      commandSchema.options.map(({ shape }) => shape.type.value),
      surface.protocolCommands,
    ),
  ).toEqual([]);
  expect(missingFrom(Object.keys(session.state), surface.stateKeys)).toEqual([]);
  expect(live()).toMatchObject({ lateBlocks: 0, underruns: 0 });
});

test("info's JSON has every key", () => {
  const { stdout } = periphon("info", scratch()("a.wav", firstOrder(noise(480), 0)), "--json");
  expect(missingFrom(Object.keys(JSON.parse(stdout)), surface.infoKeys)).toEqual([]);
});

test.each(Object.entries(surface.flags))("%s has every flag", (command, flags) => {
  const { stdout } = periphon(...command.split(" "), "--help");
  expect(stdout).toMatch(`Usage: periphon ${command} `);
  expect(missingFrom(stdout.match(/(?<=^ +)--[\w-]+/gm) ?? [], flags)).toEqual([]);
});

test("what has been renamed answers to its old name too", async () => {
  const { session } = await openSession();
  expect(session.state.trackerKinds.osc).toMatchObject({ usual: "9000", defaultPlace: "9000" });
  expect(library.TOOLS["array design"].parameters.high).toMatchObject({ usual: 3400, defaultValue: 3400 });
  const [old, renamed] = ["football", "truncated-icosahedron"].map((name) =>
    periphon("array", "points", "--arrangement", name, "--json"),
  );
  expect([old.status, old.stdout]).toEqual([0, renamed.stdout]);
  expect((await library.runTool("array points", { arrangement: "football" })).tables[0].rows.length).toBeGreaterThan(0);
});

test("stored settings and presets open whole, and are written back whole", async () => {
  const file = scratch();
  for (const name of ["settings.json", "presets.json"]) cpSync(`test/released/${name}`, file(name));
  const { version: _, ...settings } = stored("settings");
  const { session, notices } = await openSession({ settingsFolder: file() });
  await session.run({ type: "setVolume", decibels: -1 });
  await session.close();
  expect(notices()).toBe("");
  expect(session.state).toMatchObject({ ...settings, volumeDb: -1, presets: stored("presets").presets });
  expect(JSON.parse(readFileSync(file("settings.json"), "utf8"))).toMatchObject({ ...settings, volumeDb: -1 });
});

test.each(["array", "calibration"])(
  "the stored %s opens whole, and encodes a plane wave to where it came from",
  async (name) => {
    const [file, model] = [scratch(), `test/released/${name}.json`];
    const microphone = await library.loadMicrophone(model);
    await library.saveMicrophone(file("again.json"), microphone);
    expect(JSON.parse(readFileSync(file("again.json"), "utf8"))).toMatchObject(stored(name));
    // The stored calibration evens out preamplifiers, so its recording must have their errors.
    const preampDb = microphone.calibration?.preampDb ?? [];
    const from = { azimuth: 60, elevation: 20 };
    const raw = planeWaveAt(microphone.array, from, [500]).map((plane, index) =>
      plane.map((sample) => sample * 10 ** (-(preampDb[index] ?? 0) / 20)),
    );
    const field = await readAll(await library.openField(file("raw.wav", raw), { mic: { model }, order: 1 }));
    expect(directionError(gainsAt(field, 500), from)).toBeLessThan(2);
  },
);
