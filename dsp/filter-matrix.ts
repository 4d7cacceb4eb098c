import { BlockFft } from "./block-fft.ts";
import { checkBlockSize } from "./block-size.ts";
import { Workspace } from "./workspace.ts";

/** FIR filters from every input channel to both ears: `filters[channel][ear]`, left first, all of one length. */
export interface FilterMatrix {
  readonly sampleRate: number;
  readonly filters: readonly (readonly Float32Array[])[];
}

export const tapsOf = (matrix: FilterMatrix): number => matrix.filters[0][0].length;

/** A filter matrix cut into blocks and transformed, so that the audio thread has only to copy it. */
export interface PartitionedFilters {
  readonly blockSize: number;
  readonly channels: number;
  readonly partitions: number;
  /** In the order that the kernel reads: group of four bins, partition, channel, ear, then 4 real and 4 imaginary. */
  readonly spectra: Float32Array;
}

const GROUP = 8;

export async function partitionFilters(matrix: FilterMatrix, blockSize: number): Promise<PartitionedFilters> {
  checkBlockSize(blockSize);
  const size = 2 * blockSize;
  const channels = matrix.filters.length;
  const partitions = Math.ceil(tapsOf(matrix) / blockSize);
  const spectra = new Float32Array(partitions * channels * 2 * size);
  const workspace = await Workspace.create();
  const fft = new BlockFft(workspace, size);
  const block = workspace.allocate(size);
  const { floats } = workspace;
  const start = block >> 2;

  for (let filter = 0; filter < partitions * channels * 2; filter++) {
    const term = filter >> 1;
    const firstTap = Math.floor(term / channels) * blockSize;
    workspace.clear(block, size);
    floats.set(matrix.filters[term % channels][filter & 1].subarray(firstTap, firstTap + blockSize), start);
    fft.forward(block, block);
    for (let i = 0; i < size; i++) {
      const value = floats[start + i] / size;
      const at = (Math.floor(i / GROUP) * partitions * channels * 2 + filter) * GROUP + (i % GROUP);
      // What is 300 dB down is inaudible, and would make denormal products.
      spectra[at] = Math.abs(value) < 1e-15 ? 0 : value;
    }
  }
  return { blockSize, channels, partitions, spectra };
}
