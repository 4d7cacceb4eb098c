import { SharedPose } from "../head/shared-pose.ts";
import { BlockRing, type RingShape } from "./block-ring.ts";

/** The values that the two threads share, by index. Each is one aligned number, and stands on its own. */
export const VALUE = {
  // Written by the sound process's main thread.
  playing: 0,
  /** Counts seeks. Blocks from an earlier one are dropped. */
  epoch: 1,
  volume: 2,
  // Written by the audio worker.
  heardEpoch: 3,
  endedEpoch: 4,
  blocks: 5,
  lateBlocks: 6,
  invalidSamples: 7,
  busySeconds: 8,
  // Raised by the audio worker, and reset by the reader.
  peakLeft: 9,
  peakRight: 10,
  /** 1 minus the limiter's lowest gain. */
  limiting: 11,
} as const;

export interface SharedMemory {
  readonly shape: RingShape;
  readonly ring: SharedArrayBuffer;
  readonly head: SharedArrayBuffer;
  readonly heard: SharedArrayBuffer;
  readonly values: SharedArrayBuffer;
}

/** All that the audio worker and the thread that feeds it have in common. */
export class SharedState {
  readonly ring: BlockRing;
  /** The tracker's newest pose, with the seconds between its poses. */
  readonly head: SharedPose;
  /** The pose last rendered, with the time in the recording at which it was. */
  readonly heard: SharedPose;
  readonly values: Float64Array;
  readonly memory: SharedMemory;

  constructor({ shape, ring, head, heard, values }: Partial<SharedMemory> & { shape: RingShape }) {
    const numbers = values ?? new SharedArrayBuffer(8 * Object.keys(VALUE).length);
    this.ring = new BlockRing(shape, ring);
    this.head = new SharedPose(head);
    this.heard = new SharedPose(heard);
    this.values = new Float64Array(numbers);
    this.memory = { shape, ring: this.ring.memory, head: this.head.memory, heard: this.heard.memory, values: numbers };
  }
}
