/**
 * Runs both ears through a cascade of direct-form-I biquads, in place and in double precision. A section is 112
 * bytes: b0, b1, b2, a1, a2 and a gap, then x[-1], x[-2], y[-1], y[-2] as (left, right) pairs.
 */
export function filterStereo(left: usize, right: usize, frames: i32, sections: usize, count: i32, gain: f64): void {
  const end = sections + (count as usize) * 112;
  const tiny = f64x2.splat(1e-25);
  for (let at: usize = 0; at < (frames as usize) << 2; at += 4) {
    let value = f64x2((load<f32>(left + at) as f64) * gain, (load<f32>(right + at) as f64) * gain);
    for (let section = sections; section < end; section += 112) {
      const x1 = v128.load(section, 48);
      const y1 = v128.load(section, 80);
      let sum = f64x2.mul(v128.load64_splat(section, 16), v128.load(section, 64));
      sum = f64x2.sub(sum, f64x2.mul(v128.load64_splat(section, 32), v128.load(section, 96)));
      sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(section, 8), x1));
      sum = f64x2.sub(sum, f64x2.mul(v128.load64_splat(section, 24), y1));
      sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(section), value));
      // A dying tail ends in zeros, not in denormals.
      sum = v128.and(sum, f64x2.gt(f64x2.abs(sum), tiny));
      v128.store(section, x1, 64);
      v128.store(section, value, 48);
      v128.store(section, y1, 96);
      v128.store(section, sum, 80);
      value = sum;
    }
    store<f32>(left + at, f64x2.extract_lane(value, 0) as f32);
    store<f32>(right + at, f64x2.extract_lane(value, 1) as f32);
  }
}
