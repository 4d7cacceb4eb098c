import { levenbergMarquardt } from "ml-levenberg-marquardt";
import { clamp } from "../core/numbers.ts";
import { type BandType, bandsResponseDb, type EqBand } from "./bands.ts";
import { NOMINAL_RATE } from "./settings.ts";

const MAX_BANDS = 8;
const GOOD_ENOUGH_DB = 0.25;

/** Narrower or stronger bands would chase the notches of one direction, and colour all the others. */
const MAX_GAIN_DB = 18;
const Q_RANGES = { peak: [0.3, 4], shelf: [0.4, 1] } as const;

/** Each band's gain counts as an error too. Without that, strong bands that cancel each other fit best. */
const GAIN_PENALTY = 0.4;

interface Fit {
  readonly bands: readonly EqBand[];
  /** What is left of the target. */
  readonly residual: readonly number[];
  readonly error: number;
}

function assess(bands: readonly EqBand[], frequencies: readonly number[], target: readonly number[]): Fit {
  const residual = bandsResponseDb(bands, frequencies, NOMINAL_RATE).map((gain, i) => target[i] - gain);
  return {
    bands,
    residual,
    error: Math.sqrt(residual.reduce((sum, value) => sum + value * value, 0) / residual.length),
  };
}

/** Adjusts all the bands together. Frequency and Q are fitted as logarithms, where equal steps are heard alike. */
function refine(start: readonly EqBand[], frequencies: readonly number[], target: readonly number[]): Fit {
  const bandsOf = (values: readonly number[]): EqBand[] =>
    start.map(({ type }, i) => ({
      type,
      frequency: 2 ** values[3 * i],
      gainDb: 6 * values[3 * i + 1],
      q: 2 ** values[3 * i + 2],
    }));
  const bounds = (side: 0 | 1): number[] =>
    start.flatMap(({ type }) => [
      Math.log2(frequencies[side * (frequencies.length - 1)]),
      ((2 * side - 1) * MAX_GAIN_DB) / 6,
      Math.log2(Q_RANGES[type === "peak" ? "peak" : "shelf"][side]),
    ]);
  const points = frequencies.length + start.length;
  const { parameterValues } = levenbergMarquardt(
    { x: [...Array(points).keys()], y: Array(points).fill(0) },
    (values) => {
      const { residual, bands } = assess(bandsOf(values), frequencies, target);
      return (index) => residual[index] ?? GAIN_PENALTY * bands[index - residual.length].gainDb;
    },
    {
      initialValues: start.flatMap(({ frequency, gainDb, q }) => [Math.log2(frequency), gainDb / 6, Math.log2(q)]),
      minValues: bounds(0),
      maxValues: bounds(1),
      damping: 1,
      gradientDifference: 1e-3,
      maxIterations: 20,
    },
  );
  return assess(bandsOf(parameterValues), frequencies, target);
}

/** Shelves and peaks whose response follows `target`, in dB. Bands are added one by one where most is left. */
export function fitBands(frequencies: readonly number[], target: readonly number[]): EqBand[] {
  let best = assess([], frequencies, target);
  while (best.bands.length < MAX_BANDS && best.error > GOOD_ENOUGH_DB) {
    const { bands, residual } = best;
    const band = (type: BandType, at: number, gainAt: number, q: number): EqBand => ({
      type,
      frequency: frequencies[at],
      gainDb: clamp(residual[gainAt], -MAX_GAIN_DB, MAX_GAIN_DB),
      q,
    });
    const last = residual.length - 1;
    const highest = residual.indexOf(Math.max(...residual));
    const lowest = residual.indexOf(Math.min(...residual));
    const shelves = [band("low-shelf", last >> 2, 0, 0.7), band("high-shelf", last - (last >> 3), last, 0.7)];
    const [next] = [band("peak", highest, highest, 1.5), band("peak", lowest, lowest, 1.5)]
      .concat(shelves.filter(({ type }) => !bands.some((other) => other.type === type)))
      .map((candidate) => refine([...bands, candidate], frequencies, target))
      .sort((a, b) => a.error - b.error);
    if (next.error > 0.97 * best.error) break;
    best = next;
  }
  return best.bands
    .map(({ type, frequency, gainDb, q }) => ({
      type,
      frequency: Number(frequency.toPrecision(3)),
      gainDb: Number(gainDb.toFixed(1)),
      q: Number(q.toFixed(2)),
    }))
    .sort((a, b) => a.frequency - b.frequency);
}
