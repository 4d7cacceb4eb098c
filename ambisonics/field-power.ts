import { beamWeights } from "./beams.ts";
import { type Direction, toDirection, toVector } from "./direction.ts";
import { gaussGrid } from "./grids.ts";
import { orderOfChannel, planeWaveGains } from "./harmonics.ts";
import { type Quaternion, rotateVector } from "./rotation/pose.ts";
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
  const order = orderOfChannel(decoder.basic[0].length - 1);
  const grid = gaussGrid(order + 1);
  const harmonics = grid.map((point) => planeWaveGains(order, point));
  // Each feed as a sum of plane waves from the grid's directions. Turning those turns the feed.
  const feeds = decoder.basic.map((feed) =>
    harmonics.map((gains, point) =>
      gains.reduce((sum, gain, acn) => {
        const n = orderOfChannel(acn);
        return sum + grid[point].weight * (2 * n + 1) * gain * feed[acn] * (maxRe ? decoder.maxRe[n] : 1);
      }, 0),
    ),
  );
  const weights = new Float64Array(harmonics[0].length);
  return (covariance, head) => {
    const turned = grid.map((point) => planeWaveGains(order, toDirection(rotateVector(head, toVector(point)))));
    return feeds.map((amplitudes) => {
      weights.fill(0);
      turned.forEach((gains, point) => {
        for (let acn = 0; acn < weights.length; acn++) weights[acn] += amplitudes[point] * gains[acn];
      });
      return powerOf(weights, covariance);
    });
  };
}
