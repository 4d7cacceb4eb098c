import { UserError } from "../core/user-error.ts";
import type { AudioReader } from "./audio-reader.ts";
import { ByteFile } from "./byte-file.ts";
import { pcmReader } from "./pcm-source.ts";
import { readWavHeader } from "./wav/header.ts";

/** Opens an audio file by what it holds, whatever its name ends in. */
export async function openAudio(path: string): Promise<AudioReader> {
  const file = await ByteFile.open(path);
  try {
    const header = await readWavHeader(file, await file.bytes(0, 64));
    if (!header)
      throw new UserError(path, "it is not a WAV or .amb file", "Convert it to WAV, keeping all its channels");
    return pcmReader(file, header);
  } catch (error) {
    await file.close();
    throw error;
  }
}
