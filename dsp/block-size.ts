import { UserError } from "../core/user-error.ts";

/** Frames per block. The kernels step by 16 frames, and PFFFT takes sizes with the factors 2, 3 and 5 alone. */
export const BLOCK_SIZES: readonly number[] = [16, 32, 48, 64, 96, 128, 192, 256, 384, 480, 512, 1024, 2048, 4096];

export const DEFAULT_BLOCK_SIZE = 128;

export function checkBlockSize(frames: number): void {
  if (!BLOCK_SIZES.includes(frames)) {
    throw new UserError("block size", `${frames} frames is not supported`, `Use one of ${BLOCK_SIZES.join(", ")}`);
  }
}
