import type { FileHandle } from "node:fs/promises";
import type { Planes } from "../../dsp/planes.ts";
import type { OutputEncoding } from "../output-encoding.ts";
import { writeFully } from "../output-file.ts";
import { PCM_BYTES } from "../pcm.ts";
import { PcmEncoder } from "../pcm-encoder.ts";
import { FORMAT_EXTENSIBLE, FORMAT_FLOAT, FORMAT_INTEGER, PLAIN_GUID_TAIL } from "./format.ts";

export interface WavFormat {
  readonly sampleRate: number;
  readonly channels: number;
  readonly encoding: OutputEncoding;
}

const MAX_RIFF_SIZE = 0xffffffff;

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(Math.min(value, MAX_RIFF_SIZE));
  return bytes;
}

function chunk(id: string, content: Buffer): Buffer {
  return Buffer.concat([Buffer.from(id, "latin1"), uint32(content.length), content, Buffer.alloc(content.length % 2)]);
}

function formatChunk({ sampleRate, channels, encoding }: WavFormat): Buffer {
  const code = encoding === "float32" ? FORMAT_FLOAT : FORMAT_INTEGER;
  const width = PCM_BYTES[encoding];
  const extensible = channels > 2;
  const plainSize = code === FORMAT_FLOAT ? 18 : 16;
  const content = Buffer.alloc(extensible ? 40 : plainSize);
  content.writeUInt16LE(extensible ? FORMAT_EXTENSIBLE : code, 0);
  content.writeUInt16LE(channels, 2);
  content.writeUInt32LE(sampleRate, 4);
  content.writeUInt32LE(sampleRate * channels * width, 8);
  content.writeUInt16LE(channels * width, 12);
  content.writeUInt16LE(8 * width, 14);
  if (extensible) {
    // The loudspeaker mask stays 0: these channels feed no loudspeakers.
    content.writeUInt16LE(22, 16);
    content.writeUInt16LE(8 * width, 18);
    content.writeUInt32LE(code, 24);
    PLAIN_GUID_TAIL.copy(content, 28);
  }
  return chunk("fmt ", content);
}

/** Everything before the samples. Its length is the same for any `frames`: past 4 GiB, the JUNK chunk becomes RF64's ds64. */
export function wavHeader(format: WavFormat, frames: number): Buffer {
  const dataBytes = frames * format.channels * PCM_BYTES[format.encoding];
  const described = Buffer.concat([formatChunk(format), chunk("fact", uint32(frames))]);
  const sizes = Buffer.alloc(28);
  const riffSize = 4 + 8 + sizes.length + described.length + 8 + dataBytes + (dataBytes % 2);
  const large = riffSize >= MAX_RIFF_SIZE;
  if (large) {
    sizes.writeBigUInt64LE(BigInt(riffSize), 0);
    sizes.writeBigUInt64LE(BigInt(dataBytes), 8);
    sizes.writeBigUInt64LE(BigInt(frames), 16);
  }
  return Buffer.concat([
    Buffer.from(large ? "RF64" : "RIFF"),
    uint32(riffSize),
    Buffer.from("WAVE"),
    chunk(large ? "ds64" : "JUNK", sizes),
    described,
    Buffer.from("data"),
    uint32(large ? MAX_RIFF_SIZE : dataBytes),
  ]);
}

/** Streams samples into a WAV file of any length. */
export class WavWriter {
  frames = 0;
  private readonly encoder: PcmEncoder;
  private position: number;

  constructor(
    private readonly handle: FileHandle,
    private readonly format: WavFormat,
  ) {
    this.encoder = new PcmEncoder(format.encoding);
    this.position = wavHeader(format, 0).length;
  }

  get clippedSamples(): number {
    return this.encoder.clippedSamples;
  }

  async write(planes: Planes): Promise<void> {
    const bytes = this.encoder.encode(planes);
    await writeFully(this.handle, bytes, this.position);
    this.position += bytes.length;
    this.frames += planes[0].length;
  }

  /** Writes the header for what has been written so far. */
  async finish(): Promise<void> {
    await writeFully(this.handle, Buffer.alloc(this.position % 2), this.position);
    await writeFully(this.handle, wavHeader(this.format, this.frames), 0);
  }
}
