import {
  CONVENTION_NAMES,
  CONVENTIONS,
  type Convention,
  channelCountsOf,
  channelMap,
} from "../ambisonics/conventions.ts";
import { channelsOfOrder, orderOfChannel } from "../ambisonics/harmonics.ts";
import { UserError } from "../core/user-error.ts";
import { createPlanes, slicePlanes } from "../dsp/planes.ts";
import type { SampleSource } from "./audio-reader.ts";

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
  const passing = (column: number): number[] =>
    Array.from({ length: column + 1 }, (_, index) => Number(index === column));
  const rows = extra === 2 ? [...matrix, passing(columns), passing(columns + 1)] : matrix;
  let buffer = createPlanes(stored.channels, 0);
  const read: SampleSource["read"] = async (start, planes) => {
    const { length } = planes[0];
    if (buffer[0].length < length) buffer = createPlanes(stored.channels, length);
    await stored.read(start, slicePlanes(buffer, 0, length));
    rows.forEach((gains, row) => {
      const plane = planes[row].fill(0);
      gains.forEach((gain, column) => {
        const source = buffer[column];
        if (gain !== 0) for (let i = 0; i < length; i++) plane[i] += gain * source[i];
      });
    });
  };
  const warnings =
    extra === 0 || extra === 2
      ? []
      : [`Its last ${extra} of ${stored.channels} channels are no part of the field, and are not played`];
  return { order, headLocked: rows.length > channelsOfOrder(order), read, warnings };
}
