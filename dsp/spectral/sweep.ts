import { nextPowerOfTwo } from "../../core/numbers.ts";
import { RealFft, smoothByOctaves } from "./spectrum.ts";

export const SWEEP_BAND_HZ = [40, 20_000] as const;

/** Farina's exponential sweep at −6 dBFS, with a quarter of a second of silence before it and half a second after. */
export function exponentialSweep(sampleRate: number, seconds: number): Float32Array {
  const [low, high] = [SWEEP_BAND_HZ[0], Math.min(SWEEP_BAND_HZ[1], 0.45 * sampleRate)];
  const growth = Math.log(high / low) / seconds;
  return Float32Array.from({ length: Math.round((seconds + 0.75) * sampleRate) }, (_, i) => {
    const time = i / sampleRate - 0.25;
    const edge = Math.max(0, Math.min(1, time / 0.05, (seconds - time) / 0.005));
    return 0.25 * (1 - Math.cos(Math.PI * edge)) * Math.sin((2 * Math.PI * low * Math.expm1(growth * time)) / growth);
  });
}

/**
 * Returns a function that gives the impulse response from `played` to a recording of it. The result is circular: what
 * comes before time zero, such as a loudspeaker's distortion, is at its end. Outside the played band it fades to nothing.
 */
export function deconvolver(played: ArrayLike<number>, longest: number): (recorded: ArrayLike<number>) => Float64Array {
  const fft = new RealFft(nextPowerOfTwo(Math.max(played.length, longest) + 1));
  const { re, im } = fft.forward(played);
  const power = re.map((real, bin) => real * real + im[bin] * im[bin]);
  // A sweep's power falls 27 dB over its band. A floor 50 dB under its peak leaves all of that alone.
  const floor = 1e-5 * smoothByOctaves(power, 1 / 3).reduce((highest, value) => Math.max(highest, value));
  return (recorded) => {
    const spectrum = fft.forward(recorded);
    for (let bin = 0; bin < fft.bins; bin++) {
      const [a, b] = [spectrum.re[bin], spectrum.im[bin]];
      spectrum.re[bin] = (a * re[bin] + b * im[bin]) / (power[bin] + floor);
      spectrum.im[bin] = (b * re[bin] - a * im[bin]) / (power[bin] + floor);
    }
    return fft.inverse(spectrum);
  };
}

export function indexOfPeak(samples: ArrayLike<number>): number {
  let peak = 0;
  for (let i = 1; i < samples.length; i++) if (Math.abs(samples[i]) > Math.abs(samples[peak])) peak = i;
  return peak;
}

/** The stretch of a circular response from `before` frames ahead of `centre` to `after` past it, with the outer half of each side faded. */
export function windowed(response: ArrayLike<number>, centre: number, before: number, after: number): Float64Array {
  return Float64Array.from({ length: before + after }, (_, i) => {
    const edge = Math.min(1, (2 * (i + 0.5)) / before, (2 * (before + after - i - 0.5)) / after);
    return response[(centre - before + i + response.length) % response.length] * (0.5 - 0.5 * Math.cos(Math.PI * edge));
  });
}
