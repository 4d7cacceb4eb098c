import type { HrirSet } from "../hrtf/hrir-set.ts";
import { isMirrored, shortcomingsOf } from "../hrtf/inspect.ts";

/** What to tell someone who is about to listen through `set`, with its ears swapped or not. */
export function hrtfWarnings(set: HrirSet, swapped: boolean): string[] {
  const notes = shortcomingsOf(set);
  if (isMirrored(set) === swapped) return notes;
  const sides = swapped
    ? "Its ears are swapped although it is not mirrored, so left and right are reversed"
    : "It is mirrored: sources on the left are louder in the right ear. Swap its ears (--swap-ears) to put that right";
  return [sides, ...notes];
}
