import type { Workspace, WorkspacePlanes } from "../wasm/workspace.ts";
import { BlockFft } from "./block-fft.ts";
import type { PartitionedFilters } from "./filter-matrix.ts";
import { TailStage } from "./tail-stage.ts";

/** One filter matrix at work, with the part of its last block that overlaps into the next. */
interface Voice {
  readonly spectra: number;
  readonly partitions: number;
  readonly overlap: WorkspacePlanes;
  readonly tails: readonly TailStage[];
}

/** Input kept even for short filters, so that a longer HRTF finds its past when it fades in. */
const MIN_HISTORY_FRAMES = 1024;

/**
 * Partitioned overlap-add convolution of many channels to two ears, with no delay of its own: one forward
 * FFT per channel, sums in the spectrum, one inverse FFT per ear.
 */
export class Convolver {
  /** Write a block into the first half of each plane. The second half is the FFT's padding and stays zero. */
  readonly input: WorkspacePlanes;
  private readonly fft: BlockFft;
  private readonly tailFfts = new Map<number, BlockFft>();
  private readonly blockSize: number;
  private readonly channels: number;
  private readonly sums: WorkspacePlanes;
  private readonly incomingOutput: WorkspacePlanes;
  /** A ring of input spectra, `channels` to a block, with the newest block at `newest` and older ones after. */
  private history: WorkspacePlanes;
  private newest = 0;
  private current: Voice;
  private incoming: Voice | null = null;
  private waiting: PartitionedFilters | null = null;
  private fadedFrames = 0;

  /** With two `sides`, every channel is a pair of inputs, and each ear hears its own. */
  constructor(
    private readonly workspace: Workspace,
    filters: PartitionedFilters,
    private readonly fadeFrames: number,
    private readonly sides: 1 | 2 = 1,
  ) {
    const { blockSize, channels, partitions } = filters;
    this.blockSize = blockSize;
    this.fft = new BlockFft(workspace, 2 * blockSize);
    this.input = workspace.allocatePlanes(sides * channels, 2 * blockSize);
    this.channels = channels;
    this.sums = workspace.allocatePlanes(2, 2 * blockSize);
    this.incomingOutput = workspace.allocatePlanes(2, blockSize);
    this.history = this.allocateHistory(Math.max(partitions, Math.ceil(MIN_HISTORY_FRAMES / blockSize)));
    this.current = this.createVoice(filters, 0);
  }

  /** Fades linearly to `filters`. During a fade, the newest request waits for its end. */
  setFilters(filters: PartitionedFilters): void {
    if (filters.blockSize !== this.blockSize || filters.channels !== this.channels) {
      const expected = `${this.channels} channels in blocks of ${this.blockSize}`;
      throw new RangeError(
        `Filters for ${filters.channels} channels in blocks of ${filters.blockSize}, not ${expected}`,
      );
    }
    this.waiting = filters;
  }

  process(ears: WorkspacePlanes): void {
    if (this.waiting && !this.incoming) this.beginFade(this.waiting);
    const { input, history, channels, sides } = this;
    this.newest = (this.newest === 0 ? history.channels : this.newest) - channels;
    for (let channel = 0; channel < channels; channel++) {
      const spectrum = history.address + (this.newest + channel) * history.stride;
      for (let side = 0; side < sides; side++)
        this.fft.forward(input.address + (sides * channel + side) * input.stride, spectrum + side * input.stride);
    }
    this.run(this.current, ears);
    if (this.incoming) this.continueFade(this.incoming, ears);
  }

  /** For a two-by-two matrix. */
  processInPlace(ears: WorkspacePlanes): void {
    for (let ear = 0; ear < 2; ear++)
      this.workspace.copy(
        ears.address + ear * ears.stride,
        this.input.address + ear * this.input.stride,
        this.blockSize,
      );
    this.process(ears);
  }

  private run(voice: Voice, ears: WorkspacePlanes): void {
    const { kernels } = this.workspace;
    const { history, sums, blockSize } = this;
    kernels.multiplySpectra(
      history.address,
      history.stride,
      history.channels,
      this.newest,
      voice.partitions * this.channels,
      voice.spectra,
      blockSize >> 2,
      sums.address,
      sums.address + sums.stride,
      (this.sides - 1) * sums.stride,
      true,
    );
    for (let ear = 0; ear < 2; ear++) {
      const sum = sums.address + ear * sums.stride;
      const overlap = voice.overlap.address + ear * voice.overlap.stride;
      this.fft.backward(sum, sum);
      kernels.overlapAdd(sum, overlap, ears.address + ear * ears.stride, blockSize);
    }
    for (let stage = 0; stage < voice.tails.length; stage++) voice.tails[stage].process(this.input, ears);
  }

  private beginFade(filters: PartitionedFilters): void {
    if (filters.partitions * filters.channels > this.history.channels) this.growHistory(filters.partitions);
    this.incoming = this.createVoice(filters, this.fadeFrames);
    this.waiting = null;
    // The new voice runs one block unheard, to earn its overlap.
    this.fadedFrames = -this.blockSize;
  }

  private continueFade(incoming: Voice, ears: WorkspacePlanes): void {
    const { incomingOutput, fadeFrames, workspace } = this;
    this.run(incoming, incomingOutput);
    for (let ear = 0; ear < 2 && this.fadedFrames >= 0; ear++) {
      const output = ears.address + ear * ears.stride;
      const source = incomingOutput.address + ear * incomingOutput.stride;
      workspace.kernels.crossfade(output, source, this.blockSize, this.fadedFrames / fadeFrames, 1 / fadeFrames);
    }
    this.fadedFrames += this.blockSize;
    if (this.fadedFrames < fadeFrames) return;
    workspace.free(this.current.spectra);
    workspace.free(this.current.overlap.address);
    for (const tail of this.current.tails) tail.free();
    this.current = incoming;
    this.incoming = null;
  }

  private createVoice({ spectra, partitions, tails = [] }: PartitionedFilters, fadeFrames: number): Voice {
    const stages = tails.map((tail) => {
      const fft = this.tailFfts.get(tail.blockSize) ?? new BlockFft(this.workspace, 2 * tail.blockSize);
      this.tailFfts.set(tail.blockSize, fft);
      return new TailStage(this.workspace, fft, tail, this.blockSize, fadeFrames);
    });
    const address = this.workspace.allocate(spectra.length);
    this.workspace.floats.set(spectra, address >> 2);
    return { spectra: address, partitions, tails: stages, overlap: this.workspace.allocatePlanes(2, this.blockSize) };
  }

  private allocateHistory(blocks: number): WorkspacePlanes {
    // One cache line of padding: at a power-of-two stride, all the spectra would fight over the same cache sets.
    return this.workspace.allocatePlanes(blocks * this.channels, 2 * this.sides * this.blockSize + 16);
  }

  private growHistory(blocks: number): void {
    const old = this.history;
    const newer = (old.channels - this.newest) * old.stride;
    this.history = this.allocateHistory(blocks);
    this.workspace.copy(old.address + this.newest * old.stride, this.history.address, newer >> 2);
    this.workspace.copy(old.address, this.history.address + newer, (this.newest * old.stride) >> 2);
    this.workspace.free(old.address);
    this.newest = 0;
  }
}
