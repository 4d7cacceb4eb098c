import FFT from "fft.js";
import { seededRandom } from "../../core/numbers.ts";

export const RATE = 48_000;
export const RADIANS = Math.PI / 180;

export function tone(hertz, frames, level = 0.25, rate = RATE) {
  return Float32Array.from({ length: frames }, (_, i) => level * Math.sin((2 * Math.PI * hertz * i) / rate));
}

export function noise(frames, seed = 1, level = 0.25) {
  const random = seededRandom(seed);
  return Float32Array.from({ length: frames }, () => level * (2 * random() - 1));
}

export const impulse = (frames, at = 0) => Float32Array.from({ length: frames }, (_, i) => (i === at ? 1 : 0));

/** A plane wave in first-order AmbiX, from its definition. */
export function firstOrder(signal, azimuth, elevation = 0) {
  const [a, e] = [azimuth * RADIANS, elevation * RADIANS];
  return scaledCopies(signal, [1, Math.sin(a) * Math.cos(e), Math.sin(e), Math.cos(a) * Math.cos(e)]);
}

export const scaledCopies = (signal, gains) => Array.from(gains, (gain) => signal.map((sample) => sample * gain));

export function energy(samples) {
  let sum = 0;
  for (const sample of samples) sum += sample * sample;
  return sum;
}

export const decibels = (power) => 10 * Math.log10(power);

export const levelDb = (samples) => decibels(energy(samples) / samples.length);

/** Positive where the left ear is louder. */
export const leftOverRightDb = ([left, right]) => decibels(energy(left) / energy(right));

/** How far the difference between two sets of planes lies under the second. */
export function errorDb(actual, expected) {
  let [error, total] = [0, 0];
  expected.forEach((plane, channel) => {
    for (let i = 0; i < plane.length; i++) error += (actual[channel][i] - plane[i]) ** 2;
    total += energy(plane);
  });
  return decibels(error / total);
}

export function peak(samples) {
  let highest = 0;
  for (const sample of samples) highest = Math.max(highest, Math.abs(sample));
  return highest;
}

/** The Fourier transform at one frequency, by its definition. */
export function responseAt(samples, hertz, rate = RATE) {
  let [re, im] = [0, 0];
  for (let i = 0; i < samples.length; i++) {
    re += samples[i] * Math.cos((2 * Math.PI * hertz * i) / rate);
    im -= samples[i] * Math.sin((2 * Math.PI * hertz * i) / rate);
  }
  return { re, im, power: re * re + im * im, db: decibels(re * re + im * im), phase: Math.atan2(im, re) };
}

export function convolve(signal, filter, frames = signal.length + filter.length - 1) {
  const output = new Float64Array(frames);
  for (let i = 0; i < signal.length; i++) {
    for (let k = 0; k < filter.length && i + k < frames; k++) output[i + k] += signal[i] * filter[k];
  }
  return output;
}

/** All the power further than `width` from a tone, against the tone's, under a Blackman-Harris window. */
export function sidebandsDb(samples, hertz, width, rate = RATE) {
  const size = 2 ** Math.floor(Math.log2(samples.length));
  const windowed = Array.from({ length: size }, (_, i) => {
    const [c1, c2, c3] = [2, 4, 6].map((k) => Math.cos((k * Math.PI * i) / size));
    return samples[i] * (0.35875 - 0.48829 * c1 + 0.14128 * c2 - 0.01168 * c3);
  });
  const spectrum = new Float64Array(2 * size);
  new FFT(size).realTransform(spectrum, windowed);
  let [near, far] = [0, 0];
  for (let bin = 0; bin < size / 2; bin++) {
    const power = spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2;
    if (Math.abs((bin * rate) / size - hertz) <= width) near += power;
    else far += power;
  }
  return decibels(far / near);
}

/** The largest step that a tone of this frequency would not take: x[n] − 2 cos ω x[n−1] + x[n−2], which a click raises. */
export function roughness(samples, hertz, rate = RATE) {
  const twiceCosine = 2 * Math.cos((2 * Math.PI * hertz) / rate);
  return peak(samples.subarray(2).map((sample, i) => sample - twiceCosine * samples[i + 1] + samples[i]));
}

/** Channels of several recordings, one after another. */
export const joined = (...recordings) =>
  recordings[0].map((_, channel) => Float32Array.from(recordings.flatMap((planes) => Array.from(planes[channel]))));

/** A first-order field with silent channels up to a higher order's count. */
export const padded = (planes, channels) => [
  ...planes,
  ...new Array(channels - planes.length).fill(new Float32Array(planes[0].length)),
];

/** The longest run of samples under `floor`, between the first and the last that are over it. */
export function longestSilence(samples, floor = 1e-3) {
  let [longest, lastLoud] = [0, -1];
  for (const [index, sample] of samples.entries()) {
    if (Math.abs(sample) < floor) continue;
    if (lastLoud >= 0) longest = Math.max(longest, index - lastLoud - 1);
    lastLoud = index;
  }
  return longest;
}
