/**
 * Sums input spectra times filter spectra into one spectrum per ear.
 *
 * A PFFFT spectrum is a run of groups, each four real parts and then four imaginary parts. `history` is a ring of
 * `capacity` such spectra, read from `first` on. `filters` is in reading order: group, then term, then ear.
 * Where the right ear has inputs of its own, each lies `apart` bytes after the left's.
 * `fromStart` says that the groups are the spectra's first, and not a later slice.
 */
export function multiplySpectra(
  history: usize,
  stride: usize,
  capacity: i32,
  first: i32,
  terms: i32,
  filters: usize,
  groups: i32,
  left: usize,
  right: usize,
  apart: usize,
  fromStart: bool,
): void {
  const span = stride * (capacity as usize);
  const start = stride * (first as usize);
  let filter = filters;
  for (let offset: usize = 0; offset < (groups as usize) << 5; offset += 32) {
    let leftRe = f32x4.splat(0);
    let leftIm = leftRe;
    let rightRe = leftRe;
    let rightIm = leftRe;
    let input = history + offset + start;
    let run = min(terms, capacity - first);
    for (let remaining = terms; remaining > 0; input -= span, run = remaining) {
      remaining -= run;
      for (const end = filter + ((run as usize) << 6); filter < end; filter += 64, input += stride) {
        let re = v128.load(input);
        let im = v128.load(input, 16);
        let filterRe = v128.load(filter);
        let filterIm = v128.load(filter, 16);
        leftRe = f32x4.add(leftRe, f32x4.sub(f32x4.mul(re, filterRe), f32x4.mul(im, filterIm)));
        leftIm = f32x4.add(leftIm, f32x4.add(f32x4.mul(re, filterIm), f32x4.mul(im, filterRe)));
        if (apart) {
          re = v128.load(input + apart);
          im = v128.load(input + apart, 16);
        }
        filterRe = v128.load(filter, 32);
        filterIm = v128.load(filter, 48);
        rightRe = f32x4.add(rightRe, f32x4.sub(f32x4.mul(re, filterRe), f32x4.mul(im, filterIm)));
        rightIm = f32x4.add(rightIm, f32x4.add(f32x4.mul(re, filterIm), f32x4.mul(im, filterRe)));
      }
    }
    v128.store(left + offset, leftRe);
    v128.store(left + offset, leftIm, 16);
    v128.store(right + offset, rightRe);
    v128.store(right + offset, rightIm, 16);
  }

  if (!fromStart) return;
  // The first "complex" value is really two real ones, at 0 Hz and at half the rate.
  let leftLow: f32 = 0;
  let leftHigh: f32 = 0;
  let rightLow: f32 = 0;
  let rightHigh: f32 = 0;
  let position = start;
  filter = filters;
  for (let term = 0; term < terms; term++, filter += 64) {
    const low = load<f32>(history + position);
    const high = load<f32>(history + position, 16);
    leftLow += low * load<f32>(filter);
    leftHigh += high * load<f32>(filter, 16);
    rightLow += load<f32>(history + position + apart) * load<f32>(filter, 32);
    rightHigh += load<f32>(history + position + apart, 16) * load<f32>(filter, 48);
    position += stride;
    if (position === span) position = 0;
  }
  store<f32>(left, leftLow);
  store<f32>(left, leftHigh, 16);
  store<f32>(right, rightLow);
  store<f32>(right, rightHigh, 16);
}

/** Adds the last block's overlap to the first half of `block`, and keeps its second half as the next overlap. */
export function overlapAdd(block: usize, overlap: usize, output: usize, frames: i32): void {
  const half = (frames as usize) << 2;
  for (let at: usize = 0; at < half; at += 16) {
    v128.store(output + at, f32x4.add(v128.load(block + at), v128.load(overlap + at)));
    v128.store(overlap + at, v128.load(block + half + at));
  }
}

/** Blends `incoming` into `output`; its gain is `start + step` on the first frame and stops at 1. */
export function crossfade(output: usize, incoming: usize, frames: i32, start: f32, step: f32): void {
  for (let frame = 0; frame < frames; frame += 4) {
    const at = (frame as usize) << 2;
    const steps = f32x4.add(f32x4(1, 2, 3, 4), f32x4.splat(frame as f32));
    const gain = f32x4.pmin(f32x4.add(f32x4.splat(start), f32x4.mul(steps, f32x4.splat(step))), f32x4.splat(1));
    const outgoing = v128.load(output + at);
    v128.store(output + at, f32x4.add(outgoing, f32x4.mul(gain, f32x4.sub(v128.load(incoming + at), outgoing))));
  }
}

export function add(target: usize, source: usize, frames: i32): void {
  for (let at: usize = 0; at < (frames as usize) << 2; at += 16)
    v128.store(target + at, f32x4.add(v128.load(target + at), v128.load(source + at)));
}
