import type { Planes } from "../../dsp/planes.ts";

export interface RingShape {
  readonly channels: number;
  readonly blockSize: number;
  /** A power of two, so that the counters may wrap round. */
  readonly slots: number;
}

/** What a slot's header holds, by index. */
export const SLOT = {
  /** Which seek the block belongs to. */
  epoch: 0,
  /** The recording's frames at which the block starts and ends; a loop may wrap between them. */
  start: 1,
  end: 2,
  /** 1 on the last block of a recording's tail. */
  last: 3,
} as const;

export interface Slot {
  readonly header: Float64Array;
  readonly planes: Planes;
}

const HEADER_VALUES = 4;
const WRITTEN = 0;
const READ = 1;

/** A queue of blocks in shared memory, for one writer and one reader, with no lock. */
export class BlockRing {
  readonly memory: SharedArrayBuffer;
  private readonly counters: Int32Array;
  private readonly slots: Slot[];

  constructor(
    readonly shape: RingShape,
    memory?: SharedArrayBuffer,
  ) {
    const { channels, blockSize, slots } = shape;
    const slotBytes = 8 * HEADER_VALUES + 4 * channels * blockSize;
    const shared = memory ?? new SharedArrayBuffer(8 + slots * slotBytes);
    this.memory = shared;
    this.counters = new Int32Array(shared, 0, 2);
    this.slots = Array.from({ length: slots }, (_, index) => {
      const start = 8 + index * slotBytes;
      const plane = (channel: number): Float32Array =>
        new Float32Array(shared, start + 8 * HEADER_VALUES + 4 * channel * blockSize, blockSize);
      return {
        header: new Float64Array(shared, start, HEADER_VALUES),
        planes: Array.from({ length: channels }, (_plane, channel) => plane(channel)),
      };
    });
  }

  get queued(): number {
    return (Atomics.load(this.counters, WRITTEN) - Atomics.load(this.counters, READ)) | 0;
  }

  get free(): number {
    return this.shape.slots - this.queued;
  }

  /** The slot to fill next, while `free` is above 0. */
  get vacant(): Slot {
    return this.slots[Atomics.load(this.counters, WRITTEN) & (this.shape.slots - 1)];
  }

  commit(): void {
    Atomics.add(this.counters, WRITTEN, 1);
  }

  /** The block that is `ahead` places from being played, or null. */
  peek(ahead = 0): Slot | null {
    if (ahead >= this.queued) return null;
    return this.slots[(Atomics.load(this.counters, READ) + ahead) & (this.shape.slots - 1)];
  }

  release(): void {
    Atomics.add(this.counters, READ, 1);
  }
}
