import { kernelsBinary } from "../generated/binaries.ts";
import type { Kernels } from "../wasm/kernels.ts";

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
  Memory: new (size: { initial: number }) => { buffer: ArrayBuffer };
};

/** wide = matrix · narrow, and narrow = matrixᵀ · wide, on the SIMD kernel. A row has `length` values, a multiple of 16. */
export class MatrixProduct {
  readonly narrow: Float32Array;
  readonly wide: Float32Array;
  private readonly matrices: readonly Float32Array[];
  private readonly kernels: Kernels;
  private readonly rows: number;
  private readonly columns: number;

  constructor(
    matrix: readonly ArrayLike<number>[],
    readonly length: number,
  ) {
    const [rows, columns] = [matrix.length, matrix[0].length];
    const sizes = [columns * length, rows * length, rows * columns, rows * columns];
    const memory = new WebAssembly.Memory({
      initial: 1 + Math.ceil(sizes.reduce((sum, size) => sum + size) / 2 ** 14),
    });
    let end = 0;
    const [narrow, wide, plain, transposed] = sizes.map((size) => {
      end += size;
      return new Float32Array(memory.buffer, 4 * (end - size), size);
    });
    matrix.forEach((values, row) => {
      plain.set(values, row * columns);
      for (let column = 0; column < columns; column++) transposed[column * rows + row] = values[column];
    });
    [this.narrow, this.wide, this.matrices, this.rows, this.columns] = [
      narrow,
      wide,
      [plain, transposed],
      rows,
      columns,
    ];
    this.kernels = new WebAssembly.Instance(new WebAssembly.Module(kernelsBinary), { env: { memory } })
      .exports as Kernels;
  }

  forward(): void {
    const { narrow, wide, length } = this;
    this.kernels.mix(
      narrow.byteOffset,
      4 * length,
      wide.byteOffset,
      4 * length,
      this.rows,
      this.columns,
      this.matrices[0].byteOffset,
      length,
    );
  }

  backward(): void {
    const { narrow, wide, length } = this;
    this.kernels.mix(
      wide.byteOffset,
      4 * length,
      narrow.byteOffset,
      4 * length,
      this.columns,
      this.rows,
      this.matrices[1].byteOffset,
      length,
    );
  }
}
