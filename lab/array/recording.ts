import type { Complex } from "complex.js";
import type { Direction } from "../../ambisonics/direction.ts";
import { orderOfChannel, planeWaveGains } from "../../ambisonics/harmonics.ts";
import { seededRandom } from "../../core/numbers.ts";
import { sphericalJ } from "../../dsp/numerics/bessel.ts";
import { rowsOfOrder } from "../../microphone/a-to-b.ts";
import type { Point } from "../../microphone/arrangements.ts";
import { modeStrengths, type Placement } from "../../microphone/mode-strength.ts";
import { onSphere } from "../../microphone/presets.ts";
import { capsuleGains, weightedSum } from "../microphone/model.ts";
import { misplaced } from "../random.ts";
import { sumOf, upTo } from "../report.ts";
import { weightsOf } from "./points.ts";

/** One shell of capsules, as Chan analyses it. */
export interface Sphere extends Placement {
  readonly name: string;
  readonly points: readonly Point[];
  readonly order: number;
  /** Degrees within which 99.7 % of the capsules are of their places. */
  readonly misplacement: number;
  readonly seed: number;
}

export const sphereTitle = ({ name, radius, bodyRadius, order }: Sphere): string =>
  `${name} at ${(1000 * radius).toFixed(1)} mm, ${bodyRadius > 0 ? `body ${(1000 * bodyRadius).toFixed(1)} mm` : "open"}, order ${order}`;

/** (3.22), with no regularisation: the SN3D coefficients recorded of a plane wave, or of its orders up to `highestOrder`. */
export function recordedCoefficients(
  sphere: Sphere,
  wavenumber: number,
  from: Direction,
  highestOrder?: number,
): Complex[] {
  const { points, order, radius, pattern } = sphere;
  const random = seededRandom(sphere.seed);
  const capsules = onSphere(
    points.map((point) => misplaced(point, sphere.misplacement / 3, random)),
    radius,
    pattern,
  );
  const signals = capsuleGains({ ...sphere, capsules }, wavenumber, undefined, highestOrder)(from);
  const [quadrature, strengths] = [weightsOf(points), modeStrengths(order, wavenumber, sphere)];
  const harmonics = points.map((point) => planeWaveGains(order, point));
  return Array.from(harmonics[0], (_, acn) =>
    weightedSum(
      signals,
      quadrature.map((weight, q) => weight * harmonics[q][acn]),
    ).div(strengths[orderOfChannel(acn)]),
  );
}

/** (4.2), (4.4) and (4.6) in percent, at each of `radii`. */
export function errorsAt(sphere: Sphere, wavenumber: number, from: Direction, radii: readonly number[]) {
  const { order } = sphere;
  const truth = planeWaveGains(order, from);
  const [truncated, whole] = [order, undefined].map((highest) =>
    recordedCoefficients(sphere, wavenumber, from, highest),
  );
  const misses = [
    truncated.map((value, acn) => value.sub(truth[acn]).abs() ** 2),
    truncated.map((value, acn) => value.sub(whole[acn]).abs() ** 2),
  ];
  const [ofRecording, ofAliasing] = misses.map((powers) =>
    upTo(order).map((n) => sumOf(rowsOfOrder(powers, n), Number)),
  );
  return radii.map((radius) => {
    const { values } = sphericalJ(order, wavenumber * radius);
    const powers = upTo(order).map((n) => (2 * n + 1) * values[n] ** 2);
    const kept = sumOf(powers, Number);
    const percent = (errors: readonly number[]): number =>
      (100 * sumOf(powers, (power, n) => power * errors[n])) / kept;
    return {
      radius,
      truncation: 100 * Math.max(0, 1 - kept),
      recording: percent(ofRecording),
      aliasing: percent(ofAliasing),
    };
  });
}

/** The worst of each within `region` metres. */
export function worstErrorsAt(sphere: Sphere, wavenumber: number, from: Direction, region: number) {
  const errors = errorsAt(
    sphere,
    wavenumber,
    from,
    upTo(99).map((index) => (region * (index + 1)) / 100),
  );
  const worst = (key: keyof (typeof errors)[number]): number => Math.max(...errors.map((row) => row[key]));
  return { truncation: worst("truncation"), recording: worst("recording"), aliasing: worst("aliasing") };
}
