/**
 * Zeroes NaN and infinities, and returns how many there were. Also bounds the rest, so that no sum overflows, and
 * zeroes what lies 360 dB under full scale, so that no product becomes a slow denormal.
 */
export function sanitise(samples: usize, count: i32): i32 {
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
