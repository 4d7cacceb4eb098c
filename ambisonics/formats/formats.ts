import { CONVENTION_NAMES, CONVENTIONS } from "./conventions.ts";
import { TEN_SIGNAL_FORMATS } from "./zheh.ts";

/** Every way in which a field's channels may be stored. */
export const FORMATS = [...CONVENTIONS, ...TEN_SIGNAL_FORMATS] as const;
export type Format = (typeof FORMATS)[number];

export const FORMAT_NAMES: Readonly<Record<Format, string>> = {
  ...CONVENTION_NAMES,
  zheh: "zheh-format",
  "fuma-b": "FuMa with B",
};
