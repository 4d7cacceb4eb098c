import type { EqBand, Equalisation } from "./bands.ts";

/** The thesis gives a bandwidth, read here as Zölzer's: that of the resonance, where the cookbook's Q is at half gain. */
function peak(frequency: number, bandwidth: number, gainDb: number): EqBand {
  const q = frequency / bandwidth / 10 ** (Math.abs(gainDb) / 40);
  return { type: "peak", frequency, gainDb, q: Number(q.toFixed(3)) };
}

export const FLAT_EQ: Equalisation = { preampDb: 0, bands: [] };

/** Schulze-Forster 4.1.2.4. He tuned it by ear for one ARI set that had no other equalisation, so it is no default. */
export const THESIS_EQ: Equalisation = {
  preampDb: 0,
  bands: [
    { type: "low-shelf-6db", frequency: 100, gainDb: 16, q: Math.SQRT1_2 },
    peak(200, 200, 13),
    peak(400, 300, 2),
    peak(800, 460, 4),
    peak(1600, 1000, 3),
    peak(4000, 2000, -5),
  ],
};

export const EQ_PRESETS: ReadonlyMap<string, Equalisation> = new Map([
  ["flat", FLAT_EQ],
  ["thesis", THESIS_EQ],
]);
