import { channelsOfOrder, MAX_ORDER } from "../../../ambisonics/harmonics.ts";
import { LIMITS } from "../../../core/limits.ts";
import { UserError } from "../../../core/user-error.ts";
import type { ByteFile } from "../../byte-file.ts";
import type { DeclaredConvention } from "../audio-reader.ts";

/** The boxes that lead to a track's sample description, which is where an SA3D box stands. */
const WAY_DOWN = ["moov", "trak", "mdia", "minf", "stbl", "stsd"];

/** Each track's sample description, in the order in which FFmpeg numbers the streams. */
async function sampleDescriptions(file: ByteFile): Promise<Buffer[]> {
  const found: Buffer[] = [];
  let boxes = 0;
  const walk = async (start: number, end: number, depth: number): Promise<void> => {
    for (let position = start; position + 16 <= end && boxes++ < LIMITS.headerChunks; ) {
      const header = await file.bytes(position, 16);
      const stated = header.readUInt32BE(0);
      const [size, headerBytes] =
        stated === 1 ? [Number(header.readBigUInt64BE(8)), 16] : [stated || end - position, 8];
      if (size < headerBytes) return;
      const boxEnd = Math.min(end, position + size);
      if (header.toString("latin1", 4, 8) === WAY_DOWN[depth]) {
        if (depth === WAY_DOWN.length - 1) found.push(await file.bytes(position, boxEnd - position));
        else await walk(position + headerBytes, boxEnd, depth + 1);
        if (depth === 0) return;
      }
      position = boxEnd;
    }
  };
  await walk(0, file.size, 0);
  return found;
}

/** What the SA3D box of an MP4 track says (Google's spatial audio RFC), or null where it has none. */
export async function readSa3d(file: ByteFile, track: number, channels: number): Promise<DeclaredConvention | null> {
  const description = (await sampleDescriptions(file))[track];
  const at = description?.indexOf("SA3D") ?? -1;
  if (at < 0) return null;
  const box = description.subarray(at + 4);
  const refuse = (problem: string): UserError =>
    new UserError(file.path, `its SA3D box ${problem}`, "Write its spatial metadata again");
  if (box.length < 12) throw refuse("is cut short");
  const [order, ordering, normalisation] = [box.readUInt32BE(2), box[6], box[7]];
  if (ordering !== 0 || normalisation !== 0)
    throw refuse(`gives ordering ${ordering} and normalisation ${normalisation}, not ACN and SN3D`);
  const count = channelsOfOrder(order);
  if (order < 1 || order > MAX_ORDER || count > channels || box.length < 12 + 4 * count)
    throw refuse(`gives order ${order} for ${channels} channels`);

  // The map lists, for each harmonic in ACN's order and then for any head-locked pair, the channel that carries it.
  const mapped = Math.min(box.readUInt32BE(8), (box.length - 12) >> 2, count + 2);
  const sources = Array.from({ length: mapped === count + 2 ? mapped : count }, (_, index) =>
    box.readUInt32BE(12 + 4 * index),
  );
  if (sources.some((source) => source >= channels) || new Set(sources).size < sources.length)
    throw refuse(`has the channel map ${sources}`);
  const declared = { convention: "ambix", evidence: "SA3D box" } as const;
  if (sources.every((source, index) => source === index)) return declared;
  return {
    ...declared,
    matrix: sources.map((source) => Array.from({ length: channels }, (_, channel) => Number(channel === source))),
  };
}
