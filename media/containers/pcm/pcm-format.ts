import type { OutputEncoding } from "../output-encoding.ts";

export interface PcmFormat {
  readonly sampleRate: number;
  readonly channels: number;
  readonly encoding: OutputEncoding;
}

/** What goes round the samples in a file. */
export interface Container {
  /** Everything before the samples. Its length is the same for any `dataBytes`. */
  header(dataBytes: number): Buffer;
  /** The samples are padded to a multiple of this. */
  readonly alignment: number;
}
