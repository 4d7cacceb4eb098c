import { Complex } from "complex.js";
import { sphericalJ, sphericalY } from "../dsp/numerics/bessel.ts";

export interface Placement {
  readonly radius: number;
  readonly pattern: number;
  readonly bodyRadius: number;
}

const POWERS_OF_J = [new Complex(1, 0), new Complex(0, 1), new Complex(-1, 0), new Complex(0, -1)];

/** The series are evaluated this far from 0 Hz, where every limit has been reached. */
const SMALLEST_ARGUMENT = 1e-6;

/** The orders that carry a plane wave at `kr` to rounding error. */
export const ordersFor = (kr: number): number => Math.ceil(kr + 4 * Math.cbrt(kr) + 8);

/**
 * bₙ for the orders 0 to `order`: a capsule hears a plane wave from the angle γ as Σ (2n + 1) bₙ Pₙ(cos γ).
 * With e^(+jωt), the wave that the body scatters is a Hankel function of the second kind.
 */
export function modeStrengths(
  order: number,
  wavenumber: number,
  { radius, pattern, bodyRadius }: Placement,
): Complex[] {
  const k = Math.max(wavenumber, SMALLEST_ARGUMENT / radius);
  const [j, y] = [sphericalJ(order, k * radius), sphericalY(order, k * radius)];
  const atBody =
    bodyRadius > 0 ? [sphericalJ(order, k * bodyRadius).slopes, sphericalY(order, k * bodyRadius).slopes] : null;
  return Array.from({ length: order + 1 }, (_, n) => {
    let pressure = new Complex(j.values[n], 0);
    let slope = new Complex(j.slopes[n], 0);
    // Where the Hankel function overflows, the order is far too high to scatter anything.
    if (atBody && Math.abs(atBody[1][n]) < 1e140) {
      const scattered = new Complex(atBody[0][n], 0).div(atBody[0][n], -atBody[1][n]);
      pressure = pressure.sub(scattered.mul(j.values[n], -y.values[n]));
      slope = slope.sub(scattered.mul(j.slopes[n], -y.slopes[n]));
    }
    return pressure
      .mul(pattern)
      .add(slope.mul(0, pattern - 1))
      .mul(POWERS_OF_J[n % 4]);
  });
}

/** What each order is multiplied by when the source is at `kd` and not infinitely far: 1 + 1 / (j kd) for the first. */
export function nearFieldFactors(order: number, kd: number): Complex[] {
  const factors = [Complex.ONE, new Complex(1, -1 / kd)];
  for (let n = 1; n < order; n++) factors.push(factors[n - 1].add(factors[n].mul(0, -(2 * n + 1) / kd)));
  return factors.slice(0, order + 1);
}
