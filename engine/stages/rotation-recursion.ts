import { MAX_ORDER } from "../../ambisonics/harmonics.ts";
import type { Quaternion } from "../../ambisonics/rotation/pose.ts";
import { blockStart, recursionOf, writeFirstOrder } from "../../ambisonics/rotation/rotation-matrix.ts";
import type { Workspace } from "../../dsp/wasm/workspace.ts";

/** The kernel's step: five terms of a weight and two addresses, the address of a value to add, and the result's. */
const STEP_TERMS = 5;
const STEP_WORDS = 3 * STEP_TERMS + 2;

/** Rotation matrices, by the recursion unrolled for the kernel. Each order's steps follow those of the order below. */
export class RotationRecursion {
  private readonly steps: number;
  private readonly matrix: number;
  /** How many steps it takes to reach each entry. */
  private readonly stepsBefore: number[] = new Array(blockStart(2) + 1).fill(0);

  private constructor(private readonly workspace: Workspace) {
    const entries = recursionOf(MAX_ORDER);
    const zero = workspace.allocate(1);
    this.matrix = workspace.allocate(blockStart(MAX_ORDER + 1));
    // An entry has up to ten terms, and so two steps.
    this.steps = workspace.allocate(2 * STEP_WORDS * entries.length);
    const { floats } = workspace;
    const words = new Int32Array(floats.buffer);
    let count = 0;
    entries.forEach((terms, index) => {
      const result = this.matrix + 4 * (blockStart(2) + index);
      for (let first = 0; first === 0 || first < terms.length; first += STEP_TERMS) {
        let word = (this.steps >> 2) + STEP_WORDS * count++;
        for (let i = first; i < first + STEP_TERMS; i++) {
          const term = terms[i] ?? [0, 0, 0];
          floats[word++] = term[0];
          words[word++] = this.matrix + 4 * term[1];
          words[word++] = this.matrix + 4 * term[2];
        }
        words[word++] = first > 0 ? result : zero;
        words[word] = result;
      }
      this.stepsBefore.push(count);
    });
  }

  static of(workspace: Workspace): RotationRecursion {
    return workspace.table("rotation", (root) => new RotationRecursion(root));
  }

  /** Writes the matrix that turns a field against `pose` to `address`, as one row-major block for each order from 1. */
  write(pose: Quaternion, order: number, address: number): void {
    const { workspace, matrix } = this;
    const entries = blockStart(order + 1);
    writeFirstOrder(pose, workspace.floats, (order === 1 ? address : matrix) >> 2);
    if (order === 1) return;
    workspace.kernels.sumProducts(this.steps, this.stepsBefore[entries]);
    workspace.copy(matrix, address, entries);
  }
}
