import fc from "fast-check";

/** Checks a property on the same cases every time. */
export const forAll = (arbitraries, holds, numRuns = 60) =>
  fc.assert(
    fc.asyncProperty(...arbitraries, async (...values) => void (await holds(...values))),
    { seed: 2026, numRuns },
  );

export const between = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100);

export const anyDirection = fc.record({ azimuth: between(-180, 180), elevation: between(-90, 90) });

export const anyAngles = fc.record({ yaw: between(-180, 180), pitch: between(-89, 89), roll: between(-180, 180) });
