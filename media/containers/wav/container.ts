import { PCM_BYTES } from "../pcm/pcm.ts";
import type { Container, PcmFormat } from "../pcm/pcm-format.ts";
import { AMB_GUID_TAIL, FORMAT_EXTENSIBLE, FORMAT_FLOAT, FORMAT_INTEGER, PLAIN_GUID_TAIL } from "./format.ts";

/** Chunks' contents by their four-letter names, in order. */
export type Metadata = readonly (readonly [id: string, content: Buffer])[];

export interface WavOptions {
  readonly metadata?: Metadata;
  /** Marks the file as FuMa by the .amb GUID. */
  readonly amb?: boolean;
  /** Uses 64-bit sizes from the start. Without it, a file becomes RF64 only past 4 GiB. */
  readonly large?: "RF64" | "BW64";
}

const MAX_RIFF_SIZE = 0xffffffff;

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(Math.min(value, MAX_RIFF_SIZE));
  return bytes;
}

function uint64(value: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(BigInt(value));
  return bytes;
}

function formatContent({ sampleRate, channels, encoding }: PcmFormat, amb = false): Buffer {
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
    (amb ? AMB_GUID_TAIL : PLAIN_GUID_TAIL).copy(content, 28);
  }
  return content;
}

/** A WAV file. A JUNK chunk keeps room for the ds64 chunk that it needs if it grows past 4 GiB. */
export function wavContainer(format: PcmFormat, { metadata = [], amb, large }: WavOptions = {}): Container {
  const chunk = (id: string, content: Buffer): Buffer =>
    Buffer.concat([Buffer.from(id, "latin1"), uint32(content.length), content, Buffer.alloc(content.length % 2)]);
  const header = (dataBytes: number): Buffer => {
    const frames = dataBytes / format.channels / PCM_BYTES[format.encoding];
    const described = Buffer.concat([
      chunk("fmt ", formatContent(format, amb)),
      chunk("fact", uint32(frames)),
      ...metadata.map(([id, content]) => chunk(id, content)),
    ]);
    const riffSize = 4 + 36 + described.length + 8 + dataBytes + (dataBytes % 2);
    const kind = large ?? (riffSize >= MAX_RIFF_SIZE ? "RF64" : "RIFF");
    const sizes =
      kind === "RIFF"
        ? chunk("JUNK", Buffer.alloc(28))
        : chunk("ds64", Buffer.concat([...[riffSize, dataBytes, frames].map(uint64), uint32(0)]));
    const size = (bytes: number): Buffer => uint32(kind === "RIFF" ? bytes : MAX_RIFF_SIZE);
    return Buffer.concat([
      Buffer.from(kind),
      size(riffSize),
      Buffer.from("WAVE"),
      sizes,
      described,
      Buffer.from("data"),
      size(dataBytes),
    ]);
  };
  return { header, alignment: 2 };
}

const RIFF_GUID = Buffer.from("726966662e91cf11a5d628db04c10000", "hex");
const CHUNK_GUID_TAIL = Buffer.from("f3acd3118cd100c04f8edb8a", "hex");

export function wave64Container(format: PcmFormat, metadata: Metadata): Container {
  const guid = (id: string): Buffer => Buffer.concat([Buffer.from(id, "latin1"), CHUNK_GUID_TAIL]);
  const padding = (size: number): number => (8 - (size % 8)) % 8;
  const chunks: Metadata = [["fmt ", formatContent(format)], ...metadata];
  const described = Buffer.concat(
    chunks.flatMap(([id, content]) => [
      guid(id),
      uint64(24 + content.length),
      content,
      Buffer.alloc(padding(content.length)),
    ]),
  );
  const header = (dataBytes: number): Buffer => {
    const total = 40 + described.length + 24 + dataBytes + padding(dataBytes);
    return Buffer.concat([RIFF_GUID, uint64(total), guid("wave"), described, guid("data"), uint64(24 + dataBytes)]);
  };
  return { header, alignment: 8 };
}
