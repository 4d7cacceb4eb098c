/** Audio with one array per channel, all of one length. */
export type Planes = readonly Float32Array[];

export function createPlanes(channels: number, frames: number): Float32Array[] {
  return Array.from({ length: channels }, () => new Float32Array(frames));
}

/** Frames `from` up to `to` of every channel, sharing their memory. */
export function slicePlanes(planes: Planes, from: number, to: number): Float32Array[] {
  return planes.map((plane) => plane.subarray(from, to));
}

/** The largest magnitude among the samples. */
export function peakOf(samples: Float32Array): number {
  let peak = 0;
  for (let i = 0; i < samples.length; i++) {
    const size = Math.abs(samples[i]);
    if (size > peak) peak = size;
  }
  return peak;
}

export function energyOf(samples: ArrayLike<number>): number {
  let energy = 0;
  for (let i = 0; i < samples.length; i++) energy += samples[i] * samples[i];
  return energy;
}

/** The first `taps` samples, with the last eighth faded out. */
export function truncate(response: Float64Array, taps: number): Float64Array {
  const fade = Math.ceil(taps / 8);
  const kept = response.slice(0, taps);
  for (let i = 0; i < fade; i++) kept[taps - 1 - i] *= 0.5 - 0.5 * Math.cos((Math.PI * (i + 0.5)) / fade);
  return kept;
}

/** Zeroes NaN and infinities, and returns how many there were. */
export function silenceInvalid(planes: Planes): number {
  let count = 0;
  for (const plane of planes) {
    for (let i = 0; i < plane.length; i++) {
      if (Number.isFinite(plane[i])) continue;
      plane[i] = 0;
      count++;
    }
  }
  return count;
}
