import { clamp } from "../../core/numbers.ts";

/** A recording in the queue, as it reads: ACN/SN3D at its own rate. Each time that it is queued, it has a new `id`. */
export interface QueueItem {
  readonly id: number;
  readonly sampleRate: number;
  readonly channels: number;
  readonly frames: number;
}

/** In seconds. */
export interface Loop {
  readonly start: number;
  readonly end: number;
}

export interface PlayQueue<Item extends QueueItem = QueueItem> {
  /** The one that is playing, and those that follow it. */
  readonly items: readonly Item[];
  /** Of the first item, which then does not end. */
  readonly loop: Loop | null;
}

export const frameAt = ({ frames, sampleRate }: QueueItem, seconds: number): number =>
  clamp(Math.round(seconds * sampleRate), 0, frames);

/** Whether one can follow the other with nothing done at the join. */
export const areAlike = (a: QueueItem, b: QueueItem): boolean =>
  a.sampleRate === b.sampleRate && a.channels === b.channels;
