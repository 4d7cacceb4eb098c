import { poseFromAngles, type Quaternion } from "../../../ambisonics/rotation/pose.ts";

const NUMBER = String.raw`(-?\d{1,3}(?:\.\d{1,6})?)`;

/** Not anchored at the start: boot noise, or the first half of a line that was cut, may come before it. */
const ANGLES = new RegExp(
  String.raw`#YPR(?:=${NUMBER},${NUMBER},${NUMBER}|AG=${NUMBER},${NUMBER},${NUMBER}(?:,-?[\d.]+){6})$`,
);

/** The Razor's axes are x forward, y right, z down. Of its angles, only yaw runs against Periphon's. */
export function razorOrientation(yaw: number, pitch: number, roll: number): Quaternion | null {
  // The firmware rounds, so a limit may be passed by a hair. Anything further is a damaged frame.
  const plausible = Math.abs(yaw) <= 360.01 && Math.abs(pitch) <= 90.01 && Math.abs(roll) <= 180.01;
  return plausible ? poseFromAngles({ yaw: -yaw, pitch, roll }) : null;
}

/** The orientation in one of the firmware's text lines, or null for any other line. */
export function parseRazorLine(line: string): Quaternion | null {
  const angles = ANGLES.exec(line)
    ?.slice(1)
    .filter((text) => text !== undefined)
    .map(Number);
  return angles ? razorOrientation(angles[0], angles[1], angles[2]) : null;
}
