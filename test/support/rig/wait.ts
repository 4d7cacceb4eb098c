import { setTimeout as sleep } from "node:timers/promises";

export { sleep };

/** Polls until `probe` gives something truthy, and returns that. The limit is generous: it is no test of speed. */
export async function until<Value>(
  probe: () => Value | Promise<Value>,
  what = String(probe),
  limitMs = 20_000,
): Promise<NonNullable<Value>> {
  for (const deadline = performance.now() + limitMs; performance.now() < deadline; await sleep(20)) {
    const value = await probe();
    if (value) return value;
  }
  throw new Error(`Gave up waiting for ${what}`);
}
