import createPffft, { type Pffft } from "@echogarden/pffft-wasm/simd";
import { kernelsBinary, pffftBinary } from "../generated/binaries.ts";
import type { Kernels } from "./kernels.ts";

// The standard library's types leave WebAssembly to the DOM's, which this folder does without.
declare const WebAssembly: {
  compile(bytes: Uint8Array): Promise<object>;
  Instance: new (module: object, imports: object) => { exports: Record<string, unknown> };
  Memory: abstract new () => object;
};

/** Planes inside a workspace. `address` and `stride` are in bytes. */
export interface WorkspacePlanes {
  readonly address: number;
  readonly stride: number;
  readonly channels: number;
}

let compiled: Promise<[object, object]> | undefined;

/**
 * One WebAssembly memory that PFFFT and the SIMD kernels share, so that a block is copied once on its way in and
 * once on its way out. It is collected with its owner: nothing needs closing.
 */
export class Workspace {
  private readonly views = new Map<number, Float32Array>();

  private constructor(
    readonly pffft: Pffft,
    readonly kernels: Kernels,
  ) {}

  static async create(): Promise<Workspace> {
    compiled ??= Promise.all([WebAssembly.compile(pffftBinary), WebAssembly.compile(kernelsBinary)]);
    const [pffftModule, kernelsModule] = await compiled;
    let memory: unknown;
    const pffft = await createPffft({
      instantiateWasm(imports, receive) {
        const instance = new WebAssembly.Instance(pffftModule, imports);
        memory = Object.values(instance.exports).find((value) => value instanceof WebAssembly.Memory);
        receive(instance);
        return instance.exports;
      },
    });
    const { exports } = new WebAssembly.Instance(kernelsModule, { env: { memory } });
    return new Workspace(pffft, exports as unknown as Kernels);
  }

  /** The whole memory. An allocation may replace the view, so do not keep it. */
  get floats(): Float32Array {
    return this.pffft.HEAPF32;
  }

  get doubles(): Float64Array {
    return this.pffft.HEAPF64;
  }

  /** The address of `count` zeroed 32-bit floats, aligned to a cache line. */
  allocate(count: number): number {
    const address = this.pffft._pffft_aligned_malloc(4 * count);
    if (address === 0) throw new RangeError(`No room for ${count} more samples in WebAssembly memory`);
    this.clear(address, count);
    return address;
  }

  allocatePlanes(channels: number, frames: number): WorkspacePlanes {
    return { address: this.allocate(channels * frames), stride: 4 * frames, channels };
  }

  free(address: number): void {
    this.pffft._pffft_aligned_free(address);
  }

  clear(address: number, count: number): void {
    this.floats.fill(0, address >> 2, (address >> 2) + count);
  }

  copy(from: number, to: number, count: number): void {
    this.floats.copyWithin(to >> 2, from >> 2, (from >> 2) + count);
  }

  write(target: WorkspacePlanes, channel: number, samples: Float32Array): void {
    this.floats.set(samples, (target.address + channel * target.stride) >> 2);
  }

  read(source: WorkspacePlanes, channel: number, samples: Float32Array): void {
    const { floats, views } = this;
    const start = (source.address + channel * source.stride) >> 2;
    // A view is kept, so that none is made for every block. One from before the memory grew has no length.
    if (views.get(start)?.length !== samples.length) views.set(start, floats.subarray(start, start + samples.length));
    samples.set(views.get(start) ?? []);
  }
}
