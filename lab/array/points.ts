import { Complex } from "complex.js";
import { channelsOfOrder, orderOfChannel, planeWaveGains } from "../../ambisonics/harmonics.ts";
import { seededRandom } from "../../core/numbers.ts";
import { gaussRings, PLATONIC_FACES, type Point, truncatedIcosahedron } from "../../microphone/arrangements.ts";
import { misplaced } from "../random.ts";
import { powerDb, type Report, type Step, sumOf, upTo } from "../report.ts";
import type { Values } from "../tools.ts";

const TRIALS = 40;

export function arrangementOf({
  arrangement,
  order = 4,
  guard,
  weights,
}: Pick<Values<"array points">, "arrangement" | "order" | "guard" | "weights">): readonly Point[] {
  if (arrangement === "truncated-icosahedron") return truncatedIcosahedron(weights);
  return arrangement === "gauss" || arrangement === "gauss-poles"
    ? gaussRings(order, { poles: arrangement === "gauss-poles", guard })
    : PLATONIC_FACES[arrangement];
}

/** Each point's fraction of the sphere; they sum to 1. */
export function weightsOf(points: readonly Point[]): number[] {
  const total = sumOf(points, ({ weight = 1 }) => weight);
  return points.map(({ weight = 1 }) => weight / total);
}

/** Chan's harmonics are complex, and the largest entry depends on that. These have unit mean square. */
function complexHarmonics(order: number, point: Point): Complex[] {
  const real = planeWaveGains(order, point);
  return Array.from(real, (gain, acn) => {
    const n = orderOfChannel(acn);
    const [middle, m] = [n * n + n, acn - n * n - n];
    return (
      m === 0
        ? new Complex(gain, 0)
        : new Complex(real[middle + Math.abs(m)], Math.sign(m) * real[middle - Math.abs(m)]).div(Math.SQRT2)
    ).mul(Math.sqrt(2 * n + 1));
  });
}

/** (3.13): `[recorded][present]`, where capsules meant to be at `points` are at `actual`. */
function orthonormality(
  points: readonly Point[],
  actual: readonly Point[],
  recorded: number,
  present: number,
): Complex[][] {
  const quadrature = weightsOf(points);
  const [meant, found] = [
    points.map((point) => complexHarmonics(recorded, point)),
    actual.map((point) => complexHarmonics(present, point)),
  ];
  return meant[0].map((_, row) =>
    found[0].map((_value, column) => {
      let [re, im] = [0, 0];
      for (let q = 0; q < quadrature.length; q++) {
        const [a, b] = [meant[q][row], found[q][column]];
        re += quadrature[q] * (a.re * b.re + a.im * b.im);
        im += quadrature[q] * (a.re * b.im - a.im * b.re);
      }
      return new Complex(re, im);
    }),
  );
}

/** (3.15): the furthest that the matrix is from the identity, within the recorded orders. */
const worstEntry = (matrix: readonly Complex[][]): number =>
  Math.max(
    ...matrix.map((row, i) =>
      Math.max(...row.slice(0, matrix.length).map((value, j) => value.sub(Number(i === j)).abs())),
    ),
  );

export async function describePoints(
  name: string,
  points: readonly Point[],
  order: number,
  { misplacement, seed }: Pick<Values<"array points">, "misplacement" | "seed">,
  step: Step,
): Promise<Report> {
  const matrix = orthonormality(points, points, order, order + 2);
  const random = seededRandom(seed);
  const samples: number[] = [];
  while (misplacement > 0 && samples.length < TRIALS) {
    samples.push(
      worstEntry(
        orthonormality(
          points,
          points.map((point) => misplaced(point, misplacement / 3, random)),
          order,
          order,
        ),
      ),
    );
    await step(samples.length / TRIALS);
  }
  const mean = sumOf(samples, Number) / TRIALS;
  const spread: Report["facts"] =
    misplacement > 0
      ? {
          misplacedMean: [`ΔC max when misplaced: mean of ${TRIALS}`, mean],
          misplacedDeviation: [
            "Its standard deviation",
            Math.sqrt(sumOf(samples, (value) => (value - mean) ** 2) / (TRIALS - 1)),
          ],
        }
      : {};
  const quadrature = weightsOf(points);
  const rows = points.map(({ azimuth, elevation }, index) => ({
    azimuth: ((azimuth + 540) % 360) - 180,
    elevation,
    weight: 4 * Math.PI * quadrature[index],
  }));
  const counts = upTo(6).map((index) => {
    const count = (poles: boolean, guard: boolean): number => gaussRings(index + 1, { poles, guard }).length;
    return {
      order: index + 1,
      noPoles: count(false, false),
      noPolesGuarded: count(false, true),
      poles: count(true, false),
      polesGuarded: count(true, true),
    };
  });
  return {
    title: `${name}, order ${order}`,
    facts: {
      count: ["Points", points.length],
      order: ["Order", order],
      deltaCMax: ["ΔC max", worstEntry(matrix)],
      ...spread,
    },
    tables: [
      {
        key: "points",
        title: "Points",
        columns: { azimuth: "Azimuth (°)", elevation: "Elevation (°)", weight: "Weight (sr)" },
        rows,
        long: true,
      },
      {
        key: "counts",
        title: "Points that Gauss rings need",
        columns: {
          order: "Order",
          noPoles: "No poles",
          noPolesGuarded: "With guard",
          poles: "Two poles",
          polesGuarded: "With guard",
        },
        rows: counts,
      },
    ],
    plots: [
      {
        kind: "picture",
        title: "Orthonormality matrix",
        x: {
          label: `Harmonic in the field (ACN, to order ${order + 2})`,
          range: [-0.5, channelsOfOrder(order + 2) - 0.5],
        },
        y: { label: "Harmonic recorded (ACN)", range: [matrix.length - 0.5, -0.5] },
        scale: { label: "|C| (dB)", range: [-60, 0] },
        values: matrix.map((row) => row.map((value) => powerDb(value.abs() ** 2))),
      },
      {
        kind: "lines",
        title: "The points",
        x: { label: "Azimuth (°)", range: [180, -180] },
        y: { label: "Elevation (°)", range: [-90, 90] },
        curves: [
          { name: "Capsules", style: "dots", points: rows.map(({ azimuth, elevation }) => [azimuth, elevation]) },
        ],
      },
    ],
    warnings:
      points.length < channelsOfOrder(order)
        ? [`${points.length} points cannot resolve order ${order}, which takes ${channelsOfOrder(order)}`]
        : [],
  };
}
