import { Complex } from "complex.js";
import { gaussGrid } from "../../ambisonics/grids.ts";
import { planeWaveGains } from "../../ambisonics/harmonics.ts";
import { logSpaced } from "../../core/numbers.ts";
import { wavenumberOf } from "../../microphone/array.ts";
import { type MicModel, weightedSum } from "../microphone/model.ts";
import {
  byOrder,
  curvesOf,
  frequencyAxis,
  type Plot,
  powerDb,
  type Report,
  type Step,
  sumOf,
  upTo,
} from "../report.ts";

/** An order is usable where its pattern and its level are both this good. */
const LEAST_CORRELATION = 0.95;
const MOST_LEVEL_DB = 1;

/** The measures of Moreau, Daniel and Bertet (2006), for each order of the encoded output. */
export async function quality(model: MicModel, step: Step): Promise<Report> {
  const { order, capsules } = model.array;
  const grid = gaussGrid(order + 7);
  const ideal = grid.map((point) => planeWaveGains(order, point));
  const frequencies = logSpaced(20, 20_000, 61);
  const rows: Record<string, number>[] = [];
  for (const [index, hz] of frequencies.entries()) {
    const fields = grid.map(model.responseAt(hz, wavenumberOf(hz)));
    const encode = model.encoderAt(hz);
    const fromEach = capsules.map((_, capsule) =>
      encode(capsules.map((_other, other) => new Complex(Number(other === capsule), 0))),
    );
    const mean = (n: number, term: (acn: number) => number): number =>
      sumOf(upTo(2 * n), (m) => term(n * n + m)) / (2 * n + 1);
    const power = (n: number, acn: number): number =>
      (2 * n + 1) * sumOf(grid, ({ weight }, i) => weight * fields[i][acn].abs() ** 2);
    const overlap = (n: number, acn: number): number =>
      (2 * n + 1) *
      weightedSum(
        fields.map((field) => field[acn]),
        grid.map(({ weight }, i) => weight * ideal[i][acn]),
      ).abs();
    rows.push({
      hz,
      ...byOrder("whiteNoiseGainDb", order, (n) =>
        powerDb(
          mean(n, (acn) => overlap(n, acn) ** 2 / (2 * n + 1) / sumOf(fromEach, (field) => field[acn].abs() ** 2)),
        ),
      ),
      ...byOrder("correlation", order, (n) => mean(n, (acn) => overlap(n, acn) / Math.sqrt(power(n, acn)))),
      ...byOrder("levelDb", order, (n) => powerDb(mean(n, (acn) => power(n, acn)))),
    });
    await step((index + 1) / frequencies.length);
  }

  const bands = upTo(order).map((n) => {
    let [longest, run]: number[][] = [[], []];
    for (const row of rows) {
      run =
        row[`correlation${n}`] >= LEAST_CORRELATION && Math.abs(row[`levelDb${n}`]) <= MOST_LEVEL_DB
          ? [...run, row.hz]
          : [];
      if (run.length > longest.length) longest = run;
    }
    return { order: n, lowHz: longest[0] ?? null, highHz: longest.at(-1) ?? null };
  });
  const measures = [
    ["whiteNoiseGainDb", "White-noise gain", "Against one omni (dB)", [-60, 20]],
    ["correlation", "Spatial correlation", "With the true harmonic", [0, 1]],
    ["levelDb", "Level difference", "In a diffuse field (dB)", [-30, 10]],
  ] as const;
  const columns = Object.assign(
    { hz: "Hz" },
    ...measures.map(([key, title]) =>
      byOrder(key, order, (n) => `${title}, order ${n}${key.endsWith("Db") ? " (dB)" : ""}`),
    ),
  );
  return {
    title: model.title,
    facts: {},
    tables: [
      {
        key: "bands",
        title: `Usable: correlation from ${LEAST_CORRELATION}, and level within ${MOST_LEVEL_DB} dB`,
        columns: { order: "Order", lowHz: "From (Hz)", highHz: "To (Hz)" },
        rows: bands,
      },
      { key: "measures", title: "By frequency", columns, rows, long: true },
    ],
    plots: measures.map(
      ([key, title, label, range]): Plot => ({
        kind: "lines",
        title,
        x: frequencyAxis(20, 20_000),
        y: { label, range },
        curves: curvesOf(
          { rows },
          "hz",
          byOrder(key, order, (n) => `Order ${n}`),
        ),
      }),
    ),
    warnings: [],
  };
}
