import { channelsOfOrder, orderOfChannel } from "../../ambisonics/harmonics.ts";
import { type Shape, shapingMatrix } from "../../ambisonics/shaping.ts";
import { UserError } from "../../core/user-error.ts";
import { createPlanes, slicePlanes } from "../../dsp/planes.ts";
import type { SampleSource } from "../../dsp/sample-source.ts";
import { demoField } from "./demo/scene.ts";
import { type Field, type FieldOptions, openField } from "./field.ts";
import { mixed } from "./mixed.ts";

/** What to play, as plain data that another thread or process can open for itself. */
export interface Source extends FieldOptions {
  /** Null for the demo scene. */
  readonly path: string | null;
  /** Plays only the orders up to this one. */
  readonly order?: number;
}

export interface ShapedSource extends Source {
  readonly shape?: Partial<Shape>;
}

export const orderOf = (field: SampleSource): number => orderOfChannel(field.channels) - 1;

function truncated(field: Field, order: number): Field {
  const kept = channelsOfOrder(order);
  let dropped = createPlanes(channelsOfOrder(orderOf(field)) - kept, 0);
  return {
    ...field,
    channels: field.channels - dropped.length,
    withExtraSignal: undefined,
    read(start, planes) {
      const { length } = planes[0];
      if (dropped[0].length < length) dropped = createPlanes(dropped.length, length);
      return field.read(start, [...planes.slice(0, kept), ...slicePlanes(dropped, 0, length), ...planes.slice(kept)]);
    },
  };
}

export async function openSource({ path, ...options }: Source): Promise<Field> {
  const field = path === null ? demoField() : await openField(path, options);
  try {
    const { order = field.info.order } = options;
    if (!Number.isInteger(order) || order < 1 || order > field.info.order) {
      const problem = `it is of order ${field.info.order}, so it cannot be played at order ${order}`;
      throw new UserError(path ?? "The demo scene", problem, `Choose an order from 1 to ${field.info.order}`);
    }
    return order < orderOf(field) ? truncated(field, order) : field;
  } catch (error) {
    await field.close();
    throw error;
  }
}

/** For a file that stays a field. What is heard is shaped by the engine, with the same matrix. */
export async function openShaped({ shape, ...source }: ShapedSource): Promise<Field> {
  const field = await openSource(source);
  try {
    const gains = shapingMatrix(orderOf(field), shape);
    return gains ? { ...field, ...mixed(field, gains, true), withExtraSignal: undefined } : field;
  } catch (error) {
    await field.close();
    throw error;
  }
}
