import { BLOCK_SIZES } from "../../../dsp/block-size.ts";
import type { Store } from "../store.ts";

/** Dropouts persist once this many separate seconds have had one, within `WITHIN_SECONDS`. */
const BAD_SECONDS = 5;
const WITHIN_SECONDS = 30;

/** Says so, once for each block size, when dropouts keep coming, and offers a larger block. */
export class UnderrunWatch {
  private lateBlocks = 0;
  private badSeconds: number[] = [];
  private toldAt: number | null = null;

  constructor(private readonly store: Store) {}

  /** `lateBlocks` is the stream's running count. */
  note(lateBlocks: number, now = performance.now() / 1000): void {
    const isNew = lateBlocks > this.lateBlocks;
    const { blockSize } = this.store.state;
    this.lateBlocks = lateBlocks;
    if (!isNew || this.toldAt === blockSize) return;
    this.badSeconds = [...new Set([...this.badSeconds, Math.floor(now)])].filter(
      (second) => second > now - WITHIN_SECONDS,
    );
    if (this.badSeconds.length < BAD_SECONDS) return;
    this.toldAt = blockSize;
    this.badSeconds = [];
    const larger = BLOCK_SIZES.find((size) => size >= 2 * blockSize);
    const remedy = larger
      ? `A block size of ${larger} frames leaves the computer more time`
      : "Close other programs, or play a lower order";
    this.store.notify("warning", `The sound keeps dropping out. ${remedy}.`, larger);
  }
}
