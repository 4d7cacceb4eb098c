import { clamp } from "../core/numbers.ts";
import { type Planes, slicePlanes } from "../dsp/planes.ts";
import { type AudioReader, checkStreamLimits, type SampleSource } from "./audio-reader.ts";
import type { ByteFile } from "./byte-file.ts";
import { decodePcm, describePcm, PCM_BYTES, type PcmType } from "./pcm.ts";

/** What a container's header tells of the uncompressed samples in it. */
export interface PcmHeader extends Pick<AudioReader, "sampleRate" | "channels" | "declared" | "warnings" | "metadata"> {
  readonly container: string;
  readonly type: PcmType;
  readonly littleEndian: boolean;
  readonly dataStart: number;
  readonly dataBytes: number;
}

/** Silences what lies outside a source of `frames`, and returns the rest of a request with its first frame. */
export function insideOf(frames: number, start: number, planes: Planes): { first: number; planes: Planes } {
  const { length } = planes[0];
  const from = clamp(-start, 0, length);
  const to = clamp(frames - start, from, length);
  if (from === 0 && to === length) return { first: start, planes };
  for (const plane of planes) plane.fill(0);
  return { first: start + from, planes: slicePlanes(planes, from, to) };
}

export function pcmReader(file: ByteFile, header: PcmHeader): AudioReader {
  const { sampleRate, channels, type, littleEndian, dataStart } = header;
  checkStreamLimits(file.path, channels, sampleRate);
  const frameBytes = channels * PCM_BYTES[type];
  const frames = Math.floor(header.dataBytes / frameBytes);
  let buffer = new Uint8Array(0);

  const read: SampleSource["read"] = async (start, requested) => {
    const { first, planes } = insideOf(frames, start, requested);
    const size = planes[0].length * frameBytes;
    if (buffer.length < size) buffer = new Uint8Array(size);
    await file.fill(buffer.subarray(0, size), dataStart + first * frameBytes);
    decodePcm(buffer, type, littleEndian, planes);
  };
  const encoding = `${header.container}, ${describePcm(type)}`;
  const { declared, warnings, metadata } = header;
  return { sampleRate, channels, frames, encoding, declared, warnings, metadata, read, close: () => file.close() };
}
