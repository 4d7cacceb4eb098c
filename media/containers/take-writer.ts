import type { FileHandle } from "node:fs/promises";
import { fileError } from "../../core/file-error.ts";
import { TaskQueue } from "../../core/task-queue.ts";
import { UserError } from "../../core/user-error.ts";
import { createPlanes, type Planes, slicePlanes } from "../../dsp/planes.ts";
import type { Container, PcmFormat } from "./pcm/pcm-format.ts";
import { PcmWriter } from "./pcm/pcm-writer.ts";

/** At most this much is lost in a crash. */
const FLUSH_SECONDS = 0.25;

/** Sound that waits for a stalled disk is held in memory up to this length. */
const MAX_WAITING_SECONDS = 60;

/** Writes a live signal under its final name, with a header that is always up to date, so that a crash leaves a playable file. */
export class TakeWriter {
  private readonly writer: PcmWriter;
  private readonly writes = new TaskQueue();
  private chunk: Planes;
  private filled = 0;
  private waiting = 0;
  private broken = false;

  /** `failed` is called once if writing fails. What was written until then stays. */
  constructor(
    readonly path: string,
    private readonly handle: FileHandle,
    private readonly format: PcmFormat,
    container: Container,
    private readonly failed: (error: unknown) => void,
  ) {
    this.writer = new PcmWriter(handle, format, container);
    this.chunk = this.emptyChunk();
  }

  /** Never waits for the disk. */
  add(block: Planes): void {
    if (this.filled + block[0].length > this.chunk[0].length) this.flush();
    for (const [channel, plane] of this.chunk.entries()) plane.set(block[channel], this.filled);
    this.filled += block[0].length;
  }

  async stop(): Promise<void> {
    this.flush();
    await this.writes.add(() => this.handle.close()).catch((error: unknown) => this.fail(error));
  }

  private emptyChunk(): Planes {
    return createPlanes(this.format.channels, Math.max(4096, Math.ceil(FLUSH_SECONDS * this.format.sampleRate)));
  }

  private flush(): void {
    const planes = slicePlanes(this.chunk, 0, this.filled);
    this.chunk = this.emptyChunk();
    this.filled = 0;
    if (++this.waiting > MAX_WAITING_SECONDS / FLUSH_SECONDS)
      this.fail(new UserError(this.path, "the disk does not keep up", "Record to a faster one"));
    if (this.broken) return;
    const write = async (): Promise<void> => {
      if (this.broken) return;
      await this.writer.write(planes);
      await this.writer.finish();
      await this.handle.datasync();
      this.waiting--;
    };
    this.writes.add(write).catch((error: unknown) => this.fail(error));
  }

  private fail(error: unknown): void {
    if (this.broken) return;
    this.broken = true;
    this.failed(fileError(this.path, "write", error));
  }
}
