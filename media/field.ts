import {
  type ChannelMap,
  CONVENTION_NAMES,
  CONVENTIONS,
  type Convention,
  channelCountsOf,
  channelMap,
} from "../ambisonics/conventions.ts";
import { channelsOfOrder } from "../ambisonics/harmonics.ts";
import { UserError } from "../core/user-error.ts";
import type { SampleSource } from "./audio-reader.ts";
import { chooseConvention } from "./convention.ts";
import type { FieldInfo } from "./field-info.ts";
import { openAudio } from "./open-audio.ts";

/** A sound field that reads as (order + 1)² channels of ACN/SN3D, however it is stored. */
export interface Field extends SampleSource {
  readonly info: FieldInfo;
}

export interface FieldOptions {
  /** Overrides the header and the name. */
  readonly format?: Convention;
}

function wrongChannelCount(path: string, channels: number, convention: Convention): UserError {
  if (channels <= 2) {
    const problem = `it is plain ${channels === 1 ? "mono" : "stereo"}, not an Ambisonic recording`;
    return new UserError(path, problem, "Open a B-format file of four channels or more; this one needs no rendering");
  }
  const counts = channelCountsOf(convention).join(", ");
  const fitting = CONVENTIONS.find((other) => channelMap(other, channels));
  const remedy = fitting
    ? `If it is ${CONVENTION_NAMES[fitting]}, say so (--format ${fitting})`
    : "Export the whole B-format field, and nothing else, to one file";
  return new UserError(path, `it has ${channels} channels, and ${CONVENTION_NAMES[convention]} has ${counts}`, remedy);
}

function convertingReader(stored: SampleSource, { order, routes }: ChannelMap): SampleSource["read"] {
  const absent = Array.from({ length: channelsOfOrder(order) }, (_, acn) => acn).filter(
    (acn) => !routes.some((route) => route.acn === acn),
  );
  return async (start, planes) => {
    await stored.read(
      start,
      routes.map(({ acn }) => planes[acn]),
    );
    for (const acn of absent) planes[acn].fill(0);
    for (const { acn, gain } of routes) {
      const plane = planes[acn];
      if (gain !== 1) for (let i = 0; i < plane.length; i++) plane[i] *= gain;
    }
  };
}

/** Opens an Ambisonic recording. Close it when done. */
export async function openField(path: string, { format }: FieldOptions = {}): Promise<Field> {
  const stored = await openAudio(path);
  try {
    const { sampleRate, channels, frames, encoding } = stored;
    const { warnings, ...choice } = chooseConvention(path, format, stored.declared);
    const map = channelMap(choice.convention, channels);
    if (!map) throw wrongChannelCount(path, channels, choice.convention);
    if (frames === 0) throw new UserError(path, "it holds no sound", "Record or export it again");
    const { order } = map;
    return {
      info: { order, ...choice, sampleRate, channels, frames, encoding, warnings: [...stored.warnings, ...warnings] },
      sampleRate,
      channels: channelsOfOrder(order),
      frames,
      read: convertingReader(stored, map),
      close: () => stored.close(),
    };
  } catch (error) {
    await stored.close();
    throw error;
  }
}
