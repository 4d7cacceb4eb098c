import {
  CONVENTION_NAMES,
  CONVENTIONS,
  type Convention,
  channelCountsOf,
  channelMap,
} from "../../ambisonics/formats/conventions.ts";
import { channelsOfOrder, orderOfChannel } from "../../ambisonics/harmonics.ts";
import { UserError } from "../../core/user-error.ts";
import type { SampleSource } from "../../dsp/sample-source.ts";
import { mixed } from "./mixed.ts";

/** Stored channels as ACN/SN3D, followed by the head-locked pair where there is one. */
export interface Conversion {
  readonly order: number;
  readonly headLocked: boolean;
  readonly read: SampleSource["read"];
  readonly warnings: readonly string[];
}

function wrongChannelCount(path: string, channels: number, convention: Convention): UserError {
  if (channels <= 2) {
    const problem = `it is plain ${channels === 1 ? "mono" : "stereo"}, not an Ambisonic recording`;
    return new UserError(path, problem, "Open a B-format file of four channels or more; this one needs no rendering");
  }
  if ([12, 19, 32].includes(channels)) {
    return new UserError(
      path,
      `it has ${channels} channels, like a microphone's raw capsules`,
      "Name the microphone (--mic, or the Microphone tab)",
    );
  }
  if (channels === 10)
    return new UserError(
      path,
      "it has 10 channels, like Cotterell's zheh-format",
      "If it is, say so (--format zheh, or fuma-b)",
    );
  const counts = channelCountsOf(convention).join(", ");
  const fitting = CONVENTIONS.find((other) => channelMap(other, channels));
  const remedy = fitting
    ? `If it is ${CONVENTION_NAMES[fitting]}, say so (--format ${fitting})`
    : "Export the whole B-format field, and nothing else";
  const problem = `it has ${channels} channels, and ${CONVENTION_NAMES[convention]} has ${counts}, or two more with head-locked stereo`;
  return new UserError(path, problem, remedy);
}

/** By a convention's channel order and weights. Two channels past a full order are head-locked, unless FuMa has a set of that size. */
export function byConvention(
  path: string,
  stored: SampleSource,
  convention: Convention,
  lastTwoLocked: boolean,
): Conversion {
  const { channels } = stored;
  const whole = lastTwoLocked ? null : channelMap(convention, channels);
  const isFullOrder = Number.isInteger(Math.sqrt(channels - 2));
  const map = whole ?? (lastTwoLocked || isFullOrder ? channelMap(convention, channels - 2) : null);
  if (!map) throw wrongChannelCount(path, channels, convention);
  const fieldChannels = channelsOfOrder(map.order);
  const routes = whole
    ? map.routes
    : [...map.routes, { acn: fieldChannels, gain: 1 }, { acn: fieldChannels + 1, gain: 1 }];
  const absent = [...Array(fieldChannels).keys()].filter((acn) => !routes.some((route) => route.acn === acn));
  const read: SampleSource["read"] = async (start, planes) => {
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
  return { order: map.order, headLocked: !whole, read, warnings: [] };
}

/** By a matrix from the header, with a row for each channel of the result. Two stored channels past its columns are head-locked. */
export function byMatrix(stored: SampleSource, matrix: readonly (readonly number[])[]): Conversion {
  const order = orderOfChannel(matrix.length) - 1;
  const columns = matrix[0].length;
  const extra = stored.channels - columns;
  const { read, channels } = mixed(stored, matrix, extra === 2);
  const warnings =
    extra === 0 || extra === 2
      ? []
      : [`Its last ${extra} of ${stored.channels} channels are no part of the field, and are not played`];
  return { order, headLocked: channels > channelsOfOrder(order), read, warnings };
}
