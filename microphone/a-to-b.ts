import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { dot, toVector } from "../ambisonics/direction.ts";
import { legendreSeries, orderOfChannel, planeWaveGains } from "../ambisonics/harmonics.ts";
import { UserError } from "../core/user-error.ts";
import type { MicArray, Shell } from "./array.ts";

/** Capsules that see some harmonic this much more weakly than others cannot be said to resolve it. */
const WORST_CONDITION = 30;

/**
 * The A-to-B matrix of one shell, `[channel][capsule of the array]`: the weighted least-squares fit of SN3D harmonics
 * to its capsules. For a plane wave, order n comes out multiplied by (2n + 1) bₙ, which the filters undo.
 */
export function aToBMatrix(array: MicArray, { members }: Pick<Shell, "members">, order: number): number[][] {
  const norms = Array.from(planeWaveGains(order, array.capsules[0]), (_, acn) =>
    Math.sqrt(2 * orderOfChannel(acn) + 1),
  );
  const roots = members.map((index) => Math.sqrt(array.capsules[index].weight ?? 1));
  const sampled = members.map((index, row) =>
    planeWaveGains(order, array.capsules[index]).map((gain, acn) => gain * norms[acn] * roots[row]),
  );
  const svd = members.length >= norms.length ? new SingularValueDecomposition(new Matrix(sampled)) : null;
  if (!svd || !(svd.condition < WORST_CONDITION)) {
    const problem = `its ${members.length} capsules cannot resolve order ${order}, which takes at least ${norms.length} spread over the sphere`;
    throw new UserError(array.name, problem, order > 1 ? "Choose a lower order" : "Check the capsules' directions");
  }
  const solution = svd.inverse();
  return norms.map((norm, acn) => {
    const row = array.capsules.map(() => 0);
    for (const [column, index] of members.entries()) row[index] = solution.get(acn, column) * norm * roots[column];
    return row;
  });
}

/** How much of each order, 0 to `highest`, a weighted sum of capsules takes in: its power in a diffuse field is Σ (2n + 1) |bₙ|² × this. */
export function leakageOf({ capsules }: MicArray, weights: readonly number[][], highest: number): Float64Array {
  const vectors = capsules.map(toVector);
  const leakage = new Float64Array(highest + 1);
  for (let a = 0; a < vectors.length; a++) {
    for (let b = 0; b <= a; b++) {
      const product = (weights.reduce((sum, row) => sum + row[a] * row[b], 0) * (a === b ? 1 : 2)) / weights.length;
      // The addition theorem spares the harmonics themselves.
      if (product !== 0)
        for (const [n, value] of legendreSeries(highest, dot(vectors[a], vectors[b])).entries())
          leakage[n] += product * value;
    }
  }
  return leakage.map((value) => Math.max(0, value));
}

export const rowsOfOrder = <Row>(matrix: readonly Row[], n: number): Row[] => matrix.slice(n * n, (n + 1) ** 2);
