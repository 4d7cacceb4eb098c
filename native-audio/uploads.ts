// A room's filters are tens of megabytes. In one message they would hold up both ends of the channel that poses use.
import { mapLeaves } from "../core/map-leaves.ts";

/** About a fifth of a millisecond's work at either end. */
const SLICE_FLOATS = 65_536;

/** Sends the long arrays in `value` slice by slice, each after the last has arrived. Returns it with references in their place. */
export async function uploadArrays<Value>(
  value: Value,
  upload: (index: number, length: number, offset: number, slice: Float32Array) => Promise<void>,
): Promise<Value> {
  const arrays: Float32Array[] = [];
  const light = mapLeaves(value, (part) =>
    part instanceof Float32Array ? { uploaded: arrays.push(part) - 1 } : undefined,
  );
  for (const [index, array] of arrays.entries()) {
    for (let offset = 0; offset === 0 || offset < array.length; offset += SLICE_FLOATS)
      await upload(index, array.length, offset, array.subarray(offset, offset + SLICE_FLOATS));
  }
  return light as Value;
}

/** Gathers the slices in shared memory, so that handing them to the audio thread copies nothing. */
export class UploadedArrays {
  private arrays: Float32Array[] = [];

  receive(index: number, length: number, offset: number, slice: Float32Array): void {
    if (offset === 0) this.arrays[index] = new Float32Array(new SharedArrayBuffer(4 * length));
    this.arrays[index].set(slice, offset);
  }

  /** Puts the arrays back into what `uploadArrays` returned, and forgets them. */
  restore<Value>(light: Value): Value {
    const { arrays } = this;
    this.arrays = [];
    return mapLeaves(light, (part) => ("uploaded" in part ? arrays[Number(part.uploaded)] : undefined)) as Value;
  }
}
