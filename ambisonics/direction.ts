import { clamp, toDegrees, toRadians } from "../core/numbers.ts";

/** Degrees. Azimuth runs anticlockwise from the front, so +90 is left; elevation runs upwards. */
export interface Direction {
  readonly azimuth: number;
  readonly elevation: number;
}

/** x front, y left, z up. */
export type Vector3 = readonly [x: number, y: number, z: number];

export function toVector({ azimuth, elevation }: Direction): Vector3 {
  const across = Math.cos(toRadians(elevation));
  return [across * Math.cos(toRadians(azimuth)), across * Math.sin(toRadians(azimuth)), Math.sin(toRadians(elevation))];
}

export function toDirection([x, y, z]: Vector3): Direction {
  return { azimuth: toDegrees(Math.atan2(y, x)), elevation: toDegrees(Math.atan2(z, Math.hypot(x, y))) };
}

export const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const lengthOf = (vector: Vector3): number => Math.sqrt(dot(vector, vector));

export const scaled = ([x, y, z]: Vector3, factor: number): Vector3 => [x * factor, y * factor, z * factor];

export const normalised = (vector: Vector3): Vector3 => scaled(vector, 1 / lengthOf(vector));

export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** Degrees between two unit vectors. */
export const angleBetween = (a: Vector3, b: Vector3): number => toDegrees(Math.acos(clamp(dot(a, b), -1, 1)));
