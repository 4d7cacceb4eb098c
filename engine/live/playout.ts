import { gainFromDb } from "../../core/numbers.ts";
import { Limiter } from "../../dsp/filters/limiter.ts";
import { createPlanes, type Planes } from "../../dsp/planes.ts";
import { PoseGlide } from "../head/pose-glide.ts";
import type { BinauralRenderer } from "../stages/binaural-renderer.ts";
import { SLOT, type Slot } from "./block-ring.ts";
import { type SharedState, VALUE } from "./shared-state.ts";

/** Pausing, resuming and seeking fade over this time. */
const FADE_SECONDS = 0.008;
const VOLUME_SECONDS = 0.02;

export const CEILING = gainFromDb(-1);

/**
 * The ceiling comes down with the volume, this far above it. Otherwise a burst of garbage in a file, heard at a low
 * volume, would still reach full scale.
 */
const CEILING_ABOVE_VOLUME = gainFromDb(12);

/** Everything between the ring and the device, a block at a time. It never waits and allocates nothing. */
export class Playout {
  private readonly field: Planes;
  private readonly ears: Planes;
  private readonly glide: PoseGlide;
  private readonly limiter: Limiter;
  private fade = 0;
  private volume: number;
  private frame = 0;

  constructor(
    private readonly shared: SharedState,
    private readonly renderer: BinauralRenderer,
    private readonly sampleRate: number,
  ) {
    this.field = createPlanes(shared.ring.shape.channels, renderer.blockSize);
    this.ears = createPlanes(2, renderer.blockSize);
    this.limiter = new Limiter(sampleRate);
    this.volume = shared.values[VALUE.volume];
    shared.head.poll();
    this.glide = new PoseGlide(shared.head.pose);
  }

  /** Fills `output` with the next block's stereo frames. */
  next(output: Float32Array): void {
    const { head, heard, values } = this.shared;
    const epoch = this.takeBlock();
    if (head.poll()) this.glide.push(head.pose, head.seconds);
    const pose = this.glide.advance(this.renderer.blockSize / this.sampleRate);
    this.renderer.process(this.field, pose, this.ears);
    this.applyVolume();
    this.limiter.process(this.ears, Math.min(CEILING, this.volume * CEILING_ABOVE_VOLUME));
    this.interleave(output);
    heard.write(pose, this.frame / this.sampleRate);
    if (epoch !== null) values[VALUE.heardEpoch] = epoch;
    values[VALUE.limiting] = Math.max(values[VALUE.limiting], 1 - this.limiter.lowestGain);
    values[VALUE.invalidSamples] = this.renderer.invalidSamples;
  }

  /** Moves the ring's next block, or silence, into `field`. Returns the block's epoch. */
  private takeBlock(): number | null {
    const { ring, values } = this.shared;
    const epoch = values[VALUE.epoch];
    let slot = ring.peek();
    // Blocks from before a seek serve to fade out, and the rest of them are dropped.
    for (; slot && this.fade === 0 && slot.header[SLOT.epoch] < epoch; slot = ring.peek()) ring.release();
    const wanted = values[VALUE.playing] === 1 && slot?.header[SLOT.epoch] === epoch;
    if (!slot || (!wanted && this.fade === 0)) {
      // The disk did not keep up.
      if (this.fade > 0 && values[VALUE.heardEpoch] === epoch) values[VALUE.lateBlocks]++;
      this.fade = 0;
      for (let channel = 0; channel < this.field.length; channel++) this.field[channel].fill(0);
      return null;
    }
    // A recording's own first frame is not faded in: it may be an attack.
    if (wanted && this.fade === 0 && slot.header[SLOT.start] === 0) this.fade = 1;
    this.copyFaded(slot, wanted);
    const blockEpoch = slot.header[SLOT.epoch];
    this.frame = slot.header[SLOT.end];
    if (slot.header[SLOT.last] === 1) {
      values[VALUE.endedEpoch] = blockEpoch;
      this.fade = 0;
    }
    ring.release();
    return blockEpoch;
  }

  private copyFaded({ planes }: Slot, rising: boolean): void {
    const { field, fade } = this;
    const step = (rising ? 1 : -1) / (FADE_SECONDS * this.sampleRate);
    for (let channel = 0; channel < field.length; channel++) {
      const plane = field[channel];
      plane.set(planes[channel]);
      if (rising && fade === 1) continue;
      for (let i = 0; i < plane.length; i++) plane[i] *= Math.min(1, Math.max(0, fade + step * (i + 1)));
    }
    this.fade = Math.min(1, Math.max(0, fade + step * this.renderer.blockSize));
  }

  private applyVolume(): void {
    const { blockSize } = this.renderer;
    const remaining = this.shared.values[VALUE.volume] - this.volume;
    const fraction = Math.abs(remaining) < 1e-7 ? 1 : 1 - Math.exp(-blockSize / (VOLUME_SECONDS * this.sampleRate));
    const step = (remaining * fraction) / blockSize;
    for (let ear = 0; ear < 2; ear++) {
      const samples = this.ears[ear];
      for (let i = 0; i < blockSize; i++) samples[i] *= this.volume + step * (i + 1);
    }
    this.volume += remaining * fraction;
  }

  private interleave(output: Float32Array): void {
    const { values } = this.shared;
    for (let ear = 0; ear < 2; ear++) {
      const samples = this.ears[ear];
      let peak = values[VALUE.peakLeft + ear];
      for (let i = 0; i < samples.length; i++) {
        output[2 * i + ear] = samples[i];
        peak = Math.max(peak, Math.abs(samples[i]));
      }
      values[VALUE.peakLeft + ear] = peak;
    }
  }
}
