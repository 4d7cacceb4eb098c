import { type Direction, toDirection, toVector } from "../ambisonics/direction.ts";
import { poseFromAngles, rotateVector } from "../ambisonics/rotation/pose.ts";

/** A standard normal number, by Box and Muller. */
export const normal = (random: () => number): number =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

/** Moves a point along the sphere by a normal distance of deviation `degrees`, on any bearing (Chan 3.6). */
export function misplaced<Point extends Direction>(point: Point, degrees: number, random: () => number): Point {
  const facing = poseFromAngles({ yaw: point.azimuth, pitch: point.elevation, roll: 360 * random() });
  return {
    ...point,
    ...toDirection(rotateVector(facing, toVector({ azimuth: degrees * normal(random), elevation: 0 }))),
  };
}
