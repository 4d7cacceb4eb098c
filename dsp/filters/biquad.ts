/** H(z) = (b0 + b1 z⁻¹ + b2 z⁻²) / (1 + a1 z⁻¹ + a2 z⁻²). */
export interface Biquad {
  readonly b0: number;
  readonly b1: number;
  readonly b2: number;
  readonly a1: number;
  readonly a2: number;
}

/** Biquads in series, after a linear gain. */
export interface Cascade {
  readonly gain: number;
  readonly sections: readonly Biquad[];
}

export const MAX_SECTIONS = 64;

/** Coefficients of 1, s and s², with s = j at the filter's own frequency. */
export type Quadratic = readonly [number, number, number];

/** The bilinear transform of an analogue section, warped so that it agrees at `frequency`. */
export function digitise(numerator: Quadratic, denominator: Quadratic, frequency: number, sampleRate: number): Biquad {
  const k = 1 / Math.tan((Math.PI * frequency) / sampleRate);
  // Treated as second order, a first-order section would get a pole and a zero right on the unit circle.
  const firstOrder = numerator[2] === 0 && denominator[2] === 0;
  const transform = ([c0, c1, c2]: Quadratic): Quadratic =>
    firstOrder
      ? [c0 + c1 * k, c0 - c1 * k, 0]
      : [c0 + c1 * k + c2 * k * k, 2 * (c0 - c2 * k * k), c0 - c1 * k + c2 * k * k];
  const [b0, b1, b2] = transform(numerator);
  const [a0, a1, a2] = transform(denominator);
  return { b0: b0 / a0, b1: b1 / a0, b2: b2 / a0, a1: a1 / a0, a2: a2 / a0 };
}

export function biquadGainDb({ b0, b1, b2, a1, a2 }: Biquad, frequency: number, sampleRate: number): number {
  const omega = (2 * Math.PI * frequency) / sampleRate;
  const [cos, sin] = [Math.cos(omega), Math.sin(omega)];
  const power = (c0: number, c1: number, c2: number): number => ((c0 + c2) * cos + c1) ** 2 + ((c0 - c2) * sin) ** 2;
  return 10 * Math.log10(power(b0, b1, b2) / power(1, a1, a2));
}

/** How long the cascade rings before it is 80 dB down, from its slowest pole. */
export function ringFrames({ sections }: Cascade): number {
  const radii = sections.map(({ a1, a2 }) => {
    const discriminant = a1 * a1 - 4 * a2;
    return discriminant < 0 ? Math.sqrt(a2) : (Math.abs(a1) + Math.sqrt(discriminant)) / 2;
  });
  return sections.length === 0 ? 0 : Math.ceil(Math.log(1e-4) / Math.log(Math.max(...radii))) + 2 * sections.length;
}
