import { type Command, InvalidArgumentError, Option } from "commander";
import { CONVENTIONS, type Convention } from "../ambisonics/conventions.ts";
import { MAX_ORDER } from "../ambisonics/harmonics.ts";
import { LAYOUT_NAMES } from "../ambisonics/layouts.ts";
import {
  DECODER_NAMES,
  type DecoderName,
  HRTF_EQS,
  type HrtfEq,
  WEIGHTINGS,
  type Weighting,
} from "../hrtf/decoder-options.ts";
import { EQ_PRESETS } from "../hrtf/eq/presets.ts";
import { VOLUME_RANGE } from "../main/protocol/settings.ts";
import type { FieldOptions } from "../media/field.ts";

/** A parser for an option that takes a number in a range. */
export function numberIn(min: number, max: number, { whole = false } = {}): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${whole ? "whole " : ""}number from ${min} to ${max}.`);
  };
}

/** A parser for an option that takes some of `allowed`, joined by commas. */
export function listOf(allowed: readonly string[]): (text: string) => string[] {
  return (text) => {
    const names = text.split(",").map((name) => name.trim());
    if (names.every((name) => allowed.includes(name))) return names;
    throw new InvalidArgumentError(`Choose from ${allowed.join(", ")}.`);
  };
}

export interface ReadingFlags {
  readonly format?: Convention;
  readonly headLocked?: boolean;
  readonly part?: readonly string[];
}

/** The options of `openField` that these flags stand for. */
export const readingOf = ({ format, headLocked, part }: ReadingFlags): FieldOptions => ({
  format,
  headLocked,
  parts: part,
});

export function addReadingOptions(command: Command): Command {
  return command
    .addOption(new Option("--format <name>", "the file's convention, over its header and name").choices(CONVENTIONS))
    .option("--head-locked", "take the last two channels of a FuMa file as head-locked stereo")
    .option(
      "--part <file>",
      "a file with further channels of the same scene; may be repeated",
      (path, earlier: string[] = []) => [...earlier, path],
    );
}

export interface HearingFlags extends ReadingFlags {
  readonly order?: number;
  readonly hrtf?: string;
  readonly decoder?: DecoderName;
  readonly layout?: string;
  readonly weighting?: Weighting;
  readonly hrtfEq?: HrtfEq;
  readonly swapEars?: boolean;
  readonly eq?: string;
  readonly gain?: number;
}

export function addHearingOptions(command: Command): Command {
  return addReadingOptions(command)
    .option("--order <n>", "use only the orders up to this one", numberIn(1, MAX_ORDER, { whole: true }))
    .option("--hrtf <file>", "a SOFA file (default: MIT KEMAR)")
    .option("--swap-ears", "exchange the ears of a mirrored HRTF set")
    .addOption(
      new Option("--decoder <name>", `how the HRTF becomes filters (default: ${DECODER_NAMES[0]})`).choices(
        DECODER_NAMES,
      ),
    )
    .option(
      "--layout <name|file>",
      `virtual loudspeakers: ${LAYOUT_NAMES.join(", ")}, or a CSV or JSON file (default: auto)`,
    )
    .addOption(
      new Option("--weighting <name>", "how virtual loudspeakers are fed (default: dual-band)").choices(WEIGHTINGS),
    )
    .addOption(new Option("--hrtf-eq <name>", "the HRTF's own equalisation (default: diffuse)").choices(HRTF_EQS))
    .option("--eq <file|preset>", `an EQ file, or a preset: ${[...EQ_PRESETS.keys()].join(", ")}`)
    .option("--gain <dB>", "gain in decibels", numberIn(VOLUME_RANGE.min, VOLUME_RANGE.max));
}
