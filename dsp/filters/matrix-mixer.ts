import type { Workspace, WorkspacePlanes } from "../wasm/workspace.ts";

/** `gains[output][input]`. */
export type Gains = readonly ArrayLike<number>[];

/** Mixes planes through a matrix. A new matrix of the same shape is reached in a straight line, sample by sample. */
export class MatrixMixer {
  private readonly rows: number;
  private readonly columns: number;
  private readonly target: Float32Array;
  private reached: number;
  private next: number;
  private blocksLeft = 0;

  constructor(
    private readonly workspace: Workspace,
    gains: Gains,
    private readonly blockSize: number,
  ) {
    this.rows = gains.length;
    this.columns = gains[0].length;
    this.target = new Float32Array(this.rows * this.columns);
    this.reached = workspace.allocate(this.target.length);
    this.next = workspace.allocate(this.target.length);
    this.glideTo(gains, 0);
    workspace.floats.set(this.target, this.reached >> 2);
  }

  glideTo(gains: Gains, frames: number): void {
    for (const [row, values] of gains.entries()) this.target.set(values, row * this.columns);
    this.blocksLeft = Math.ceil(frames / this.blockSize);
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
