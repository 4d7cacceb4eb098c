import { orderOfChannel } from "../../ambisonics/harmonics.ts";
import type { Gains } from "../../dsp/filters/matrix-mixer.ts";
import type { BlockRing } from "./block-ring.ts";
import type { FieldLevels } from "./status.ts";

/** Frames that one covariance is estimated from. They are spread over the stretch, which for a covariance loses nothing but precision. */
const COVARIANCE_FRAMES = 384;

/** Measures the next `frames` that are about to be played. Only the ring's writer may call this. */
export function measureField(ring: BlockRing, frames: number, shape: Gains | null): FieldLevels {
  const { blockSize } = ring.shape;
  const channels = orderOfChannel(ring.shape.channels) ** 2;
  const peaks = new Float32Array(channels);
  const covariance = new Float32Array((channels * (channels + 1)) / 2);
  const frame = new Float64Array(channels);
  const stride = Math.ceil(frames / COVARIANCE_FRAMES);
  let count = 0;
  for (let block = 0; block * blockSize < frames; block++) {
    const planes = ring.peek(block)?.planes.slice(0, channels);
    if (!planes) break;
    planes.forEach((plane, channel) => {
      // Written so that NaN fails the comparison.
      for (let i = 0; i < blockSize; i++)
        if (Math.abs(plane[i]) > peaks[channel]) peaks[channel] = Math.min(1e3, Math.abs(plane[i]));
    });
    for (let i = block % stride; i < blockSize; i += stride, count++) {
      for (let row = 0, at = 0; row < channels; row++) {
        let sample = shape ? 0 : planes[row][i];
        for (let column = 0; shape && column < channels; column++) sample += shape[row][column] * planes[column][i];
        frame[row] = Math.abs(sample) < 1e3 ? sample : 0;
        for (let column = 0; column <= row; column++) covariance[at++] += frame[row] * frame[column];
      }
    }
  }
  const rounded = (value: number): number => Number(value.toPrecision(4));
  return {
    peaks: Array.from(peaks, rounded),
    covariance: Array.from(covariance, (sum) => rounded(sum / Math.max(1, count))),
  };
}
