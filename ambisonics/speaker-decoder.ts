import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { gaussLegendre } from "./grids.ts";
import { channelsOfOrder, legendre, orderOfChannel, planeWaveGains } from "./harmonics.ts";
import type { Loudspeaker } from "./layouts.ts";

export interface SpeakerDecoder {
  /** The order decoded: the field's, or less where the loudspeakers are too few for it. */
  readonly order: number;
  /** Whether all loudspeakers are at ear height, so that height is left out. */
  readonly horizontal: boolean;
  /** `basic[loudspeaker][channel]`, over all the field's channels: the feeds that re-encode to the field. */
  readonly basic: readonly Float64Array[];
  /** Gains per order that turn `basic` into max-rE with the same diffuse-field energy. */
  readonly maxRe: readonly number[];
}

/** Patterns that a layout reproduces more weakly than this are dropped, not driven 20 dB harder. */
const WEAKEST_PATTERN = 0.1;

/** Gains per order that concentrate a source's energy most (Daniel 2000): Pₙ at the largest root of P_(order+1). */
export function maxReWeights(order: number): number[] {
  const largestRoot = gaussLegendre(order + 1)[0].node;
  return Array.from({ length: order + 1 }, (_, n) => legendre(n, largestRoot));
}

/** A mode-matching decoder: the pseudo-inverse of the loudspeakers' own encoding. */
export function designSpeakerDecoder(loudspeakers: readonly Loudspeaker[], fieldOrder: number): SpeakerDecoder {
  const count = loudspeakers.length;
  const horizontal = loudspeakers.every(({ elevation }) => Math.abs(elevation) < 5);
  const supported = Math.floor(horizontal ? (count - 1) / 2 : Math.sqrt(count) - 1);
  const order = Math.min(fieldOrder, Math.max(1, supported));
  const channels = Array.from({ length: channelsOfOrder(order) }, (_, acn) => acn).filter((acn) => {
    const n = orderOfChannel(acn);
    return !horizontal || Math.abs(acn - n * n - n) === n;
  });

  // With orthonormal harmonics and the root of each area, an even layout has equal singular values.
  const norms = channels.map((acn) => Math.sqrt(2 * orderOfChannel(acn) + 1));
  const roots = loudspeakers.map(({ weight }) => Math.sqrt(weight ?? 1 / count));
  const encoding = loudspeakers.map((loudspeaker, row) => {
    const gains = planeWaveGains(order, loudspeaker);
    return channels.map((acn, column) => gains[acn] * norms[column] * roots[row]);
  });
  const svd = new SingularValueDecomposition(new Matrix(encoding), { autoTranspose: true });
  const inverted = svd.diagonal.map((value) => (value > WEAKEST_PATTERN * svd.diagonal[0] ? 1 / value : 0));
  const solution = svd.leftSingularVectors.mmul(Matrix.diag(inverted)).mmul(svd.rightSingularVectors.transpose());
  const basic = loudspeakers.map((_, row) => {
    const feed = new Float64Array(channelsOfOrder(fieldOrder));
    channels.forEach((acn, column) => {
      feed[acn] = solution.get(row, column) * norms[column] * roots[row];
    });
    return feed;
  });

  const weights = horizontal
    ? Array.from({ length: order + 1 }, (_, n) => Math.cos((n * Math.PI) / (2 * order + 2)))
    : maxReWeights(order);
  const energy = (gainOf: (n: number) => number): number =>
    channels.reduce((sum, acn) => sum + gainOf(orderOfChannel(acn)) ** 2, 0);
  const makeUp = Math.sqrt(energy(() => 1) / energy((n) => weights[n]));
  const maxRe = Array.from({ length: fieldOrder + 1 }, (_, n) => (n <= order ? makeUp * weights[n] : 0));
  return { order, horizontal, basic, maxRe };
}
