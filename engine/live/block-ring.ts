import type { Planes } from "../../dsp/planes.ts";

export interface RingSize {
  /** The most that a block may have. */
  readonly channels: number;
  readonly blockSize: number;
  /** A power of two, so that the counters may wrap round. */
  readonly slots: number;
}

/** What a block says of itself, by index. */
export const HEADER = {
  channels: 0,
  /** Counts cues. Blocks from an earlier one are dropped. */
  epoch: 1,
  /** The item, and the frame of it, that come after the block's last frame. */
  item: 2,
  frame: 3,
  flags: 4,
} as const;

export const FLAG = {
  /** It starts with a recording's first frame, which is not faded in: it may be an attack. */
  first: 1,
  /** Nothing follows it. */
  last: 2,
  /** A field of another channel count starts inside it. That one is the next slot, and both are heard together. */
  joinsNext: 4,
  /** A capture device lost sound just before it. */
  followsGap: 8,
} as const;

export interface Block {
  readonly planes: Planes;
  readonly epoch: number;
  readonly item: number;
  readonly frame: number;
  readonly flags: number;
}

const HEADER_VALUES = Object.keys(HEADER).length;
const WRITTEN = 0;
const READ = 1;

/** A queue of blocks in shared memory, for one writer and one reader, with no lock. */
export class BlockRing {
  readonly memory: SharedArrayBuffer;
  private readonly counters: Int32Array;
  private readonly headers: Float64Array;
  private readonly samples: Float32Array;

  constructor(
    readonly size: RingSize,
    memory?: SharedArrayBuffer,
  ) {
    const { channels, blockSize, slots } = size;
    const samplesStart = 8 + 8 * HEADER_VALUES * slots;
    this.memory = memory ?? new SharedArrayBuffer(samplesStart + 4 * slots * channels * blockSize);
    this.counters = new Int32Array(this.memory, 0, 2);
    this.headers = new Float64Array(this.memory, 8, HEADER_VALUES * slots);
    this.samples = new Float32Array(this.memory, samplesStart);
  }

  /** How many blocks have been written and not taken back. It wraps round. */
  get written(): number {
    return Atomics.load(this.counters, WRITTEN);
  }

  get queued(): number {
    return Math.max(0, this.distanceTo(this.written));
  }

  get free(): number {
    return this.size.slots - this.queued;
  }

  /** How far ahead of the reader the block is that was written when `written` had this value. Negative once it is read. */
  distanceTo(written: number): number {
    return (written - Atomics.load(this.counters, READ)) | 0;
  }

  /** Needs as many slots to be `free`. The reader sees all of them appear at once. */
  write(...blocks: readonly Block[]): void {
    const { channels, blockSize, slots } = this.size;
    blocks.forEach(({ planes, epoch, item, frame, flags }, index) => {
      const slot = (this.written + index) & (slots - 1);
      this.headers.set([planes.length, epoch, item, frame, flags], slot * HEADER_VALUES);
      for (let channel = 0; channel < planes.length; channel++)
        this.samples.set(planes[channel], (slot * channels + channel) * blockSize);
    });
    Atomics.add(this.counters, WRITTEN, blocks.length);
  }

  /** Takes back all that was written since `written` had this value, unless the reader has got that far. */
  retract(written: number): boolean {
    const before = Atomics.exchange(this.counters, WRITTEN, written);
    if (this.distanceTo(written) > 0) return true;
    Atomics.store(this.counters, WRITTEN, before);
    return false;
  }

  /** A value from the header of the block that is `ahead` places from being read. */
  header(index: number, ahead = 0): number {
    return this.headers[this.slotOf(ahead) * HEADER_VALUES + index];
  }

  /** Copies that block's first channels. */
  copyTo(planes: Planes, ahead = 0): void {
    const { samples } = this;
    const { channels, blockSize } = this.size;
    const start = this.slotOf(ahead) * channels * blockSize;
    for (let channel = 0; channel < planes.length; channel++) {
      const plane = planes[channel];
      for (let i = 0, at = start + channel * blockSize; i < blockSize; i++) plane[i] = samples[at + i];
    }
  }

  release(): void {
    Atomics.add(this.counters, READ, 1);
  }

  private slotOf(ahead: number): number {
    return (Atomics.load(this.counters, READ) + ahead) & (this.size.slots - 1);
  }
}
