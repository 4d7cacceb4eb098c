import type { Complex } from "complex.js";
import { angleBetween, normalised, toDirection, type Vector3 } from "../../ambisonics/direction.ts";
import { evenPoints } from "../../ambisonics/grids.ts";
import { clamp, gainFromDb, seededRandom } from "../../core/numbers.ts";
import { rowsOfOrder } from "../../microphone/a-to-b.ts";
import { wavenumberOf } from "../../microphone/array.ts";
import { misplaced, normal } from "../random.ts";
import { byOrder, curvesOf, frequencyAxis, powerDb, type Report, type Step, sumOf, upTo } from "../report.ts";
import type { Values } from "../tools.ts";
import { capsuleGains, type MicModel } from "./model.ts";

const OCTAVES = [125, 250, 500, 1000, 2000, 4000, 8000];

const flowOf = ([w, y, z, x]: readonly Complex[]): Vector3 => {
  const along = (axis: Complex): number => w.re * axis.re + w.im * axis.im;
  return normalised([along(x), along(y), along(z)]);
};

/** Cotterell (8.1), with errors of position too. Each drawn microphone is set against the perfect one, through the same filters. */
export async function tolerances(model: MicModel, values: Values<"mic tolerance">, step: Step): Promise<Report> {
  const { array } = model;
  const { order } = array;
  const random = seededRandom(values.seed);
  const directions = evenPoints(6).map(toDirection);
  const octaves = OCTAVES.map((hz) => ({
    hz,
    encode: model.encoderAt(hz),
    perfect: directions.map(model.responseAt(hz, wavenumberOf(hz))),
    angles: [] as number[],
    errors: upTo(order).map(() => 0),
  }));
  for (let trial = 0; trial < values.trials; trial++) {
    const gains = array.capsules.map(() => gainFromDb(values.gainError * normal(random)));
    const capsules = array.capsules.map((capsule) => ({
      ...misplaced(capsule, values.positionError, random),
      pattern: clamp(capsule.pattern + values.patternError * normal(random), 0, 1),
      radius: Math.max(1e-4, capsule.radius + (values.radiusError / 1000) * normal(random)),
    }));
    for (const { hz, encode, perfect, angles, errors } of octaves) {
      const hear = capsuleGains({ ...array, capsules }, wavenumberOf(hz));
      directions.forEach((from, index) => {
        const field = encode(hear(from).map((gain, capsule) => gain.mul(gains[capsule])));
        angles.push(angleBetween(flowOf(field), flowOf(perfect[index])));
        const misses = field.map((value, acn) => value.sub(perfect[index][acn]).abs() ** 2);
        // A plane wave has unit power in each SN3D order.
        for (const n of upTo(order))
          errors[n] += sumOf(rowsOfOrder(misses, n), Number) / (values.trials * directions.length);
      });
    }
    await step((trial + 1) / values.trials);
  }

  const rows = octaves.map(({ hz, angles, errors }) => {
    angles.sort((a, b) => a - b);
    return {
      hz,
      medianAngle: angles[angles.length >> 1],
      highAngle: angles[Math.floor(0.95 * angles.length)],
      ...byOrder("errorDb", order, (n) => powerDb(errors[n])),
    };
  });
  const x = frequencyAxis(125, 8000);
  const highest = Math.max(1, ...rows.map(({ highAngle }) => highAngle));
  return {
    title: model.title,
    facts: { trials: ["Trials", values.trials], seed: ["Seed", values.seed] },
    tables: [
      {
        key: "octaves",
        title: "Error of direction, and of each order",
        columns: {
          hz: "Hz",
          medianAngle: "Median (°)",
          highAngle: "95 % (°)",
          ...byOrder("errorDb", order, (n) => `Order ${n} (dB)`),
        },
        rows,
      },
    ],
    plots: [
      {
        kind: "lines",
        title: "Error of direction",
        x,
        y: { label: "Angle (°)", range: [0, 1.1 * highest] },
        curves: curvesOf({ rows }, "hz", { medianAngle: "Median", highAngle: "95 % within" }),
      },
      {
        kind: "lines",
        title: "Error in each order",
        x,
        y: { label: "Against the wave (dB)", range: [-60, 20] },
        curves: curvesOf(
          { rows },
          "hz",
          byOrder("errorDb", order, (n) => `Order ${n}`),
        ),
      },
    ],
    warnings: [],
  };
}
