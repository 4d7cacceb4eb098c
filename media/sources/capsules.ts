import { channelsOfOrder } from "../../ambisonics/harmonics.ts";
import { RecentCache } from "../../core/recent-cache.ts";
import { UserError } from "../../core/user-error.ts";
import { createPlanes, type Planes } from "../../dsp/planes.ts";
import type { SampleSource } from "../../dsp/sample-source.ts";
import { insideOf } from "../../dsp/sample-source.ts";
import { capsuleLabel, type MicArray } from "../../microphone/array.ts";
import { Encoder } from "../../microphone/encoder.ts";
import {
  designEncoder,
  type EncoderDesign,
  type EncoderOptions,
  type Microphone,
} from "../../microphone/encoder-design.ts";
import { MIC_PRESETS } from "../../microphone/presets.ts";
import { loadMicrophone } from "../microphone-file.ts";

/** Which microphone raw capsule signals are from, and how to encode them. */
export interface MicOptions extends EncoderOptions {
  /** A preset's name, or an array or calibration file. */
  readonly model: string;
}

/** A microphone with its encoder for one rate and order, as plain data. */
export interface CapsuleEncoding {
  readonly array: MicArray;
  readonly design: EncoderDesign;
}

/** Nothing waits on a file's encoding, so its blocks are long, which is cheaper. */
const BLOCK_FRAMES = 1024;

/** A cardioid's own null is about this deep on a real capsule, and never reached in a room. */
const DEAD_POWER_RATIO = 1e-4;

function checkCapsuleCount(subject: string, channels: number, { array }: Microphone): void {
  if (channels === array.capsules.length) return;
  const fitting = [...MIC_PRESETS].filter(([, other]) => other.capsules.length === channels).map(([name]) => name);
  const remedy =
    fitting.length > 0
      ? `With ${channels}, it could be ${fitting.join(", ")}`
      : "Give the capsules' signals and nothing else";
  throw new UserError(
    subject,
    `it has ${channels} channels, and the ${array.name} has ${array.capsules.length} capsules`,
    remedy,
  );
}

/** A warning for each capsule that is 40 dB under the middle one. */
export function deadCapsules(array: MicArray, energies: readonly number[], skipped: readonly number[] = []): string[] {
  const median = energies.toSorted((a, b) => a - b)[energies.length >> 1];
  const canSpare = array.capsules.length > channelsOfOrder(array.order);
  return array.capsules.flatMap((capsule, index) => {
    if (!(energies[index] < DEAD_POWER_RATIO * median) || skipped.includes(index + 1)) return [];
    const remedy = canSpare
      ? `Encode without it (--skip-capsules ${index + 1})`
      : "Directions will be wrong; check its cable";
    return [`Its ${capsuleLabel(capsule, index)} is dead: it is silent where the others are not. ${remedy}`];
  });
}

/** The encoded field, in time with the capsules' signals. After a jump, the filters are run up to the new place. */
export async function encoded(capsules: SampleSource, design: EncoderDesign): Promise<SampleSource["read"]> {
  const encoder = await Encoder.create(design, BLOCK_FRAMES);
  const input = createPlanes(capsules.channels, BLOCK_FRAMES);
  // A resampler steps back a little on every read, so the block before the newest is kept.
  const recent: Planes[] = [0, 1].map(() => createPlanes(channelsOfOrder(design.order), BLOCK_FRAMES));
  const runUp = Math.ceil((design.filters[0].length + (design.capsuleFilters?.[0].length ?? 0)) / BLOCK_FRAMES) + 2;
  let newest = Number.NEGATIVE_INFINITY;
  const blockAt = async (wanted: number): Promise<Planes> => {
    if (wanted < newest - 1 || wanted > newest + runUp) newest = wanted - runUp - 1;
    while (newest < wanted) {
      await capsules.read((newest + 1) * BLOCK_FRAMES + design.delay, input);
      encoder.process(input, recent[++newest & 1]);
    }
    return recent[wanted & 1];
  };
  return async (start, requested) => {
    const { first, planes } = insideOf(capsules.frames, start, requested);
    for (let done = 0; done < planes[0].length; ) {
      const offset = (first + done) % BLOCK_FRAMES;
      const count = Math.min(BLOCK_FRAMES - offset, planes[0].length - done);
      const block = await blockAt(Math.floor((first + done) / BLOCK_FRAMES));
      for (const [channel, plane] of planes.entries()) plane.set(block[channel].subarray(offset, offset + count), done);
      done += count;
    }
  };
}

/** A list of takes from one microphone needs one design, which for a sphere takes some tenths of a second. */
const designs = new RecentCache<EncoderDesign>(4);

/** Sets up the encoder for a file's or an input's channels. `order` may be under the microphone's own. */
export async function capsuleEncodingFor(
  subject: string,
  { channels, sampleRate }: Pick<SampleSource, "channels" | "sampleRate">,
  mic: MicOptions,
  order?: number,
): Promise<CapsuleEncoding> {
  const microphone = await loadMicrophone(mic.model);
  const { array } = microphone;
  checkCapsuleCount(subject, channels, microphone);
  const options = { ...mic, order: Math.min(order ?? array.order, array.order) };
  const design = async (): Promise<EncoderDesign> => designEncoder(microphone, sampleRate, options);
  return { array, design: await designs.get([microphone, sampleRate, options], design) };
}
