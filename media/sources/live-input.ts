import { isTenSignal } from "../../ambisonics/formats/zheh.ts";
import { channelsOfOrder } from "../../ambisonics/harmonics.ts";
import { UserError } from "../../core/user-error.ts";
import type { Planes } from "../../dsp/planes.ts";
import type { MicArray } from "../../microphone/array.ts";
import { Encoder } from "../../microphone/encoder.ts";
import { designEncoder } from "../../microphone/encoder-design.ts";
import type { LiveInput } from "../../native-audio/messages.ts";
import type { FieldInfo } from "../identify/field-info.ts";
import { loadMicrophone } from "../microphone-file.ts";
import { checkCapsuleCount } from "./capsules.ts";
import type { Source } from "./source.ts";
import { byConvention } from "./to-ambix.ts";

const SUBJECT = "Live input";

/** The input's channels, from 1, that are used and in what order: as given, or else as many of the first as are needed. */
async function channelsOf({ mic, order = 1 }: Source, { channels }: LiveInput): Promise<readonly number[]> {
  const count = mic ? (await loadMicrophone(mic.model)).array.capsules.length : channelsOfOrder(order);
  return channels ?? Array.from({ length: count }, (_, index) => index + 1);
}

export interface LiveConversion {
  readonly input: LiveInput;
  readonly channels: readonly number[];
  readonly array: MicArray | null;
  readonly order: number;
  /** Turns one block of the used channels into ACN/SN3D. */
  convert(input: Planes, field: Planes): void | Promise<void>;
}

/** How a live input becomes a field: through a microphone's encoder, or by the convention of one that sends B-format. */
export async function liveConversion(source: Source, input: LiveInput, blockSize: number): Promise<LiveConversion> {
  const { mic, format = "ambix" } = source;
  const channels = await channelsOf(source, input);
  if (mic) {
    const microphone = await loadMicrophone(mic.model);
    const { array } = microphone;
    checkCapsuleCount(SUBJECT, channels.length, microphone);
    const design = designEncoder(microphone, input.sampleRate, {
      ...mic,
      order: Math.min(source.order ?? array.order, array.order),
    });
    const encoder = await Encoder.create(design, blockSize);
    return { input, channels, array, order: design.order, convert: (block, field) => encoder.process(block, field) };
  }
  let current: Planes = [];
  const copy = async (_start: number, planes: Planes): Promise<void> => {
    for (const [channel, plane] of planes.entries()) plane.set(current[channel]);
  };
  const stored = {
    sampleRate: input.sampleRate,
    channels: channels.length,
    frames: 0,
    read: copy,
    close: async () => {},
  };
  const conversion = isTenSignal(format) ? null : byConvention(SUBJECT, stored, format, false);
  if (!conversion || conversion.headLocked)
    throw new UserError(SUBJECT, "it must be a microphone's capsules or a plain field", "Choose other channels");
  return {
    input,
    channels,
    array: null,
    order: conversion.order,
    convert(block, field) {
      current = block;
      return conversion.read(0, field);
    },
  };
}

/** Describes a live input as a recording is described, without opening its device. */
export async function liveFieldOf(source: Source, input: LiveInput): Promise<{ info: FieldInfo; order: number }> {
  const { channels, array, order } = await liveConversion(source, input, 128);
  const stated = array !== null || source.format !== undefined;
  const info: FieldInfo = {
    order: array?.order ?? order,
    convention: source.format ?? "ambix",
    conventionSource: stated ? "option" : "assumed",
    conventionEvidence: array ? `encoded from the ${array.name}` : stated ? "as chosen" : "assumed",
    sampleRate: input.sampleRate,
    channels: channels.length,
    frames: 0,
    headLocked: false,
    microphone: array?.name ?? null,
    parts: [],
    encoding: "Live",
    warnings: [],
  };
  return { info, order };
}
