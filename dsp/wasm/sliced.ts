/** Work that is too long for one block. It pauses after each slice, and yields how many floats that slice wrote. */
export type Sliced<Result> = Generator<number, Result, void>;

export const SLICE_FLOATS = 4096;

/**
 * What a block may write for each of its frames: 80 KiB in a block of 128. The cost is mostly the system's, which
 * maps each page as it is first touched.
 */
const BUDGET_FLOATS_PER_FRAME = 160;

/** Does as much of `work` as one block has time for. Returns its result once it has finished, and until then null. */
export function advance<Result>(work: Sliced<Result>, blockSize: number): Result | null {
  for (let budget = BUDGET_FLOATS_PER_FRAME * blockSize; budget > 0; ) {
    const step = work.next();
    if (step.done) return step.value;
    budget -= step.value;
  }
  return null;
}

/** Does all of `work` at once, where no deadline depends on it. */
export function complete<Result>(work: Sliced<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
