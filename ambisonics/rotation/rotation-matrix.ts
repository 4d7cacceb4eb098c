import type { Quaternion } from "./pose.ts";

/** Where the (2n + 1)² entries of order n start. Order 0 never changes and has none. */
export const blockStart = (n: number): number => (n * (4 * n * n - 1)) / 3 - 1;

/** The entry in row m and column k, both from −n to n. */
const entryIndex = (n: number, m: number, k: number): number => blockStart(n) + (m + n) * (2 * n + 1) + k + n;

/** weight × an entry of order 1 × an entry of the order below. */
type Term = readonly [weight: number, firstOrder: number, orderBelow: number];

/** One entry by the recursion of Ivanic and Ruedenberg (J. Phys. Chem. 1996, with their 1998 corrections). */
function termsOfEntry(n: number, m: number, k: number): Term[] {
  const terms: Term[] = [];
  const addP = (weight: number, i: number, row: number): void => {
    if (weight === 0) return;
    const add = (sign: number, firstColumn: number, lowerColumn: number): void => {
      terms.push([sign * weight, entryIndex(1, i, firstColumn), entryIndex(n - 1, row, lowerColumn)]);
    };
    if (Math.abs(k) < n) {
      add(1, 0, k);
    } else {
      add(1, 1, Math.sign(k) * (n - 1));
      add(-Math.sign(k), -1, -Math.sign(k) * (n - 1));
    }
  };
  const size = Math.abs(m);
  const scale = Math.abs(k) < n ? (n + k) * (n - k) : 2 * n * (2 * n - 1);
  const v = Math.sqrt(((n + size - 1) * (n + size)) / scale) / 2;
  const w = -Math.sqrt(((n - size - 1) * (n - size)) / scale) / 2;
  addP(Math.sqrt(((n + m) * (n - m)) / scale), 0, m);
  if (m === 0) {
    addP(-Math.SQRT2 * v, 1, 1);
    addP(-Math.SQRT2 * v, -1, -1);
    return terms;
  }
  const sign = Math.sign(m);
  if (size === 1) {
    addP(Math.SQRT2 * v, sign, 0);
  } else {
    addP(v, 1, m - sign);
    addP(-sign * v, -1, sign - m);
  }
  addP(w, 1, m + sign);
  addP(sign * w, -1, -m - sign);
  return terms;
}

/** The terms of every entry from order 2 on. */
export function recursionOf(order: number): Term[][] {
  const entries: Term[][] = [];
  for (let n = 2; n <= order; n++) {
    for (let m = -n; m <= n; m++) for (let k = -n; k <= n; k++) entries.push(termsOfEntry(n, m, k));
  }
  return entries;
}

export function writeFirstOrder({ w, x, y, z }: Quaternion, entries: Float32Array, start: number): void {
  // The transpose of the head's rotation, with rows and columns in ACN's order: y, z, x.
  entries[start] = 1 - 2 * (x * x + z * z);
  entries[start + 1] = 2 * (y * z + w * x);
  entries[start + 2] = 2 * (x * y - w * z);
  entries[start + 3] = 2 * (y * z - w * x);
  entries[start + 4] = 1 - 2 * (x * x + y * y);
  entries[start + 5] = 2 * (x * z + w * y);
  entries[start + 6] = 2 * (x * y + w * z);
  entries[start + 7] = 2 * (x * z - w * y);
  entries[start + 8] = 1 - 2 * (y * y + z * z);
}
