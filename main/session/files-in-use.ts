import type { SessionState } from "../protocol/state.ts";

/** Every file that the session reads for its sound. Nothing that it writes may replace one of them. */
export function filesInUse({ setups, recording, mic, tracker }: SessionState): string[] {
  const ofSetups = Object.values(setups).flatMap(({ decoding, eq }) => [decoding.hrtf, eq.correction?.path]);
  // A preset's name or a port is no file, or none that an output could be.
  const poseLog = tracker.address?.split(":").slice(1).join(":");
  return [...ofSetups, ...(recording?.info.parts ?? []), mic.model, poseLog].flatMap((path) => path || []);
}
