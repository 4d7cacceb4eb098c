import { resolve } from "node:path";
import { AHEAD, createPose, type Quaternion } from "../../ambisonics/rotation/pose.ts";
import { type PoseTrack, poseAt } from "../../ambisonics/rotation/pose-track.ts";
import { dbFromGain, gainFromDb } from "../../core/numbers.ts";
import { UserError } from "../../core/user-error.ts";
import { partitionFilters, tapsOf } from "../../dsp/convolution/filter-matrix.ts";
import { ringFrames } from "../../dsp/filters/biquad.ts";
import { LIMITER_DELAY_FRAMES, Limiter } from "../../dsp/filters/limiter.ts";
import { createPlanes, type Planes, peakOf, slicePlanes } from "../../dsp/planes.ts";
import type { SampleSource } from "../../dsp/sample-source.ts";
import { CEILING } from "../../engine/live/playout.ts";
import { BinauralRenderer } from "../../engine/stages/binaural-renderer.ts";
import { UNSTEERED, withHeadLocked } from "../../engine/stages/head-locked.ts";
import { steeringDelay } from "../../engine/stages/steering.ts";
import { cascadeOf, type Equalisation } from "../../eq/bands.ts";
import { correctionMatrix } from "../../eq/correction.ts";
import { FLAT_EQ } from "../../eq/presets.ts";
import type { DecoderOptions } from "../../hrtf/decoder-options.ts";
import { atSampleRate, type Design, withDefaults } from "../../hrtf/design.ts";
import type { OutputEncoding } from "../../media/containers/output-encoding.ts";
import { PcmWriter } from "../../media/containers/pcm/pcm-writer.ts";
import type { FieldInfo } from "../../media/identify/field-info.ts";
import { DEFAULT_HRTF_PATH } from "../../media/installed-files.ts";
import { type OutputOptions, writeAtomically } from "../../media/output-file.ts";
import { resampled } from "../../media/sources/resampled.ts";
import { openSource, orderOf, type Source } from "../../media/sources/source.ts";
import { finalDesign } from "../jobs/hrtf-jobs.ts";

export interface RenderOptions extends Omit<Source, "path">, Partial<DecoderOptions>, OutputOptions {
  /** A SOFA file; MIT KEMAR if left out. */
  readonly hrtf?: string;
  readonly eq?: Equalisation;
  readonly gainDb?: number;
  /** A still head, or its movement. Straight ahead if left out. */
  readonly head?: Quaternion | PoseTrack;
  /** The input's if left out. */
  readonly sampleRate?: number;
  /** 32-bit float if left out. */
  readonly encoding?: OutputEncoding;
  /** `limit` holds peaks under −1 dBFS as playback does; `normalise` scales the highest to it, in a second pass. */
  readonly peaks?: "limit" | "normalise";
  readonly signal?: AbortSignal;
  /** Called once the input is open, before the work starts. */
  readonly onOpen?: (info: FieldInfo) => void;
  /** Called with the fraction that is done, from 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
}

export interface RenderResult {
  readonly info: FieldInfo;
  readonly sampleRate: number;
  readonly frames: number;
  /** dBFS. */
  readonly peakDb: number;
  /** Beyond those in `info`. Each starts with the file that it concerns. */
  readonly warnings: readonly string[];
}

/** As in playback, so that a pose log is followed as closely as a tracker. */
const BLOCK_SIZE = 128;
const CHUNK_BLOCKS = 128;

/** A very narrow bass band can ring for minutes, 80 dB under anything audible long before. */
const MAX_EQ_TAIL_SECONDS = 2;

interface Pass {
  readonly field: SampleSource;
  readonly design: Design;
  readonly options: RenderOptions;
  readonly gainDb: number;
  write(ears: Planes, fraction: number): Promise<void>;
}

