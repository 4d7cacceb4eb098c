declare module "@echogarden/pffft-wasm/simd" {
  /** Emscripten's module. Every number is an address in its memory, or a C integer. */
  export interface Pffft {
    HEAPF32: Float32Array;
    HEAPF64: Float64Array;
    _pffft_aligned_malloc(bytes: number): number;
    _pffft_aligned_free(address: number): void;
    _pffft_new_setup(size: number, kind: number): number;
    _pffft_transform(setup: number, input: number, output: number, work: number, direction: number): void;
    _pffft_transform_ordered(setup: number, input: number, output: number, work: number, direction: number): void;
  }

  export default function createPffft(options: {
    instantiateWasm(imports: object, receive: (instance: object) => void): object;
  }): Promise<Pffft>;
}
