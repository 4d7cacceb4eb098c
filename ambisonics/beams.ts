import { UserError } from "../core/user-error.ts";
import { type Direction, toDirection, toVector } from "./direction.ts";
import { orderOfChannel, planeWaveGains } from "./harmonics.ts";
import { poseFromAngles, rotateVector } from "./rotation/pose.ts";
import { maxReWeights } from "./speaker-decoder.ts";

export const BEAM_PATTERNS = ["cardioid", "hypercardioid", "max-re"] as const;

/** A virtual microphone, or a coincident pair of them. */
export interface Beam extends Direction {
  /** By name, or as the weight of each order in the pattern Σ wₙ Pₙ(cos γ): [0.5, 0.5] is a cardioid, [0, 1] a figure of eight. */
  readonly pattern: (typeof BEAM_PATTERNS)[number] | readonly number[];
  /** The order of a named pattern; the field's if left out. */
  readonly order?: number;
  /** Degrees between the left and the right microphone of a pair; one microphone if left out. */
  readonly pairAngle?: number;
}

function orderWeightsOf(pattern: Beam["pattern"], order: number): readonly number[] {
  const perOrder = (weight: (n: number) => number): number[] =>
    Array.from({ length: order + 1 }, (_, n) => (2 * n + 1) * weight(n));
  if (pattern === "hypercardioid") return perOrder(() => 1);
  if (pattern === "max-re") return maxReWeights(order).map((weight, n) => (2 * n + 1) * weight);
  if (pattern !== "cardioid") return pattern;
  // ((1 + cos γ) / 2) to the power of the order, which has no rear lobe.
  const inPhase = (n: number): number => (n === 0 ? 1 : (inPhase(n - 1) * (order - n + 1)) / (order + n + 1));
  return perOrder(inPhase);
}

/** Where the microphone points, or the left and the right of a pair. */
export function aimsOf({ azimuth, elevation, pairAngle }: Beam): Direction[] {
  if (pairAngle === undefined) return [{ azimuth, elevation }];
  const middle = poseFromAngles({ yaw: azimuth, pitch: elevation });
  return [0.5, -0.5].map((side) =>
    toDirection(rotateVector(middle, toVector({ azimuth: side * pairAngle, elevation: 0 }))),
  );
}

/** Each microphone's weights on the channels of an ACN/SN3D field, with unit gain on its axis. */
export function beamWeights(fieldOrder: number, beam: Beam): Float64Array[] {
  const orderWeights = orderWeightsOf(beam.pattern, beam.order ?? fieldOrder);
  const onAxis = orderWeights.reduce((sum, weight) => sum + weight, 0);
  if (orderWeights.length > fieldOrder + 1)
    throw new UserError(
      "Beam",
      `it is of order ${orderWeights.length - 1}, and the field of order ${fieldOrder}`,
      "Lower its order",
    );
  if (!(Math.abs(onAxis) > 1e-6))
    throw new UserError("Beam", "its weights sum to zero, so it hears nothing on its axis", "Change one");
  return aimsOf(beam).map((aim) =>
    planeWaveGains(fieldOrder, aim).map((gain, acn) => (gain * (orderWeights[orderOfChannel(acn)] ?? 0)) / onAxis),
  );
}

/** From a field to one that holds only what the beam picks up, as a source where it points. */
export function beamAsField(fieldOrder: number, beam: Beam): number[][] {
  const weights = beamWeights(fieldOrder, beam);
  const sources = aimsOf(beam).map((aim) => planeWaveGains(fieldOrder, aim));
  return Array.from(sources[0], (_, row) =>
    Array.from(weights[0], (_weight, column) =>
      weights.reduce((sum, own, index) => sum + sources[index][row] * own[column], 0),
    ),
  );
}
