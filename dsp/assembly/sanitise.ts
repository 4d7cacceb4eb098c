/** Nearly every block is, and looking costs less than mending. Sizes order as their bits do, and 0 − 1 wraps to the top. */
function isClean(samples: usize, count: i32): bool {
  const magnitude = i32x4.splat(0x7fffffff);
  const one = i32x4.splat(1);
  let largest = i32x4.splat(0);
  let smallest = i32x4.splat(-1);
  for (let at = samples; at < samples + ((count as usize) << 2); at += 64) {
    const a = v128.and(v128.load(at), magnitude);
    const b = v128.and(v128.load(at, 16), magnitude);
    const c = v128.and(v128.load(at, 32), magnitude);
    const d = v128.and(v128.load(at, 48), magnitude);
    largest = i32x4.max_u(largest, i32x4.max_u(i32x4.max_u(a, b), i32x4.max_u(c, d)));
    const front = i32x4.min_u(i32x4.sub(a, one), i32x4.sub(b, one));
    smallest = i32x4.min_u(smallest, i32x4.min_u(front, i32x4.min_u(i32x4.sub(c, one), i32x4.sub(d, one))));
  }
  return !v128.any_true(v128.or(i32x4.gt_u(largest, f32x4.splat(1e6)), i32x4.lt_u(smallest, f32x4.splat(1e-18))));
}

/**
 * Zeroes NaN and infinities, and returns how many there were. Also bounds the rest, so that no sum overflows, and
 * zeroes what lies 360 dB under full scale, so that no product becomes a slow denormal.
 */
export function sanitise(samples: usize, count: i32): i32 {
  if (isClean(samples, count)) return 0;
  const infinity = f32x4.splat(f32.POSITIVE_INFINITY);
  const high = f32x4.splat(1e6);
  const low = f32x4.splat(-1e6);
  const tiny = f32x4.splat(1e-18);
  let finiteLanes = i32x4.splat(0);
  const end = samples + ((count as usize) << 2);
  for (let at = samples; at < end; at += 16) {
    const value = v128.load(at);
    const size = f32x4.abs(value);
    const finite = f32x4.lt(size, infinity);
    finiteLanes = i32x4.sub(finiteLanes, finite);
    const kept = v128.and(value, v128.and(finite, f32x4.gt(size, tiny)));
    v128.store(at, f32x4.pmax(f32x4.pmin(kept, high), low));
  }
  const front = i32x4.extract_lane(finiteLanes, 0) + i32x4.extract_lane(finiteLanes, 1);
  return count - front - i32x4.extract_lane(finiteLanes, 2) - i32x4.extract_lane(finiteLanes, 3);
}
