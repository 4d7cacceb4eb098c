import { text } from "node:stream/consumers";
import * as z from "zod";
import { UserError } from "../../../core/user-error.ts";
import { checkStreamLimits } from "../audio-reader.ts";
import { inputWords, startFfmpeg } from "./process.ts";

/** FFmpeg's names for containers, by what their first bytes look like. */
const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^fLaC/, "flac"],
  [/^OggS/, "ogg"],
  [/^.{4}(ftyp|moov|mdat|wide)/s, "mov"],
  [/^.E\xdf\xa3/s, "matroska"],
  [/^caff/, "caf"],
  [/^FORM.{4}AIF/s, "aiff"],
  [/^wvpk/, "wv"],
  [/^\xff[\xf1\xf9]/, "aac"],
  [/^(ID3|\xff[\xf2-\xfb])/, "mp3"],
];

export function containerOf(head: Buffer): string | undefined {
  return SIGNATURES.find(([signature]) => signature.test(head.toString("latin1")))?.[1];
}

const tags = z.record(z.string(), z.string()).default({});
const optionalNumber = z.coerce.number().optional().catch(undefined);

const probeSchema = z.object({
  streams: z.array(
    z.object({
      index: z.number(),
      codec_name: z.string().default("unknown"),
      channels: z.number().default(0),
      channel_layout: z.string().default(""),
      sample_rate: z.coerce.number().default(0),
      duration: optionalNumber,
      tags,
    }),
  ),
  format: z.object({ duration: optionalNumber, tags }),
});

export interface AudioStream {
  readonly path: string;
  readonly container: string;
  readonly index: number;
  readonly codec: string;
  readonly channels: number;
  readonly layout: string;
  readonly sampleRate: number;
  /** As the header has it, which may be off by a packet, or by much in a file that is cut short. */
  readonly seconds: number;
  /** Of the file and the stream together, with names in lower case. */
  readonly tags: ReadonlyMap<string, string>;
}

/** The audio stream with the most channels: a video often has a stereo mix beside its field. */
export async function probe(path: string, container: string): Promise<AudioStream> {
  const words = [
    "-of",
    "json",
    "-select_streams",
    "a",
    "-show_streams",
    "-show_format",
    ...inputWords(path, container),
  ];
  const { child, ended } = await startFfmpeg("ffprobe", words, path);
  const [output, { failed, complaint }] = await Promise.all([text(child.stdout), ended]);
  if (failed) throw new UserError(path, `FFmpeg cannot read it (${complaint})`, "Copy or export it again");
  const { streams, format } = probeSchema.parse(JSON.parse(output));
  const [stream] = streams.toSorted((a, b) => b.channels - a.channels);
  if (!stream) throw new UserError(path, "it has no sound track", "Choose a recording");
  const { index, channels, codec_name: codec, channel_layout: layout, sample_rate: sampleRate } = stream;
  checkStreamLimits(path, channels, sampleRate);
  const named = Object.entries({ ...format.tags, ...stream.tags }).map(
    ([name, value]) => [name.toLowerCase(), value] as const,
  );
  return {
    path,
    container,
    index,
    codec,
    channels,
    layout,
    sampleRate,
    seconds: stream.duration || format.duration || 0,
    tags: new Map(named),
  };
}
