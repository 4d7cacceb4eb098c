import { type FileHandle, open } from "node:fs/promises";
import { codeOf, fileError } from "../../core/file-error.ts";
import { TaskQueue } from "../../core/task-queue.ts";
import { UserError } from "../../core/user-error.ts";
import { createPlanes, type Planes, slicePlanes } from "../../dsp/planes.ts";
import { type Container, type PcmFormat, PcmWriter } from "./pcm/pcm-writer.ts";

/** At most this much is lost in a crash. */
const FLUSH_SECONDS = 0.25;

/** Sound that waits for a stalled disk is held in memory up to this length. */
const MAX_WAITING_SECONDS = 60;

/** Writes a live signal under its final name, with a header that is always up to date, so that a crash leaves a playable file. */
export class Recorder {
  frames = 0;
  private readonly writes = new TaskQueue();
  private chunk: Planes;
  private filled = 0;
  private waiting = 0;
  private broken = false;

  private constructor(
    readonly path: string,
    private readonly format: PcmFormat,
    private readonly handle: FileHandle,
    private readonly writer: PcmWriter,
    private readonly failed: (error: unknown) => void,
  ) {
    this.chunk = this.emptyChunk();
  }

  /** `failed` is called once if writing fails. What was written until then stays. */
  static async start(
    path: string,
    replace: boolean,
    format: PcmFormat,
    container: Container,
    failed: (error: unknown) => void,
  ): Promise<Recorder> {
    const handle = await open(path, replace ? "w" : "wx").catch((error: unknown) => {
      throw codeOf(error) === "EEXIST"
        ? new UserError(path, "it already exists", "Choose another name, or replace it with --force")
        : fileError(path, "write", error);
    });
    return new Recorder(path, format, handle, new PcmWriter(handle, format, container), failed);
  }

  /** Never waits for the disk. */
  add(block: Planes): void {
    if (this.filled + block[0].length > this.chunk[0].length) this.flush();
    for (const [channel, plane] of this.chunk.entries()) plane.set(block[channel], this.filled);
    this.filled += block[0].length;
    this.frames += block[0].length;
  }

  async stop(): Promise<void> {
    this.flush();
    await this.writes.add(() => this.handle.close());
  }

  private emptyChunk(): Planes {
    return createPlanes(this.format.channels, Math.max(4096, Math.ceil(FLUSH_SECONDS * this.format.sampleRate)));
  }

  private flush(): void {
    const planes = slicePlanes(this.chunk, 0, this.filled);
    this.chunk = this.emptyChunk();
    this.filled = 0;
    const fail = (error: unknown): void => {
      if (!this.broken) this.failed(fileError(this.path, "write", error));
      this.broken = true;
    };
    if (++this.waiting > MAX_WAITING_SECONDS / FLUSH_SECONDS)
      fail(new UserError(this.path, "the disk does not keep up", "Record to a faster one"));
    if (this.broken) return;
    const write = async (): Promise<void> => {
      if (this.broken) return;
      await this.writer.write(planes);
      await this.writer.finish();
      await this.handle.datasync();
      this.waiting--;
    };
    this.writes.add(write).catch(fail);
  }
}
