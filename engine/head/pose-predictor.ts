import { dot, lengthOf, normalised, scaled, type Vector3 } from "../../ambisonics/direction.ts";
import { compose, inverse, type Quaternion, turnAbout } from "../../ambisonics/rotation/pose.ts";
import { clamp, toDegrees } from "../../core/numbers.ts";

/** Degrees a second. Under the first, a step may be the sensor's noise and is not carried on; from the second, it is in full. */
const [SLOWEST, SURE] = [12, 40];

/** A step this much larger than the one before, and this fast in degrees a second, is a jump that no neck makes. */
const [JUMP_RATIO, JUMP_SPEED] = [5, 400];
const JUMP_SECONDS = 0.004;

/** Nothing is known of a head further ahead than this. */
const LONGEST_SECONDS = 0.06;

/** The turn from one pose to the next, as its axis times its degrees. */
function stepBetween(from: Quaternion, to: Quaternion): Vector3 {
  const { w, x, y, z } = compose(to, inverse(from));
  const sine = Math.hypot(x, y, z);
  return scaled([x, y, z], sine === 0 ? 0 : ((w < 0 ? -2 : 2) * toDegrees(Math.atan2(sine, Math.abs(w)))) / sine);
}

/** Carries a tracker's poses on by their angular velocity, to where the head will be when the sound comes out. */
export class PosePredictor {
  private last: Quaternion | null = null;
  private lastStep: Vector3 = [0, 0, 0];

  /** After this, the next pose is taken as it is. */
  forget(): void {
    this.last = null;
    this.lastStep = [0, 0, 0];
  }

  /** Returns the pose to glide to, and how long the glide should take. `leadSeconds` is from rendering to the ear. */
  next(pose: Quaternion, intervalSeconds: number, leadSeconds: number): { pose: Quaternion; intervalSeconds: number } {
    const step = stepBetween(this.last ?? pose, pose);
    const [size, lastStep] = [lengthOf(step), this.lastStep];
    this.last = { ...pose };
    this.lastStep = step;
    if (size > JUMP_RATIO * lengthOf(lastStep) && size > JUMP_SPEED * intervalSeconds) {
      this.lastStep = [0, 0, 0];
      return { pose, intervalSeconds: Math.min(intervalSeconds, JUMP_SECONDS) };
    }
    // Noise turns back on itself from step to step, and a head does not.
    const agreed = size > 0 ? Math.min(size, dot(lastStep, step) / size) : 0;
    const trust = clamp((agreed / intervalSeconds - SLOWEST) / (SURE - SLOWEST), 0, 1);
    if (trust === 0) return { pose, intervalSeconds };
    // The glide takes one interval too. A head that is slowing down is taken to go on slowing by the same factor.
    const steps = Math.min(LONGEST_SECONDS, intervalSeconds + leadSeconds) / intervalSeconds;
    const slowing = Math.min(1, size / lengthOf(lastStep)) ** ((steps + 1) / 2);
    return { pose: compose(turnAbout(normalised(step), trust * slowing * steps * size), pose), intervalSeconds };
  }
}