async function renderPass({ field, design, options, gainDb, write }: Pass) {
  const { sampleRate } = field;
  const { head = AHEAD, eq = FLAT_EQ, signal } = options;
  const cascade = cascadeOf({ ...eq, preampDb: eq.preampDb + gainDb }, sampleRate);
  const filters = await partitionFilters(
    field.channels > design.filters.length ? withHeadLocked(design) : design,
    BLOCK_SIZE,
  );
  const corrections = eq.correction && correctionMatrix(eq.correction, sampleRate);
  const correction = corrections && (await partitionFilters(corrections, BLOCK_SIZE));
  const renderer = await BinauralRenderer.create({ sampleRate, filters, eq: cascade, correction });
  const limiter = options.peaks === "limit" ? new Limiter(sampleRate) : null;
  const track = "w" in head ? [{ seconds: 0, pose: head }] : head;
  const pose = createPose();
  renderer.jumpTo(poseAt(track, 0, pose));

  const ears = createPlanes(2, CHUNK_BLOCKS * BLOCK_SIZE);
  const blocksOf = (planes: Planes): Planes[] =>
    Array.from({ length: CHUNK_BLOCKS }, (_, index) =>
      slicePlanes(planes, index * BLOCK_SIZE, (index + 1) * BLOCK_SIZE),
    );
  // Two chunks, so that the disk is read into one while the other is rendered.
  const inputs = [0, 1].map(() => createPlanes(field.channels, CHUNK_BLOCKS * BLOCK_SIZE));
  const [earBlocks, ...inputBlocks] = [ears, ...inputs].map(blocksOf);
  const delay = (limiter ? LIMITER_DELAY_FRAMES : 0) + (filters.steering ? steeringDelay(sampleRate) : 0);
  const tail =
    tapsOf(design) -
    1 +
    (corrections ? tapsOf(corrections) - 1 : 0) +
    Math.min(ringFrames(cascade), MAX_EQ_TAIL_SECONDS * sampleRate);
  const end = field.frames + tail + delay;
  let peak = 0;
  const renderChunk = async (start: number, blocks: readonly Planes[]): Promise<void> => {
    const count = Math.min(CHUNK_BLOCKS * BLOCK_SIZE, end - start);
    for (let index = 0; index * BLOCK_SIZE < count; index++) {
      poseAt(track, (start + (index + 1) * BLOCK_SIZE - 1) / sampleRate, pose);
      renderer.process(blocks[index], pose, earBlocks[index]);
      limiter?.process(earBlocks[index], CEILING);
    }
    const kept = slicePlanes(ears, start === 0 ? delay : 0, count);
    peak = Math.max(peak, peakOf(kept[0]), peakOf(kept[1]));
    await write(kept, (start + count) / end);
  };
  await field.read(0, inputs[0]);
  for (let [start, turn] = [0, 0]; start < end; start += CHUNK_BLOCKS * BLOCK_SIZE, turn ^= 1) {
    signal?.throwIfAborted();
    await Promise.all([
      field.read(start + CHUNK_BLOCKS * BLOCK_SIZE, inputs[turn ^ 1]),
      renderChunk(start, inputBlocks[turn]),
    ]);
  }
  return { peak, invalidSamples: renderer.invalidSamples };
}

/** Renders a recording to a binaural WAV file, with the filters' tail. `input` is null for the demo scene. */
export async function renderFile(
  input: string | null,
  output: string,
  options: RenderOptions = {},
): Promise<RenderResult> {
  const { hrtf = DEFAULT_HRTF_PATH, encoding = "float32", onProgress } = options;
  if (/\.(flac|ogg|opus|mp3|m4a|mp4|caf|aiff?|w64|amb)$/i.test(output)) {
    throw new UserError(output, "a rendering is written as WAV, which this name does not say", "End it in .wav");
  }
  const opened = await openSource({ ...options, path: input });
  try {
    options.onOpen?.(opened.info);
    const sampleRate = options.sampleRate ?? opened.sampleRate;
    const inputs = [...(options.inputs ?? []), hrtf, ...opened.info.parts];
    return await writeAtomically(output, { force: options.force, inputs }, async (handle) => {
      const decoding = { ...withDefaults(options), hrtf: resolve(hrtf) === DEFAULT_HRTF_PATH ? null : hrtf };
      const designed = await finalDesign({ decoding, order: orderOf(opened) });
      const design = atSampleRate(designed.design, sampleRate);
      const unsteered = design.steering && opened.info.headLocked ? [UNSTEERED] : [];
      const common = { field: resampled(opened, sampleRate), design, options };
      let gainDb = options.gainDb ?? 0;
      const firstFraction = options.peaks === "normalise" ? 0.5 : 0;
      if (firstFraction > 0) {
        const { peak } = await renderPass({
          ...common,
          gainDb,
          write: async (_, fraction) => onProgress?.(fraction * firstFraction),
        });
        if (peak > 0) gainDb += dbFromGain(CEILING / peak);
      }

      const writer = new PcmWriter(handle, { sampleRate, channels: 2, encoding });
      const write = async (ears: Planes, fraction: number): Promise<void> => {
        await writer.write(ears);
        onProgress?.(firstFraction + fraction * (1 - firstFraction));
      };
      const { peak, invalidSamples } = await renderPass({ ...common, gainDb, write });
      await writer.finish();

      const peakDb = dbFromGain(peak);
      const warnings = [...designed.warnings, ...design.notes, ...unsteered].map((note) => `${hrtf}: ${note}`);
      warnings.push(...(opened.laterWarnings?.() ?? []).map((text) => `${input}: ${text}`));
      if (invalidSamples > 0)
        warnings.push(`${input}: ${invalidSamples} samples were NaN or infinite, and were taken as silence`);
      if (peak > gainFromDb(0)) {
        const fate =
          writer.clippedSamples > 0 ? `${writer.clippedSamples} samples were clipped` : "players may clip it";
        warnings.push(
          `${output}: It peaks at +${peakDb.toFixed(1)} dBFS, so ${fate}; lower the gain, limit or normalise`,
        );
      }
      return { info: opened.info, sampleRate, frames: writer.frames, peakDb, warnings };
    });
  } finally {
    await opened.close();
  }
}
