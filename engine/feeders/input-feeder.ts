import { createPlanes, type Planes, peakOf } from "../../dsp/planes.ts";
import { type BlockRing, FLAG, HEADER } from "../live/block-ring.ts";
import { type LiveMemory, VALUE } from "../live/live-memory.ts";

/** The input and the output keep their own clocks and their own bursts. This much sound waits between them. */
const JITTER_BUFFER_SECONDS = 0.04;

/** A live input as it is to be heard. */
export interface InputItem {
  readonly id: number;
  /** Of the field. */
  readonly channels: number;
  /** Turns one captured block into ACN/SN3D. */
  convert(input: Planes, field: Planes): void | Promise<void>;
}

export interface InputTap {
  /** Gets every block, whether or not it is heard. */
  block(input: Planes, field: Planes): void;
  /** Comes before a block that does not follow on from the last. */
  gap(): void;
}

/** Takes captured blocks, meters and converts them, and passes them on through a jitter buffer. */
export class InputFeeder {
  /** How many have come in. */
  frames = 0;
  private readonly input: Planes;
  private readonly peaks: number[];
  private readonly jitterBlocks: number;
  private playing: { item: InputItem; field: Planes } | null = null;
  private isFilling = false;

  constructor(
    private readonly captured: BlockRing,
    private readonly memory: LiveMemory,
    sampleRate: number,
    private readonly tap: InputTap,
  ) {
    const { blockSize, channels } = captured.size;
    this.input = createPlanes(channels, blockSize);
    this.peaks = new Array(channels).fill(0);
    this.jitterBlocks = Math.max(2, Math.ceil((JITTER_BUFFER_SECONDS * sampleRate) / blockSize));
  }

  cue(item: InputItem): void {
    this.playing = { item, field: createPlanes(item.channels, this.captured.size.blockSize) };
    this.dropQueued();
  }

  /** Each channel's since the last call. */
  takePeaks(): number[] {
    const peaks = this.peaks.map((peak) => Number(peak.toPrecision(3)));
    this.peaks.fill(0);
    return peaks;
  }

  /** A call during an earlier one does nothing. */
  async fill(): Promise<void> {
    if (this.isFilling) return;
    this.isFilling = true;
    const { captured, input } = this;
    const { ring, values } = this.memory;
    const isHeard = values[VALUE.playing] === 1;
    // After running dry, the jitter buffer fills again before anything goes on.
    const isRefilling = isHeard && ring.queued === 0 && captured.queued < this.jitterBlocks;
    if (ring.queued > (isHeard ? 4 * this.jitterBlocks : 0)) this.dropQueued();
    while (this.playing && captured.queued > 0 && !isRefilling) {
      const { item, field } = this.playing;
      if (captured.header(HEADER.flags) & FLAG.followsGap) this.tap.gap();
      captured.copyTo(input);
      captured.release();
      await item.convert(input, field);
      for (const [channel, plane] of input.entries())
        this.peaks[channel] = Math.max(this.peaks[channel], peakOf(plane));
      this.tap.block(input, field);
      this.frames += input[0].length;
      if (isHeard && ring.free > 0)
        ring.write({ planes: field, epoch: values[VALUE.epoch], item: item.id, frame: this.frames, flags: 0 });
    }
    this.isFilling = false;
  }

  /** Brings the listener up to the present. */
  private dropQueued(): void {
    this.memory.values[VALUE.epoch]++;
  }
}
