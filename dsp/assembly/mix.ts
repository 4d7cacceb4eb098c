/** output = matrix · input, for a row-major matrix. */
export function mix(
  input: usize,
  inputStride: usize,
  output: usize,
  outputStride: usize,
  rows: i32,
  columns: i32,
  matrix: usize,
  frames: i32,
): void {
  for (let offset: usize = 0; offset < (frames as usize) << 2; offset += 64) {
    let entry = matrix;
    let target = output + offset;
    for (let row = 0; row < rows; row++, target += outputStride) {
      let sum0 = f32x4.splat(0);
      let sum1 = sum0;
      let sum2 = sum0;
      let sum3 = sum0;
      let source = input + offset;
      for (let column = 0; column < columns; column++, source += inputStride, entry += 4) {
        const gain = v128.load32_splat(entry);
        sum0 = f32x4.add(sum0, f32x4.mul(gain, v128.load(source)));
        sum1 = f32x4.add(sum1, f32x4.mul(gain, v128.load(source, 16)));
        sum2 = f32x4.add(sum2, f32x4.mul(gain, v128.load(source, 32)));
        sum3 = f32x4.add(sum3, f32x4.mul(gain, v128.load(source, 48)));
      }
      v128.store(target, sum0);
      v128.store(target, sum1, 16);
      v128.store(target, sum2, 32);
      v128.store(target, sum3, 48);
    }
  }
}

/** Like `mix`, with a matrix that moves in equal steps from `from` and reaches `to` on the last frame. */
export function mixGliding(
  input: usize,
  inputStride: usize,
  output: usize,
  outputStride: usize,
  rows: i32,
  columns: i32,
  from: usize,
  to: usize,
  frames: i32,
): void {
  const perFrame = f32x4.splat((1 as f32) / (frames as f32));
  const perVector = f32x4.mul(perFrame, f32x4.splat(4));
  const entries = ((rows as usize) << 2) * (columns as usize);
  for (let frame = 0; frame < frames; frame += 16) {
    const offset = (frame as usize) << 2;
    const progress = f32x4.mul(f32x4.add(f32x4(1, 2, 3, 4), f32x4.splat(frame as f32)), perFrame);
    let target = output + offset;
    for (let entry: usize = 0; entry < entries; target += outputStride) {
      let sum0 = f32x4.splat(0);
      let sum1 = sum0;
      let sum2 = sum0;
      let sum3 = sum0;
      let source = input + offset;
      for (let column = 0; column < columns; column++, source += inputStride, entry += 4) {
        const start = v128.load32_splat(from + entry);
        const change = f32x4.sub(v128.load32_splat(to + entry), start);
        const step = f32x4.mul(change, perVector);
        let gain = f32x4.add(start, f32x4.mul(change, progress));
        sum0 = f32x4.add(sum0, f32x4.mul(gain, v128.load(source)));
        gain = f32x4.add(gain, step);
        sum1 = f32x4.add(sum1, f32x4.mul(gain, v128.load(source, 16)));
        gain = f32x4.add(gain, step);
        sum2 = f32x4.add(sum2, f32x4.mul(gain, v128.load(source, 32)));
        gain = f32x4.add(gain, step);
        sum3 = f32x4.add(sum3, f32x4.mul(gain, v128.load(source, 48)));
      }
      v128.store(target, sum0);
      v128.store(target, sum1, 16);
      v128.store(target, sum2, 32);
      v128.store(target, sum3, 48);
    }
  }
}
