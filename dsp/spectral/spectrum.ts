import FFT from "fft.js";

/** The bins of a real signal from 0 Hz to half the rate: `size / 2 + 1` of them. */
export interface Spectrum {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function createSpectrum(bins: number): Spectrum {
  return { re: new Float64Array(bins), im: new Float64Array(bins) };
}

/** The double-precision transform that filter design uses. `size` is a power of two. */
export class RealFft {
  readonly bins: number;
  private readonly fft: FFT;
  private readonly samples: Float64Array;
  private readonly complex: Float64Array;
  private readonly result: Float64Array;

  constructor(readonly size: number) {
    this.bins = size / 2 + 1;
    this.fft = new FFT(size);
    this.samples = new Float64Array(size);
    this.complex = new Float64Array(2 * size);
    this.result = new Float64Array(2 * size);
  }

  /** Takes at most `size` samples, and pads fewer with zeros. */
  forward(signal: ArrayLike<number>): Spectrum {
    this.samples.fill(0).set(signal);
    this.fft.realTransform(this.complex, this.samples);
    const spectrum = createSpectrum(this.bins);
    for (let bin = 0; bin < this.bins; bin++) {
      spectrum.re[bin] = this.complex[2 * bin];
      spectrum.im[bin] = this.complex[2 * bin + 1];
    }
    return spectrum;
  }

  inverse({ re, im }: Spectrum): Float64Array {
    for (let bin = 0; bin < this.bins; bin++) {
      this.complex[2 * bin] = re[bin];
      this.complex[2 * bin + 1] = im[bin];
    }
    this.fft.completeSpectrum(this.complex);
    this.fft.inverseTransform(this.result, this.complex);
    const signal = new Float64Array(this.size);
    for (let i = 0; i < this.size; i++) signal[i] = this.result[2 * i];
    return signal;
  }

  /** The minimum-phase spectrum with these magnitudes, all above zero, by folding the real cepstrum. */
  minimumPhase(magnitudes: Float64Array): Spectrum {
    const cepstrum = this.inverse({ re: magnitudes.map(Math.log), im: new Float64Array(this.bins) });
    for (let i = 1; i < this.size / 2; i++) cepstrum[i] *= 2;
    const phases = this.forward(cepstrum.fill(0, this.bins)).im;
    return {
      re: magnitudes.map((magnitude, bin) => magnitude * Math.cos(phases[bin])),
      im: magnitudes.map((magnitude, bin) => magnitude * Math.sin(phases[bin])),
    };
  }

  /** The spectrum of a delay by `samples`, which may be fractional or negative. */
  delay(samples: number): Spectrum {
    const spectrum = createSpectrum(this.bins);
    for (let bin = 0; bin < this.bins; bin++) {
      const phase = (-2 * Math.PI * bin * samples) / this.size;
      spectrum.re[bin] = Math.cos(phase);
      spectrum.im[bin] = Math.sin(phase);
    }
    return spectrum;
  }
}

/** target ← target · factor. */
export function multiplySpectrum(target: Spectrum, factor: Spectrum): void {
  for (let bin = 0; bin < target.re.length; bin++) {
    const re = target.re[bin];
    const im = target.im[bin];
    target.re[bin] = re * factor.re[bin] - im * factor.im[bin];
    target.im[bin] = re * factor.im[bin] + im * factor.re[bin];
  }
}

/** target ← target + gain · source. */
export function addScaled(target: Spectrum, source: Spectrum, gain: number): void {
  for (let bin = 0; bin < target.re.length; bin++) {
    target.re[bin] += gain * source.re[bin];
    target.im[bin] += gain * source.im[bin];
  }
}

/** power ← power + weight · |source|². */
export function addPower(power: Float64Array, { re, im }: Spectrum, weight: number): void {
  for (let bin = 0; bin < power.length; bin++) power[bin] += weight * (re[bin] * re[bin] + im[bin] * im[bin]);
}

/** Each bin's mean over a band `octaves` wide around it. */
export function smoothByOctaves(values: Float64Array, octaves: number): Float64Array {
  const running = new Float64Array(values.length + 1);
  for (let bin = 0; bin < values.length; bin++) running[bin + 1] = running[bin] + values[bin];
  // A bin covers half a step either way; a band's edge may cut through one.
  const integral = (edge: number): number => {
    const whole = Math.min(values.length - 1, Math.floor(edge));
    return running[whole] + (edge - whole) * values[whole];
  };
  return values.map((_, bin) => {
    const half = Math.max(0.5, (bin * (2 ** (octaves / 2) - 2 ** (-octaves / 2))) / 2);
    const low = Math.max(0, bin + 0.5 - half);
    const high = Math.min(values.length, bin + 0.5 + half);
    return (integral(high) - integral(low)) / (high - low);
  });
}
