import type { Layout } from "../ambisonics/layouts.ts";

export const DECODER_NAMES = ["imagls", "magls", "ls", "speakers", "parametric"] as const;
export type DecoderName = (typeof DECODER_NAMES)[number];

export const WEIGHTINGS = ["basic", "max-re", "dual-band"] as const;
export type Weighting = (typeof WEIGHTINGS)[number];

export const HRTF_EQS = ["diffuse", "none"] as const;
export type HrtfEq = (typeof HRTF_EQS)[number];

/** How a set of head-related responses becomes filters. */
export interface DecoderOptions {
  readonly decoder: DecoderName;
  readonly hrtfEq: HrtfEq;
  /** For the `speakers` decoder alone. */
  readonly layout: Layout;
  /** For the `speakers` decoder alone. */
  readonly weighting: Weighting;
  /** Exchanges the ears of a mirrored set. */
  readonly swapEars: boolean;
}

export const DEFAULT_DECODER_OPTIONS: DecoderOptions = {
  decoder: "imagls",
  hrtfEq: "diffuse",
  layout: "auto",
  weighting: "dual-band",
  swapEars: false,
};

/** Whether its design is a search that takes seconds. MagLS, where that search starts, gives provisional filters meanwhile. */
export const isRefined = (decoder: DecoderName): boolean => decoder === "imagls" || decoder === "parametric";
