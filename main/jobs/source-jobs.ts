import { messageOf } from "../../core/user-error.ts";
import { curveOf } from "../../dsp/spectral/response-curve.ts";
import { addPower, RealFft } from "../../dsp/spectral/spectrum.ts";
import { NOMINAL_RATE } from "../../eq/settings.ts";
import type { FieldInfo } from "../../media/identify/field-info.ts";
import { loadMicrophone } from "../../media/microphone-file.ts";
import type { CapsuleEncoding, MicOptions } from "../../media/sources/capsules.ts";
import type { PlayedSource } from "../../media/sources/live-input.ts";
import { openSource, orderOf, type Source } from "../../media/sources/source.ts";
import { aliasingHz, shellsOf } from "../../microphone/array.ts";
import { compensationOf, designEncoder } from "../../microphone/encoder-design.ts";
import type { MicrophoneSummary } from "../protocol/state.ts";

export interface Inspection {
  readonly info: FieldInfo;
  /** The order that is played. */
  readonly order: number;
  readonly capsules?: CapsuleEncoding;
}

/** Opens a source, and closes it again. Checking its sound, or designing its encoder, takes too long for the session's thread. */
export async function inspect(source: PlayedSource): Promise<Inspection> {
  if (source.input) return (await import("../../media/sources/live-input.ts")).describeLiveInput(source, source.input);
  const field = await openSource(source);
  await field.close();
  return { info: field.info, order: orderOf(field), capsules: field.capsules };
}

export type Purpose = "recording" | "hrtf" | "eq";

/** What a file that was simply opened or dropped is for. One that cannot even be looked at gets its message when it is used. */
export async function purpose(path: string): Promise<Purpose> {
  const { holdsHeadphones, purposeOf } = await import("../../media/eq-file.ts");
  try {
    const found = await purposeOf(path);
    return found !== "sofa" ? found : (await holdsHeadphones(path)) ? "eq" : "hrtf";
  } catch {
    return /\.sofa$/i.test(path) ? "hrtf" : "recording";
  }
}

export async function purposes(paths: readonly string[]): Promise<Purpose[]> {
  const found: Purpose[] = [];
  for (const path of paths) found.push(await purpose(path));
  return found;
}

/** For a recording, the first file of its scene; for any other file, why it does not play. */
export type Surveyed = { readonly first: string } | { readonly refusal: string };

/** Tries each of a playlist's new entries. */
export async function survey(sources: readonly Source[]): Promise<Surveyed[]> {
  const found: Surveyed[] = [];
  for (const source of sources) {
    const opened = inspect({ ...source, checkContent: false });
    found.push(
      await opened.then(
        ({ info }) => ({ first: info.parts[0] }),
        (error: unknown) => ({ refusal: messageOf(error) }),
      ),
    );
  }
  return found;
}

/** A microphone and its encoder's filters, as the window draws them. */
export async function describeMicrophone(mic: MicOptions): Promise<MicrophoneSummary> {
  const microphone = await loadMicrophone(mic.model);
  const { array } = microphone;
  const { order, matrix, filters, delay } = designEncoder(microphone, NOMINAL_RATE, mic);
  const channels = (order + 1) ** 2;
  const fft = new RealFft(4 * filters[0].length);
  const noiseGains = Array.from({ length: order + 1 }, (_, n) => {
    // The shells have capsules of their own, so their noise adds in power.
    const power = new Float64Array(fft.bins);
    for (let row = n * n + n; row < matrix.length; row += channels)
      addPower(power, fft.forward(filters[row]), Math.hypot(...matrix[row]) ** 2);
    return curveOf(power, NOMINAL_RATE, 1 / 48).map((gain) => Math.round(100 * gain) / 100);
  });
  const innermost = shellsOf(array).at(-1) ?? array.capsules[0];
  return {
    array,
    correction: compensationOf(microphone, mic),
    isCalibrated: Boolean(microphone.calibration?.filters),
    aliasingHz: aliasingHz(innermost, array.order),
    delaySeconds: delay / NOMINAL_RATE,
    noiseGains,
  };
}
