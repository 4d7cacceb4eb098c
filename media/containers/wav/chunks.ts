import { LIMITS } from "../../../core/limits.ts";
import { UserError } from "../../../core/user-error.ts";
import type { ByteFile } from "../../byte-file.ts";

export interface Chunk {
  readonly id: string;
  /** Where its content starts. */
  readonly start: number;
  readonly size: number;
}

/** How one member of the WAV family frames its chunks. */
interface Framing {
  readonly container: string;
  readonly firstChunk: number;
  readonly headerBytes: number;
  readonly alignment: number;
  sizeOf(header: Buffer): number;
}

const riffFraming = (container: string): Framing => ({
  container,
  firstChunk: 12,
  headerBytes: 8,
  alignment: 2,
  sizeOf: (header) => header.readUInt32LE(4),
});

/** Wave64 names chunks by GUIDs that start with RIFF's four letters, and counts the header in the size. */
const WAVE64: Framing = {
  container: "Wave64",
  firstChunk: 40,
  headerBytes: 24,
  alignment: 8,
  sizeOf: (header) => Math.max(0, Number(header.readBigUInt64LE(16)) - 24),
};

/** The framing that a file's first 40 bytes announce, or null where it is no WAV. */
export function framingOf(head: Buffer): Framing | null {
  const text = (at: number): string => head.toString("latin1", at, at + 4);
  if (text(0) === "riff" && text(24) === "wave") return WAVE64;
  if (text(8) !== "WAVE" || !["RIFF", "RF64", "BW64"].includes(text(0))) return null;
  return riffFraming(text(0) === "RIFF" ? "WAV" : text(0));
}

const idOf = (header: Buffer): string => header.toString("latin1", 0, 4);

/** Walks a file's chunks, and finds the true extent of the samples where the header is wrong about it. */
export async function readChunks(file: ByteFile, framing: Framing): Promise<{ chunks: Chunk[]; warnings: string[] }> {
  const { headerBytes, alignment } = framing;
  const chunks: Chunk[] = [];
  const warnings: string[] = [];

  const headerAt = async (position: number, mayRunOver: boolean): Promise<Buffer | null> => {
    const header = await file.bytes(position, headerBytes);
    if (header.length < headerBytes || !/^[\w][ -~]{3}$/.test(idOf(header))) return null;
    const fits = position + headerBytes + framing.sizeOf(header) <= file.size;
    return fits || (mayRunOver && idOf(header) === "data") || /^(iXML|LIST|bext|id3 )$/.test(idOf(header))
      ? header
      : null;
  };
  /** Some writers leave out the padding after a chunk of odd size. */
  const chunkAfter = async (end: number, mayRunOver: boolean): Promise<number | null> => {
    for (const position of [Math.ceil(end / alignment) * alignment, end]) {
      if (await headerAt(position, mayRunOver)) return position;
    }
    return null;
  };

  const trueDataSize = async (start: number, stated: number): Promise<number> => {
    const available = file.size - start;
    const ds64 = chunks.find(({ id, size }) => id === "ds64" && size >= 16);
    const claimed =
      ds64 && stated === 0xffffffff ? Number((await file.bytes(ds64.start + 8, 8)).readBigUInt64LE()) : stated;
    if (claimed > available) {
      warnings.push(
        claimed >= 0x7fff0000 && claimed <= 0xffffffff && (claimed & 0xfffffff) >= 0xfff0000
          ? "Its header was never finished, so its length is taken from the file's size"
          : `It is cut short: ${claimed - available} bytes of sound are missing, and it plays as far as it goes`,
      );
      return available;
    }
    // A plain WAV that grew past 4 GiB has a size that wrapped round; a recorder that lost power left an early one.
    for (let size = claimed; size <= available; size += 2 ** 32) {
      const rest = available - size;
      const isTag = /^(ID3|TAG)/.test((await file.bytes(start + size, 3)).toString("latin1"));
      if (rest >= headerBytes && !isTag && (await chunkAfter(start + size, false)) === null) continue;
      if (size !== claimed) warnings.push("It is past 4 GiB, which its header cannot state; its true length is used");
      return size;
    }
    warnings.push(`Its header states ${claimed} bytes of sound, but ${available} follow; all of them are played`);
    return available;
  };

  for (let position = await chunkAfter(framing.firstChunk, true); position !== null; ) {
    if (chunks.length >= LIMITS.headerChunks) {
      throw new UserError(file.path, `it has more than ${LIMITS.headerChunks} chunks`, "Export it again");
    }
    const header = await file.bytes(position, headerBytes);
    const id = idOf(header);
    const start: number = position + headerBytes;
    const isSound = id === "data" && !chunks.some((chunk) => chunk.id === "data");
    const stated = framing.sizeOf(header);
    const size = isSound ? await trueDataSize(start, stated) : Math.min(stated, file.size - start);
    chunks.push({ id, start, size });
    position = await chunkAfter(start + size, true);
  }
  return { chunks, warnings };
}
