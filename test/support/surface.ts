import { Complex } from "complex.js";
import FFT from "fft.js";
import { MIC_PRESETS } from "../../index.ts";
import { unit } from "./capsules.ts";
import { RATE } from "./signals.ts";

const SIZE = 2 ** 16;

/** The reflection factor of 50 mm of porous absorber, 10 kPa·s/m², on a wall (Miki 1990). */
export function miki(hz) {
  const x = hz / 10;
  const impedance = new Complex(1 + 5.5 * x ** -0.632, -8.43 * x ** -0.632);
  const wavenumber = new Complex(1 + 7.81 * x ** -0.618, -11.41 * x ** -0.618).mul((2 * Math.PI * hz) / 343);
  const surface = impedance.mul(0, -1).mul(wavenumber.mul(0.05).cot());
  return surface.sub(1).div(surface.add(1));
}

const TETRAHEDRON = MIC_PRESETS.get("tetra").capsules.map((capsule) => ({
  at: unit(capsule).map((part) => 0.0147 * part),
  facing: unit(capsule),
  omni: 0.5,
  figure: 0.5,
}));
const B_FORMAT = [
  [0, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 0, 0],
].map((facing, channel) => ({ at: [0, 0, 0], facing, omni: Number(channel === 0), figure: 1 }));

/**
 * What a microphone at the origin hears of a loudspeaker 1 m from a surface that is 0.1 m in front of it, by mirror
 * images. `wall` adds one at the side, and `played` is an impulse if left out.
 */
export function beforeSurface(reflection, { aFormat = false, wall = false, played = [1] } = {}) {
  const sources = [{ at: [-0.9, 0, 0], gain: () => 1 }];
  if (reflection) sources.push({ at: [1.1, 0, 0], gain: reflection });
  if (wall) sources.push({ at: [-0.9, 2.8, 0], gain: () => 0.8 });
  const fft = new FFT(SIZE);
  const sent = fft.createComplexArray();
  fft.realTransform(
    sent,
    Array.from({ length: SIZE }, (_, i) => played[i] ?? 0),
  );
  return (aFormat ? TETRAHEDRON : B_FORMAT).map(({ at, facing, omni, figure }) => {
    const spectrum = new Float64Array(2 * SIZE);
    for (let bin = 1; bin < SIZE / 2; bin++) {
      const hz = (bin * RATE) / SIZE;
      const k = (2 * Math.PI * hz) / 343;
      let sum = Complex.ZERO;
      for (const source of sources) {
        const offset = source.at.map((part, axis) => part - at[axis]);
        const r = Math.hypot(...offset);
        const cosine = offset.reduce((total, part, axis) => total + (part * facing[axis]) / r, 0);
        sum = sum.add(
          new Complex({ abs: 0.3 / r, arg: -k * (r + 3) })
            .mul(source.gain(hz))
            .mul(omni + figure * cosine, (-figure * cosine) / (k * r)),
        );
      }
      const loudspeaker = new Complex(0, hz)
        .div(70, hz)
        .pow(2)
        .div(1, hz / 9000)
        .mul(1 - ((2 * bin) / SIZE) ** 8);
      const { re, im } = sum.mul(loudspeaker).mul(sent[2 * bin], sent[2 * bin + 1]);
      spectrum.set([re, im], 2 * bin);
    }
    fft.completeSpectrum(spectrum);
    const samples = fft.createComplexArray();
    fft.inverseTransform(samples, spectrum);
    return Float32Array.from({ length: SIZE }, (_, i) => samples[2 * i]);
  });
}
