import { toRadians } from "../core/numbers.ts";
import type { Direction } from "./direction.ts";

export const MAX_ORDER = 7;

export const channelsOfOrder = (order: number): number => (order + 1) ** 2;

/** The order n of the harmonic in ACN channel n² + n + m. */
export const orderOfChannel = (channel: number): number => Math.floor(Math.sqrt(channel));

/** Gains of a plane wave from `direction`: (order + 1)² values, ACN/SN3D, without the Condon-Shortley sign. */
export function planeWaveGains(order: number, { azimuth, elevation }: Direction): Float64Array {
  const gains = new Float64Array(channelsOfOrder(order));
  const up = Math.sin(toRadians(elevation));
  const across = Math.cos(toRadians(elevation));
  // The recurrences run on Legendre functions that are already semi-normalised, so no factorial appears.
  let diagonal = 1;
  for (let m = 0; m <= order; m++) {
    if (m > 0) diagonal *= across * (m === 1 ? 1 : Math.sqrt((2 * m - 1) / (2 * m)));
    const cosine = Math.cos(m * toRadians(azimuth));
    const sine = Math.sin(m * toRadians(azimuth));
    let previous = 0;
    let value = diagonal;
    for (let n = m; n <= order; n++) {
      gains[n * n + n + m] = value * cosine;
      if (m > 0) gains[n * n + n - m] = value * sine;
      const next = ((2 * n + 1) * up * value - Math.sqrt(n * n - m * m) * previous) / Math.sqrt((n + 1) ** 2 - m * m);
      previous = value;
      value = next;
    }
  }
  return gains;
}

/** The Legendre polynomials P₀(x) to P_highest(x). */
export function legendreSeries(highest: number, x: number): Float64Array {
  const series = new Float64Array(highest + 1).fill(1);
  for (let n = 0; n < highest; n++) series[n + 1] = ((2 * n + 1) * x * series[n] - n * (series[n - 1] ?? 0)) / (n + 1);
  return series;
}

export const legendre = (n: number, x: number): number => legendreSeries(n, x)[n];
