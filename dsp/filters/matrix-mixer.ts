import type { Workspace, WorkspacePlanes } from "../wasm/workspace.ts";

/** `gains[output][input]`. */
export type Gains = readonly ArrayLike<number>[];

/** Mixes planes through a matrix. A new matrix is reached in a straight line, sample by sample. */
export class MatrixMixer {
  private readonly target: Float32Array;
  private reached: number;
  private next: number;
  private blocksLeft = 0;

  constructor(
    private readonly workspace: Workspace,
    gains: Gains,
    private readonly blockSize: number,
    private readonly rows = gains.length,
    private readonly columns = gains[0].length,
  ) {
    this.target = new Float32Array(this.rows * this.columns);
    this.reached = workspace.allocate(this.target.length);
    this.next = workspace.allocate(this.target.length);
    this.glideTo(gains, 0);
    this.settle();
  }

  /** Channels that `gains` has no row and column for pass through. */
  glideTo(gains: Gains, frames: number): void {
    this.target.fill(0);
    for (let row = gains.length; row < this.rows; row++) this.target[row * this.columns + row] = 1;
    for (const [row, values] of gains.entries()) this.target.set(values, row * this.columns);
    this.blocksLeft = Math.ceil(frames / this.blockSize);
  }

  /** Ends a glide at once. */
  settle(): void {
    this.workspace.floats.set(this.target, this.reached >> 2);
    this.blocksLeft = 0;
  }

  process(input: WorkspacePlanes, output: WorkspacePlanes): void {
    const { kernels, floats } = this.workspace;
    const { rows, columns, reached, next, target, blockSize } = this;
    if (this.blocksLeft === 0) {
      kernels.mix(input.address, input.stride, output.address, output.stride, rows, columns, reached, blockSize);
      return;
    }
    for (let i = 0; i < target.length; i++)
      floats[(next >> 2) + i] = floats[(reached >> 2) + i] + (target[i] - floats[(reached >> 2) + i]) / this.blocksLeft;
    kernels.mixGliding(
      input.address,
      input.stride,
      output.address,
      output.stride,
      rows,
      columns,
      reached,
      next,
      blockSize,
    );
    this.reached = next;
    this.next = reached;
    this.blocksLeft--;
  }
}
