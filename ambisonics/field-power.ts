import { beamWeights } from "./beams.ts";
import type { Direction } from "./direction.ts";
import { orderOfChannel } from "./harmonics.ts";
import type { Quaternion } from "./rotation/pose.ts";
import { blockStart, RotationMatrix } from "./rotation/rotation-matrix.ts";
import type { SpeakerDecoder } from "./speaker-decoder.ts";

/** The power of a weighted sum of channels, from the lower triangle of their covariance, row by row. */
export function powerOf(weights: Float64Array, covariance: ArrayLike<number>): number {
  let power = 0;
  for (let row = 0, at = 0; row < weights.length; row++) {
    let cross = 0;
    for (let column = 0; column < row; column++) cross += weights[column] * covariance[at++];
    power += weights[row] * (2 * cross + weights[row] * covariance[at++]);
  }
  return Math.max(0, power);
}

/** Channel weights of max-rE beams, each with unit gain in its own direction. */
export function maxReBeams(order: number, directions: readonly Direction[]): Float64Array[] {
  return directions.flatMap((direction) => beamWeights(order, { ...direction, pattern: "max-re" }));
}

/** A meter of the power that each virtual loudspeaker is fed. They turn with the head, so it depends on the pose. */
export function feedMeter(
  decoder: SpeakerDecoder,
  maxRe: boolean,
): (covariance: ArrayLike<number>, head: Quaternion) => number[] {
  const channels = decoder.basic[0].length;
  const rotation = new RotationMatrix(orderOfChannel(channels - 1));
  const weights = new Float64Array(channels);
  return (covariance, head) => {
    rotation.update(head);
    return decoder.basic.map((feed) => {
      for (let channel = 0; channel < channels; channel++) {
        const n = orderOfChannel(channel);
        const size = 2 * n + 1;
        let sum = n === 0 ? feed[0] : 0;
        for (let row = 0; n > 0 && row < size; row++)
          sum += feed[n * n + row] * rotation.entries[blockStart(n) + row * size + channel - n * n];
        weights[channel] = maxRe ? sum * decoder.maxRe[n] : sum;
      }
      return powerOf(weights, covariance);
    });
  };
}
