import type { FileHandle } from "node:fs/promises";
import type { Planes } from "../../../dsp/planes.ts";
import { writeFully } from "../../output-file.ts";
import { wavContainer } from "../wav/container.ts";
import { PcmEncoder } from "./pcm-encoder.ts";
import type { Container, PcmFormat } from "./pcm-format.ts";

export interface AudioWriter {
  readonly clippedSamples: number;
  write(planes: Planes): Promise<void>;
  finish(): Promise<void>;
}

/** The disk is set to work after every so many bytes, so that little is left to wait for at the end. */
const FLUSH_BYTES = 2 ** 23;

/** Streams uncompressed samples into a file of any length. */
export class PcmWriter implements AudioWriter {
  frames = 0;
  private readonly encoder: PcmEncoder;
  private readonly dataStart: number;
  private dataBytes = 0;
  private flushing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly handle: FileHandle,
    format: PcmFormat,
    private readonly container: Container = wavContainer(format),
  ) {
    this.encoder = new PcmEncoder(format.encoding);
    this.dataStart = container.header(0).length;
  }

  get clippedSamples(): number {
    return this.encoder.clippedSamples;
  }

  async write(planes: Planes): Promise<void> {
    const bytes = this.encoder.encode(planes);
    await writeFully(this.handle, bytes, this.dataStart + this.dataBytes);
    if ((this.dataBytes % FLUSH_BYTES) + bytes.length >= FLUSH_BYTES) {
      this.flushing = this.flushing.then(() => this.handle.datasync());
      // A failure is reported by `finish`.
      this.flushing.catch(() => {});
    }
    this.dataBytes += bytes.length;
    this.frames += planes[0].length;
  }

  /** Makes the file whole as far as it has been written. Writing may go on afterwards. */
  async finish(): Promise<void> {
    await this.flushing;
    const { alignment } = this.container;
    await writeFully(
      this.handle,
      Buffer.alloc((alignment - (this.dataBytes % alignment)) % alignment),
      this.dataStart + this.dataBytes,
    );
    await writeFully(this.handle, this.container.header(this.dataBytes), 0);
  }
}
