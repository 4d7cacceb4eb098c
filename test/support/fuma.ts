import { RADIANS } from "./signals.ts";

const { sin, cos, sqrt } = Math;

/** The Furse-Malham patterns in their channel order: Cotterell's table 4.1, and Malham's third order. */
export function fumaPatterns({ azimuth, elevation }) {
  const [a, e] = [azimuth * RADIANS, elevation * RADIANS];
  return {
    W: Math.SQRT1_2,
    X: cos(a) * cos(e),
    Y: sin(a) * cos(e),
    Z: sin(e),
    R: (3 * sin(e) ** 2 - 1) / 2,
    S: cos(a) * sin(2 * e),
    T: sin(a) * sin(2 * e),
    U: cos(2 * a) * cos(e) ** 2,
    V: sin(2 * a) * cos(e) ** 2,
    K: (sin(e) * (5 * sin(e) ** 2 - 3)) / 2,
    L: sqrt(135 / 256) * cos(a) * cos(e) * (5 * sin(e) ** 2 - 1),
    M: sqrt(135 / 256) * sin(a) * cos(e) * (5 * sin(e) ** 2 - 1),
    N: sqrt(27 / 4) * cos(2 * a) * sin(e) * cos(e) ** 2,
    O: sqrt(27 / 4) * sin(2 * a) * sin(e) * cos(e) ** 2,
    P: cos(3 * a) * cos(e) ** 3,
    Q: sin(3 * a) * cos(e) ** 3,
  };
}
