import { createPlanes, type Planes, slicePlanes } from "../../dsp/planes.ts";
import type { SampleSource } from "../../dsp/sample-source.ts";
import { SLOT } from "./block-ring.ts";
import { type SharedState, VALUE } from "./shared-state.ts";
import type { Loop } from "./status.ts";

const READ_FRAMES = 4096;

/** A loop cut out of a recording fades over this time at both ends. One of the whole recording is left seamless. */
const LOOP_FADE_SECONDS = 0.004;

/** Keeps the ring full from a recording, so that the audio worker never meets the disk. */
export class Feeder {
  /** The silence that follows the recording, in which the filters and the device run out. */
  tailFrames = 0;
  /** Where the last seek went, in seconds. */
  seekSeconds = 0;
  private cursor = 0;
  private loop: { start: number; end: number } | null = null;
  private finished = false;
  /** Blocks queued since the loop last wrapped or the recording ended. */
  private blocksSinceEdge = Number.POSITIVE_INFINITY;
  private readonly chunk: Planes;
  private readonly blocksPerChunk: number;
  private filling = false;

  constructor(
    private readonly source: SampleSource,
    private readonly shared: SharedState,
  ) {
    const { blockSize, slots } = shared.ring.shape;
    this.blocksPerChunk = Math.min(slots / 4, Math.ceil(READ_FRAMES / blockSize));
    this.chunk = createPlanes(source.channels, this.blocksPerChunk * blockSize);
  }

  seek(seconds: number): void {
    this.cursor = this.frameAt(seconds);
    this.seekSeconds = this.cursor / this.source.sampleRate;
    this.finished = false;
    this.blocksSinceEdge = Number.POSITIVE_INFINITY;
    this.shared.values[VALUE.epoch]++;
  }

  /** `heardSeconds` is where the listener is: if what is queued from there on no longer holds, it is read again. */
  setLoop(loop: Loop | null, heardSeconds: number): void {
    const start = Math.min(this.frameAt(loop?.start ?? 0), this.source.frames - 1);
    this.loop = loop && { start, end: Math.max(start + 1, this.frameAt(loop.end)) };
    const edgeQueued = this.blocksSinceEdge <= this.shared.ring.queued;
    const ranPast =
      this.loop && this.frameAt(heardSeconds) < this.loop.end && this.cursor + READ_FRAMES > this.loop.end;
    if (edgeQueued || ranPast) this.seek(heardSeconds);
  }

  /** Tops the ring up. A call during an earlier one does nothing. */
  async fill(): Promise<void> {
    if (this.filling) return;
    this.filling = true;
    try {
      while (!this.finished && this.shared.ring.free >= this.blocksPerChunk) await this.queueChunk();
    } finally {
      this.filling = false;
    }
  }

  private frameAt(seconds: number): number {
    return Math.min(this.source.frames, Math.max(0, Math.round(seconds * this.source.sampleRate)));
  }

  private async queueChunk(): Promise<void> {
    const { ring, values } = this.shared;
    const { source, loop, chunk } = this;
    const { blockSize } = ring.shape;
    const epoch = values[VALUE.epoch];
    /** The recording's frame at each block boundary of the chunk. */
    const marks: number[] = [];
    let cursor = this.cursor;
    let wrapped = false;
    for (let done = 0; done < chunk[0].length; ) {
      // From past a loop's end, playing goes on to the end of the recording and wraps there.
      const edge = !loop ? Number.POSITIVE_INFINITY : cursor <= loop.end ? loop.end : source.frames;
      if (loop && cursor >= edge) {
        cursor = loop.start;
        wrapped = true;
        continue;
      }
      const count = Math.min(chunk[0].length - done, edge - cursor);
      const planes = slicePlanes(chunk, done, done + count);
      await source.read(cursor, planes);
      if (loop && (loop.start > 0 || loop.end < source.frames)) this.fadeAtEdges(planes, cursor, loop.start, edge);
      while (marks.length * blockSize < done + count) marks.push(cursor + marks.length * blockSize - done);
      done += count;
      cursor += count;
    }
    if (epoch !== values[VALUE.epoch]) return;
    marks.push(cursor);

    for (let block = 0; block < this.blocksPerChunk && !this.finished; block++) {
      const { header, planes } = ring.vacant;
      planes.forEach((plane, channel) => {
        plane.set(chunk[channel].subarray(block * blockSize, (block + 1) * blockSize));
      });
      this.finished = marks[block] >= source.frames + this.tailFrames && !loop;
      header[SLOT.epoch] = epoch;
      header[SLOT.start] = marks[block];
      header[SLOT.end] = Math.min(marks[block + 1], source.frames);
      header[SLOT.last] = this.finished ? 1 : 0;
      ring.commit();
    }
    this.cursor = cursor;
    this.blocksSinceEdge = wrapped || cursor > source.frames ? 0 : this.blocksSinceEdge + this.blocksPerChunk;
  }

  private fadeAtEdges(planes: Planes, first: number, start: number, end: number): void {
    const fadeFrames = LOOP_FADE_SECONDS * this.source.sampleRate;
    for (let i = 0; i < planes[0].length; i++) {
      const gain = Math.min(Math.abs(first + i - start), end - first - i) / fadeFrames;
      if (gain < 1) for (const plane of planes) plane[i] *= gain;
    }
  }
}
