import * as z from "zod";
import { MAX_ORDER } from "../ambisonics/harmonics.ts";
import { LIMITS } from "../core/limits.ts";
import { UserError } from "../core/user-error.ts";
import { aToBMatrix } from "./a-to-b.ts";
import { capsuleLabel, type MicArray, shellsOf } from "./array.ts";
import type { Microphone } from "./encoder-design.ts";

/** Of array files and calibration files alike: a calibration is an array with measurements. */
export const MICROPHONE_VERSION = 1;

const PATTERNS = { omni: 1, subcardioid: 0.7, cardioid: 0.5, supercardioid: 0.366, hypercardioid: 0.25 };

const metres = z.number().min(0.001, "must be at least 0.001 (metres)").max(2, "must be at most 2 (metres)");
const pattern = z.union(
  [
    z.number().min(0).max(1),
    z.enum(["omni", "subcardioid", "cardioid", "supercardioid", "hypercardioid"]).transform((name) => PATTERNS[name]),
  ],
  {
    error: `must be a number from 0 to 1, or one of ${Object.keys(PATTERNS).join(", ")}`,
  },
);
const taps = z.array(z.array(z.number()).min(2).max(16_384));

const fileSchema = z.strictObject({
  version: z.number().int().min(1).default(MICROPHONE_VERSION),
  name: z.string().max(200).optional(),
  note: z.string().max(2000).optional(),
  order: z.number().int().min(1).max(MAX_ORDER).optional(),
  body: z.enum(["open", "rigid"]),
  bodyRadius: metres.optional(),
  radius: metres.optional(),
  pattern: pattern.optional(),
  crossoversHz: z.array(z.number().min(20).max(20_000)).default([]),
  capsules: z
    .array(
      z.strictObject({
        azimuth: z.number().min(-360).max(360),
        elevation: z.number().min(-90).max(90),
        radius: metres.optional(),
        pattern: pattern.optional(),
        weight: z.number().positive().optional(),
        name: z.string().max(40).optional(),
      }),
    )
    .min(4)
    .max(LIMITS.channels),
  calibration: z
    .strictObject({
      sampleRate: z.number().min(LIMITS.minSampleRate).max(LIMITS.maxSampleRate),
      preampDb: z.array(z.number().min(-60).max(60)),
      capsuleEq: taps.nullable(),
      filters: taps.length(4).nullable(),
    })
    .optional(),
});

/** The highest order that every shell resolves. Throws where that is not even the first. */
function highestOrder(array: MicArray, from: number): number {
  try {
    for (const shell of shellsOf(array)) aToBMatrix(array, shell, from);
    return from;
  } catch (error) {
    if (from === 1) throw error;
    return highestOrder(array, from - 1);
  }
}

/** Checks the JSON of an array or calibration file. `path` is named in a refusal, and is the name of a nameless array. */
export function parseMicrophone(path: string, json: unknown): Microphone {
  const refuse = (problem: string, remedy = "See docs/microphones.md for the format"): UserError =>
    new UserError(path, problem, remedy);
  const version = z.object({ version: z.number() }).safeParse(json).data?.version ?? MICROPHONE_VERSION;
  if (version > MICROPHONE_VERSION)
    throw refuse(`it is of version ${version}, from a newer Periphon`, "Update Periphon");
  const parsed = fileSchema.safeParse(json);
  if (!parsed.success) {
    const [{ path: place, message }] = parsed.error.issues;
    throw refuse(
      `${place.map((step) => (typeof step === "number" ? step + 1 : String(step))).join(" ") || "it"} is wrong (${message})`,
    );
  }
  const file = parsed.data;
  const capsules = file.capsules.map((capsule, index) => {
    const [radius, own] = [capsule.radius ?? file.radius, capsule.pattern ?? file.pattern];
    if (radius === undefined || own === undefined)
      throw refuse(`capsule ${index + 1} has no ${radius === undefined ? "radius" : "pattern"}, and nor has the array`);
    return { ...capsule, radius, pattern: own };
  });
  if (file.body === "open" && file.bodyRadius !== undefined)
    throw refuse("it is open, but has a bodyRadius", 'Make its body "rigid"');
  const bodyRadius = file.body === "open" ? 0 : (file.bodyRadius ?? Math.min(...capsules.map(({ radius }) => radius)));
  const buried = capsules.findIndex(({ radius }) => radius < bodyRadius);
  if (buried >= 0)
    throw refuse(
      `${capsuleLabel(capsules[buried], buried)} is inside the body`,
      "Give it a radius of at least the body's",
    );
  if (new Set(capsules.map(({ weight }) => weight === undefined)).size > 1)
    throw refuse("only some of its capsules have a weight", "Give all of them one, or none");
  const shells = shellsOf({ capsules }).length;
  if (file.crossoversHz.length !== shells - 1)
    throw refuse(
      `its capsules lie on ${shells} shells, which takes ${shells - 1} crossoversHz, not ${file.crossoversHz.length}`,
    );

  const unchecked = {
    name: path,
    note: file.note,
    capsules,
    bodyRadius,
    order: 1,
    crossoversHz: file.crossoversHz.toSorted((a, b) => a - b),
  };
  if (file.order) for (const shell of shellsOf(unchecked)) aToBMatrix(unchecked, shell, file.order);
  const array = {
    ...unchecked,
    name: file.name ?? path,
    order: file.order ?? highestOrder(unchecked, Math.min(MAX_ORDER, Math.floor(Math.sqrt(capsules.length)) - 1)),
  };
  const { calibration } = file;
  const fits = (lists: readonly (readonly number[])[] | null, count: number): boolean =>
    !lists || (lists.length === count && lists.every(({ length }) => length === lists[0].length));
  if (
    calibration &&
    (calibration.preampDb.length !== capsules.length ||
      !fits(calibration.capsuleEq, capsules.length) ||
      !fits(calibration.filters, shells * (array.order + 1) ** 2))
  ) {
    throw refuse("its calibration does not fit its capsules", "Calibrate again");
  }
  return { array, calibration };
}

/** The JSON that `parseMicrophone` reads. */
export function microphoneJson({
  array: { name, note, order, bodyRadius, crossoversHz, capsules },
  calibration,
}: Microphone): object {
  const body = bodyRadius > 0 ? { body: "rigid", bodyRadius } : { body: "open" };
  return { version: MICROPHONE_VERSION, name, note, order, ...body, crossoversHz, capsules, calibration };
}
