import { UserError } from "../../../core/user-error.ts";
import { PcmEncoder } from "../pcm/pcm-encoder.ts";
import type { AudioWriter } from "../pcm/pcm-writer.ts";
import type { FieldFormat } from "../wav/retag.ts";
import { fileUrl, startFfmpeg } from "./process.ts";
import { CONVENTION_TAG } from "./reader.ts";

const LAYOUTS = ["mono", "stereo", "3.0", "quad", "5.0", "5.1", "6.1", "7.1"];
const MAX_CHANNELS = LAYOUTS.length;

/** Writes FLAC to `temporary` through FFmpeg. `path` is the name that it will get, for messages. Always call `finish`. */
export async function flacWriter(
  path: string,
  temporary: string,
  { sampleRate, channels, encoding, convention }: FieldFormat,
): Promise<AudioWriter> {
  if (channels > MAX_CHANNELS)
    throw new UserError(path, `FLAC holds at most ${MAX_CHANNELS} channels, not ${channels}`, "Write WAV or CAF");
  if (encoding === "float32") throw new UserError(path, "FLAC holds no floats", "Use --encoding int24, or write WAV");
  // FLAC has one layout for each count, and FFmpeg complains of any other.
  const layout = ["-channel_layout", LAYOUTS[channels - 1]];
  const input = [
    "-f",
    encoding === "int24" ? "s24le" : "s16le",
    "-ar",
    String(sampleRate),
    "-ac",
    String(channels),
    ...layout,
    "-i",
    "pipe:0",
  ];
  const output = [
    "-metadata",
    `${CONVENTION_TAG.toUpperCase()}=${convention}`,
    "-xerror",
    "-f",
    "flac",
    "-y",
    fileUrl(temporary),
  ];
  const { child, ended } = await startFfmpeg("ffmpeg", [...input, ...output], path);
  const encoder = new PcmEncoder(encoding);
  return {
    get clippedSamples() {
      return encoder.clippedSamples;
    },
    // A failure shows in how FFmpeg ends.
    write: (planes) => new Promise((done) => child.stdin.write(encoder.encode(planes), () => done())),
    async finish() {
      child.stdin.end();
      const { failed, complaint } = await ended;
      if (failed || complaint)
        throw new UserError(path, `FFmpeg could not write it (${complaint})`, "Check the disk's free space");
    },
  };
}
