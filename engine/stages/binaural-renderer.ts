import { channelsOfOrder, orderOfChannel } from "../../ambisonics/harmonics.ts";
import type { Quaternion } from "../../ambisonics/rotation/pose.ts";
import { Convolver } from "../../dsp/convolution/convolver.ts";
import { type PartitionedFilters, passThrough } from "../../dsp/convolution/filter-matrix.ts";
import type { Cascade } from "../../dsp/filters/biquad.ts";
import { Equaliser } from "../../dsp/filters/equaliser.ts";
import { type Gains, MatrixMixer } from "../../dsp/filters/matrix-mixer.ts";
import type { Planes } from "../../dsp/planes.ts";
import { Workspace, type WorkspacePlanes } from "../../dsp/wasm/workspace.ts";
import { Rotator } from "./rotator.ts";
import { Steering } from "./steering.ts";

/** Long enough that a change makes no click even on a bass note, and short enough to feel immediate. */
const FADE_SECONDS = 0.03;

export interface RendererOptions {
  readonly sampleRate: number;
  /** They set the order and the block size. Two channels past a full order are head-locked, and are not turned. */
  readonly filters: PartitionedFilters;
  readonly eq?: Cascade;
  /** A two-by-two matrix that follows the EQ. */
  readonly correction?: PartitionedFilters;
}

/** The block renderer that playback and file rendering share: ACN/SN3D in, two ears out, nothing allocated. */
export class BinauralRenderer {
  readonly blockSize: number;
  /** How many input samples were NaN or infinite. Each was taken as silence. */
  invalidSamples = 0;
  private readonly field: WorkspacePlanes;
  private readonly ears: WorkspacePlanes;
  private readonly rotator: Rotator;
  private readonly convolver: Convolver;
  private readonly equaliser: Equaliser;
  /** Made when first needed, so that it costs nothing to those who have no correction. */
  private corrector: Convolver | null = null;
  private shaper: { readonly mixer: MatrixMixer; readonly output: WorkspacePlanes } | null = null;
  private steering: Steering | null = null;
  private readonly sampleRate: number;
  private readonly fadeFrames: number;

  private constructor(
    private readonly workspace: Workspace,
    { sampleRate, filters, eq = { gain: 1, sections: [] }, correction }: RendererOptions,
  ) {
    const { blockSize, channels } = filters;
    const order = orderOfChannel(channels) - 1;
    if (order < 1 || ![0, 2].includes(channels - channelsOfOrder(order)))
      throw new RangeError(`${channels} channels are no full order`);
    const fadeFrames = Math.round(FADE_SECONDS * sampleRate);
    this.blockSize = blockSize;
    this.fadeFrames = fadeFrames;
    if (correction) this.corrector = new Convolver(workspace, correction, fadeFrames);
    this.field = workspace.allocatePlanes(channels, blockSize);
    this.ears = workspace.allocatePlanes(2, blockSize);
    this.rotator = new Rotator(workspace, order, blockSize);
    this.convolver = new Convolver(workspace, filters, fadeFrames);
    this.equaliser = new Equaliser(workspace, eq, blockSize, fadeFrames);
    this.sampleRate = sampleRate;
    this.steerBy(filters, false);
  }

  static async create(options: RendererOptions): Promise<BinauralRenderer> {
    return new BinauralRenderer(await Workspace.create(), options);
  }

  /** Fades to other filters of the same order and block size. */
  setFilters(filters: PartitionedFilters): void {
    this.convolver.setFilters(filters);
    this.steerBy(filters, true);
  }

  /** Fades to another equalisation. */
  setEq(eq: Cascade): void {
    this.equaliser.setCascade(eq);
  }

  /** Fades to another correction. */
  setCorrection(correction: PartitionedFilters): void {
    this.corrector ??= new Convolver(this.workspace, passThrough(this.blockSize), this.fadeFrames);
    this.corrector.setFilters(correction);
  }

  /** Glides to a matrix that the field passes before it is turned. Channels that it has no row for pass through. */
  setShape(gains: Gains): void {
    const { workspace, blockSize } = this;
    const { channels } = this.field;
    const square = (entry: (row: number, column: number) => number | undefined): number[][] =>
      Array.from({ length: channels }, (_, row) =>
        Array.from({ length: channels }, (_gain, column) => entry(row, column) ?? Number(row === column)),
      );
    this.shaper ??= {
      mixer: new MatrixMixer(
        workspace,
        square(() => undefined),
        blockSize,
      ),
      output: workspace.allocatePlanes(channels, blockSize),
    };
    this.shaper.mixer.glideTo(
      square((row, column) => gains[row]?.[column]),
      this.fadeFrames,
    );
  }

  /** Sets the pose that the next block glides from. Without this, the first block holds its own pose. */
  jumpTo(pose: Quaternion): void {
    this.rotator.jumpTo(pose);
  }

  /** Renders one block. `pose` is the head's at its last frame. */
  process(field: Planes, pose: Quaternion, ears: Planes): void {
    this.take(field);
    this.shaper?.mixer.process(this.field, this.shaper.output);
    this.rotator.process(this.shaper?.output ?? this.field, pose, this.convolver.input);
    this.convolver.process(this.ears);
    this.steering?.process(this.convolver.input, this.ears, this.blockSize);
    this.equaliser.process(this.ears);
    this.corrector?.processInPlace(this.ears);
    this.workspace.read(this.ears, 0, ears[0]);
    this.workspace.read(this.ears, 1, ears[1]);
  }

  private steerBy({ steering: table }: PartitionedFilters, fadeIn: boolean): void {
    if (table) this.steering ??= new Steering(this.workspace, this.sampleRate, this.fadeFrames, fadeIn);
    if (this.steering) this.steering.table = table ?? null;
  }

  private take(field: Planes): void {
    const { channels, address } = this.field;
    for (let channel = 0; channel < channels; channel++) {
      if (field.length !== channels || field[channel].length !== this.blockSize) {
        throw new RangeError(`A block must be ${channels} planes of ${this.blockSize} frames`);
      }
      this.workspace.write(this.field, channel, field[channel]);
    }
    this.invalidSamples += this.workspace.kernels.sanitise(address, channels * this.blockSize);
  }
}
