import { readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { UserError } from "../../core/user-error.ts";
import { type AudioReader, checkStreamLimits } from "../containers/audio-reader.ts";
import { openAudio } from "../containers/open-audio.ts";

interface PartName {
  /** The name without the part that tells the channels. */
  readonly family: string;
  readonly first: number;
  readonly last: number;
}

const RANGE = /^(.*ch|.*\D(?=\d+-\d+ch))(\d{1,2})-(?:ch)?(\d{1,2})((?:ch)?(?:\D.*)?\.\w+)$/i;
const NUMBER = /^(.*\D|)(\d{1,2})()(\.\w+)$/;

/** `take_ch0-ch7` and `take_01-08ch` for any file. `take_3`, `take_Tr3` and `take_ACN3` for a mono file alone. */
function partNameOf(name: string, mono: boolean): PartName | null {
  const [, before, first, last, after] = RANGE.exec(name) ?? (mono ? NUMBER.exec(name) : null) ?? [];
  return first === undefined
    ? null
    : { family: `${before}*${after}`, first: Number(first), last: Number(last || first) };
}

/** The files of the scene that `path` is a part of, in channel order; just `path` where it stands alone. */
async function partsBeside(path: string, channels: number): Promise<string[]> {
  const own = partNameOf(basename(path), channels === 1);
  if (!own || own.last - own.first + 1 !== channels) return [path];
  const parts = (await readdir(dirname(path)).catch(() => []))
    .flatMap((name) => {
      const part = partNameOf(name, channels === 1);
      return part?.family === own.family ? [{ ...part, name }] : [];
    })
    .sort((a, b) => a.first - b.first);
  // A few numbered mono files are more likely takes than channels.
  if (parts.length === 0 || (!RANGE.test(basename(path)) && parts.length < 4)) return [path];
  const gap = parts.find(({ first }, index) => (index === 0 ? first > 1 : first !== parts[index - 1].last + 1));
  if (gap)
    throw new UserError(
      path,
      `it is part of a scene, and the part before ${gap.name} is missing`,
      "Put all the parts in one folder",
    );
  return parts.map(({ name }) => join(dirname(path), name));
}

function joined(paths: readonly string[], readers: readonly AudioReader[]): AudioReader {
  const [first] = readers;
  const odd = readers.findIndex(({ sampleRate }) => sampleRate !== first.sampleRate);
  if (odd >= 0) {
    throw new UserError(
      paths[odd],
      `it is at ${readers[odd].sampleRate} Hz, and ${basename(paths[0])} at ${first.sampleRate} Hz`,
      "Export all the parts alike",
    );
  }
  const channels = readers.reduce((sum, reader) => sum + reader.channels, 0);
  checkStreamLimits(paths[0], channels, first.sampleRate);
  const frames = Math.max(...readers.map((reader) => reader.frames));
  const uneven = readers.some((reader) => reader.frames !== frames);
  return {
    ...first,
    channels,
    frames,
    // A part's own matrix cannot describe the whole.
    declared: first.declared?.matrix ? null : first.declared,
    warnings: [
      ...new Set(readers.flatMap(({ warnings }) => warnings)),
      ...(uneven ? ["Its parts differ in length; the shorter end in silence"] : []),
    ],
    async read(start, planes) {
      let channel = 0;
      for (const reader of readers) {
        await reader.read(start, planes.slice(channel, channel + reader.channels));
        channel += reader.channels;
      }
    },
    close: async () => void (await Promise.all(readers.map((reader) => reader.close()))),
  };
}

/** Opens a recording with all its parts: those in `further`, or else those that its name points to. */
export async function openParts(
  path: string,
  further: readonly string[] = [],
): Promise<{ reader: AudioReader; parts: string[] }> {
  const own = await openAudio(path);
  const opened = [own];
  try {
    const parts = further.length > 0 ? [path, ...further] : await partsBeside(path, own.channels);
    if (parts.length === 1) return { reader: own, parts: [path] };
    const readers: AudioReader[] = [];
    for (const [index, part] of parts.entries()) {
      const isOwn = further.length > 0 ? index === 0 : basename(part) === basename(path);
      if (!isOwn) opened.push(await openAudio(part));
      readers.push(isOwn ? own : opened[opened.length - 1]);
    }
    return { reader: joined(parts, readers), parts };
  } catch (error) {
    await Promise.all(opened.map((reader) => reader.close()));
    throw error;
  }
}
