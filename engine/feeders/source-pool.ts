import { createPlanes, type Planes } from "../../dsp/planes.ts";
import type { SampleSource } from "../../dsp/sample-source.ts";
import type { QueueItem } from "./play-queue.ts";

const CHUNK_FRAMES = 4096;

/** The one being read, the one before it for the resampler, and a loop's other end. */
const KEPT_CHUNKS = 3;

interface Opened {
  readonly source: SampleSource;
  /** By index, with the one used last at the end. */
  readonly chunks: Map<number, Planes>;
}

export interface SourceHooks<Item> {
  open(item: Item): Promise<SampleSource>;
  /** Called once for an item that cannot be opened or read. */
  failed(item: Item, error: unknown): void;
}

/** The queue's open sources. They are read in whole chunks and forwards, which suits a disk and a decoder alike. */
export class SourcePool<Item extends QueueItem> {
  private readonly opened = new Map<number, Promise<Opened | null>>();
  private readonly failures = new Set<number>();

  constructor(private readonly hooks: SourceHooks<Item>) {}

  hasFailed({ id }: Item): boolean {
    return this.failures.has(id);
  }

  /** Lets an item that failed be opened again. */
  forgive({ id }: Item): void {
    if (!this.failures.delete(id)) return;
    void this.close(id);
  }

  /** Opens an item ahead of its time, with its first chunk if asked. Resolves with null if that fails. */
  open(item: Item, preload = false): Promise<Opened | null> {
    const open = async (): Promise<Opened> => {
      const opened = { source: await this.hooks.open(item), chunks: new Map() };
      if (preload) await chunkOf(opened, 0).catch((error: unknown) => this.fail(item, error));
      return opened;
    };
    const opening = this.opened.get(item.id) ?? open().catch((error: unknown) => this.fail(item, error));
    this.opened.set(item.id, opening);
    return opening;
  }

  /** Fills `planes` from frame `start` on, with silence outside the item and where it has failed. One call at a time. */
  async read(item: Item, start: number, planes: Planes): Promise<void> {
    for (const plane of planes) plane.fill(0);
    const opened = await this.open(item);
    const end = Math.min(item.frames, start + planes[0].length);
    for (let frame = Math.max(0, start); opened && frame < end && !this.hasFailed(item); ) {
      const offset = frame % CHUNK_FRAMES;
      const count = Math.min(CHUNK_FRAMES - offset, end - frame);
      const chunk = await chunkOf(opened, Math.floor(frame / CHUNK_FRAMES)).catch((error: unknown) =>
        this.fail(item, error),
      );
      for (let channel = 0; chunk && channel < planes.length; channel++)
        planes[channel].set(chunk[channel].subarray(offset, offset + count), frame - start);
      frame += count;
    }
  }

  /** Closes all the others. None may be being read. */
  keepOnly(items: readonly (Item | undefined)[]): void {
    for (const id of this.opened.keys()) if (!items.some((item) => item?.id === id)) void this.close(id);
  }

  private async close(id: number): Promise<void> {
    const opening = this.opened.get(id);
    this.opened.delete(id);
    // Nothing was written, so nothing is lost if closing fails.
    await (await opening)?.source.close().catch(() => {});
  }

  private fail(item: Item, error: unknown): null {
    if (!this.hasFailed(item)) this.hooks.failed(item, error);
    this.failures.add(item.id);
    return null;
  }
}

async function chunkOf({ source, chunks }: Opened, index: number): Promise<Planes> {
  let chunk = chunks.get(index);
  chunks.delete(index);
  if (!chunk) {
    const [oldest] = chunks;
    const isFull = chunks.size >= KEPT_CHUNKS;
    if (isFull) chunks.delete(oldest[0]);
    chunk = isFull ? oldest[1] : createPlanes(source.channels, CHUNK_FRAMES);
    await source.read(index * CHUNK_FRAMES, chunk);
  }
  chunks.set(index, chunk);
  return chunk;
}
