import { readdirSync } from "node:fs";
import { constants, getPriority, setPriority } from "node:os";
import { setFlagsFromString } from "node:v8";
import { clamp } from "../../core/numbers.ts";

/** Lower than the audio thread, but no lower than the session's jobs: a collection may have to wait for one of them. */
const NICENESS_STEP = 10;

/**
 * V8 optimises code on threads of its own. Woken by the audio thread, one of them may take that thread's core for several
 * milliseconds, in the middle of a block. This has them give way. Call it before any other thread is started.
 */
export function subdueHelperThreads(): void {
  // Otherwise the audio thread would wait for them in each small collection.
  setFlagsFromString("--no-parallel-scavenge");
  // Elsewhere, a priority belongs to the whole process.
  if (process.platform !== "linux") return;
  try {
    const niceness = clamp(getPriority() + NICENESS_STEP, 0, constants.priority.PRIORITY_LOW);
    for (const thread of readdirSync("/proc/self/task").map(Number))
      if (thread !== process.pid) setPriority(thread, niceness);
  } catch {
    // A sandbox may hide /proc. It only helps on a busy machine.
  }
}
