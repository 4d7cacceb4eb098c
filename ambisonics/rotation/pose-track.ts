import { copyPose, type Quaternion, slerp } from "./pose.ts";

export interface TimedPose {
  readonly seconds: number;
  readonly pose: Quaternion;
}

/** Head movement: at least one pose, in order of time. */
export type PoseTrack = readonly TimedPose[];

/** Writes the pose at `seconds`: along the shortest turn between two rows, and held before the first and after the last. */
export function poseAt(track: PoseTrack, seconds: number, result: Quaternion): Quaternion {
  let after = 0;
  for (let end = track.length; after < end; ) {
    const middle = (after + end) >> 1;
    if (track[middle].seconds <= seconds) after = middle + 1;
    else end = middle;
  }
  if (after === 0) return copyPose(track[0].pose, result);
  const from = track[after - 1];
  if (after === track.length) return copyPose(from.pose, result);
  const to = track[after];
  return slerp(from.pose, to.pose, (seconds - from.seconds) / (to.seconds - from.seconds), result);
}
