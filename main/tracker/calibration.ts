import { cross, lengthOf, normalised, scaled, type Vector3 } from "../../ambisonics/direction.ts";
import {
  anglesOfPose,
  compose,
  inverse,
  poseFromAngles,
  type Quaternion,
  rotateVector,
  turnAbout,
  turnBetween,
} from "../../ambisonics/rotation/pose.ts";
import { toDegrees } from "../../core/numbers.ts";
import { UserError } from "../../core/user-error.ts";
import type { TrackerSettings } from "../protocol/settings.ts";

/** Degrees from the sensor's reference heading to where the head faces, while the sensor is at `ahead`. */
function headingOf(ahead: Quaternion, forward: Vector3): number {
  const [x, y] = rotateVector(ahead, forward);
  if (Math.hypot(x, y) > 0.2) return toDegrees(Math.atan2(y, x));
  // The board stands on end, so its forward axis has no heading. Its left edge is then taken as the head's left.
  const [leftX, leftY] = rotateVector(ahead, Math.abs(forward[1]) > 0.9 ? [0, 0, 1] : [0, 1, 0]);
  return toDegrees(Math.atan2(-leftX, leftY));
}

/**
 * The head's pose from the sensor's, where `ahead` is the sensor's while looking straight ahead.
 *
 * The turn since `ahead` is taken in the room's axes and not the board's, so a turn about the vertical is pure yaw
 * however the board is tilted. Only to tell a nod from a tilt must the head's forward direction on the board be known.
 */
export function headPose(
  sensor: Quaternion,
  ahead: Quaternion,
  settings: Omit<TrackerSettings, "address" | "sendsScene">,
): Quaternion {
  const heading = turnAbout([0, 0, 1], headingOf(ahead, settings.forward ?? [1, 0, 0]));
  const pose = compose(inverse(heading), compose(compose(sensor, inverse(ahead)), heading));
  const { invertYaw, invertPitch, invertRoll, yawOnly } = settings;
  if (!invertYaw && !invertPitch && !invertRoll && !yawOnly) return pose;
  const { yaw, pitch, roll } = anglesOfPose(pose);
  const signed = (angle: number, inverted: boolean): number => (inverted ? -angle : angle);
  const tilt = yawOnly ? {} : { pitch: signed(pitch, invertPitch), roll: signed(roll, invertRoll) };
  return poseFromAngles({ yaw: signed(yaw, invertYaw), ...tilt });
}

const MIN_GUIDE_DEGREES = 15;

/** The axis, in the room, of the turn from one of the guide's poses to another. */
function axisOfTurn(from: Quaternion, to: Quaternion, move: string): Vector3 {
  const degrees = turnBetween(from, to);
  if (degrees < MIN_GUIDE_DEGREES || degrees > 180 - MIN_GUIDE_DEGREES) {
    throw new UserError("Mounting guide", `the tracker turned by ${Math.round(degrees)}°`, `${move}, and try again`);
  }
  const { w, x, y, z } = compose(to, inverse(from));
  return normalised(scaled([x, y, z], Math.sign(w)));
}

/** Checks the guide's second pose. Returns whether the tracker reports a turn to the left as one to the right. */
export function yawIsReversed(ahead: Quaternion, left: Quaternion): boolean {
  const move = "Keep your head level and turn it well to the left";
  const up = axisOfTurn(ahead, left, move)[2];
  if (Math.abs(up) < 0.8)
    throw new UserError("Mounting guide", "that was more a nod or a tilt than a turn", `${move}, and try again`);
  return up < 0;
}

/** The head's forward direction in the board's own axes, from the guide's first and third pose. */
export function forwardOnBoard(ahead: Quaternion, up: Quaternion): Vector3 {
  const move = "Face ahead again and raise your nose well up";
  // A raised nose is a turn about the right ear.
  const forward = cross([0, 0, 1], axisOfTurn(ahead, up, move));
  if (lengthOf(forward) < 0.8)
    throw new UserError("Mounting guide", "that was more a turn than a nod", `${move}, and try again`);
  return rotateVector(inverse(ahead), normalised(forward));
}
