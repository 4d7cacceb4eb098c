import { channelsOfOrder, orderOfChannel } from "../ambisonics/harmonics.ts";
import { UserError } from "../core/user-error.ts";
import { createPlanes, slicePlanes } from "../dsp/planes.ts";
import type { SampleSource } from "./audio-reader.ts";
import { demoField } from "./demo/scene.ts";
import { type Field, type FieldOptions, openField } from "./field.ts";

/** What to play, as plain data that another thread or process can open for itself. */
export interface Source extends FieldOptions {
  /** Null for the demo scene. */
  readonly path: string | null;
  /** Plays only the orders up to this one. */
  readonly order?: number;
}

export const orderOf = (field: SampleSource): number => orderOfChannel(field.channels) - 1;

function truncated(field: Field, order: number): Field {
  const kept = channelsOfOrder(order);
  let dropped = createPlanes(channelsOfOrder(orderOf(field)) - kept, 0);
  return {
    ...field,
    channels: field.channels - dropped.length,
    read(start, planes) {
      const { length } = planes[0];
      if (dropped[0].length < length) dropped = createPlanes(dropped.length, length);
      return field.read(start, [...planes.slice(0, kept), ...slicePlanes(dropped, 0, length), ...planes.slice(kept)]);
    },
  };
}

export async function openSource({ path, order, ...options }: Source): Promise<Field> {
  const field = path === null ? demoField() : await openField(path, options);
  if (order === undefined || order === field.info.order) return field;
  if (Number.isInteger(order) && order >= 1 && order < field.info.order) return truncated(field, order);
  await field.close();
  const problem = `it is of order ${field.info.order}, so it cannot be played at order ${order}`;
  throw new UserError(path ?? "The demo scene", problem, `Choose an order from 1 to ${field.info.order}`);
}
