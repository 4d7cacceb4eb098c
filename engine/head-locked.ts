import { type FilterMatrix, tapsOf } from "../dsp/convolution/filter-matrix.ts";
import { ARRIVAL_SECONDS } from "../hrtf/timing.ts";

export const UNSTEERED = "The parametric decoder would steer the head-locked stereo too, so iMagLS is used";

/** Adds two channels that go straight to the left and the right ear, delayed as the field is. */
export function withHeadLocked<Matrix extends FilterMatrix>(matrix: Matrix): Matrix {
  const none = new Float32Array(tapsOf(matrix));
  const through = none.slice();
  through[Math.min(through.length - 1, Math.round(ARRIVAL_SECONDS * matrix.sampleRate))] = 1;
  return { ...matrix, steering: undefined, filters: [...matrix.filters, [through, none], [none, through]] };
}
