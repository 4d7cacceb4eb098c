import type { Convention } from "../ambisonics/conventions.ts";
import { channelsOfOrder } from "../ambisonics/harmonics.ts";
import { UserError } from "../core/user-error.ts";
import type { AudioReader, SampleSource } from "./audio-reader.ts";
import { contentWarning, firstOrderRatio } from "./content-check.ts";
import { chooseConvention } from "./convention.ts";
import type { FieldInfo } from "./field-info.ts";
import { openParts } from "./split-scene.ts";
import { byConvention, byMatrix } from "./to-ambix.ts";

/** A sound field that reads as (order + 1)² channels of ACN/SN3D, and two more if it has head-locked stereo. */
export interface Field extends SampleSource, Pick<AudioReader, "metadata"> {
  readonly info: FieldInfo;
  /** Damage that came to light only in reading. */
  laterWarnings?(): string[];
}

export interface FieldOptions {
  /** Overrides the header and the name. */
  readonly format?: Convention;
  /** Takes the last two channels as head-locked stereo. Only FuMa needs this, where 6 and 11 channels are mixed orders. */
  readonly headLocked?: boolean;
  /** Files with the further channels of a scene that is split up. */
  readonly parts?: readonly string[];
  /** Whether the sound itself is checked against its convention, which reads some of it. On if left out. */
  readonly checkContent?: boolean;
}

/** Opens an Ambisonic recording. Close it when done. */
export async function openField(path: string, options: FieldOptions = {}): Promise<Field> {
  const { format, headLocked: lastTwoLocked = false, checkContent = true } = options;
  const { reader: stored, parts } = await openParts(path, options.parts);
  try {
    const { sampleRate, channels, frames, encoding, declared, metadata } = stored;
    const { warnings: ofChoice, ...choice } = chooseConvention(path, format, declared);
    const matrix = choice.convention === declared?.convention ? declared.matrix : undefined;
    const {
      order,
      headLocked,
      read,
      warnings: ofConversion,
    } = matrix ? byMatrix(stored, matrix) : byConvention(path, stored, choice.convention, lastTwoLocked);
    if (frames === 0) throw new UserError(path, "it holds no sound", "Record or export it again");

    // Horizontal FuMa keeps a second-order channel where Z would be.
    const firstOrderOnly = choice.convention === "fuma" && [5, 7].includes(channels - (headLocked ? 2 : 0)) ? 3 : 4;
    const ratio = checkContent && !format && !matrix ? await firstOrderRatio(stored, firstOrderOnly) : null;
    const ofContent = ratio === null ? null : contentWarning(ratio, choice.convention);
    const warnings = [...stored.warnings, ...ofChoice, ...ofConversion, ...(ofContent ? [ofContent] : [])];
    return {
      info: { order, ...choice, sampleRate, channels, frames, headLocked, parts, encoding, warnings },
      sampleRate,
      channels: channelsOfOrder(order) + (headLocked ? 2 : 0),
      frames,
      metadata,
      read,
      laterWarnings: () => stored.warnings.filter((warning) => !warnings.includes(warning)),
      close: () => stored.close(),
    };
  } catch (error) {
    await stored.close();
    throw error;
  }
}
