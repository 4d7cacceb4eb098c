import { poseFromAngles } from "../../ambisonics/pose.ts";
import { clockText } from "../../core/clock-text.ts";
import { renderFile } from "../../main/offline/render-file.ts";
import { describeField } from "../../media/field-info.ts";
import type { OutputEncoding } from "../../media/output-encoding.ts";
import { readPoseLog } from "../../media/text/pose-log.ts";
import { resolveHearing } from "../hearing.ts";
import type { HearingFlags } from "../options.ts";
import { clearStatus, interruption, print, progressReporter, say, warn } from "../terminal.ts";

export interface RenderFlags extends HearingFlags {
  readonly yaw?: number;
  readonly pitch?: number;
  readonly roll?: number;
  readonly poses?: string;
  readonly rate?: number;
  readonly encoding?: OutputEncoding;
  readonly limit?: boolean;
  readonly normalise?: boolean;
  readonly force?: boolean;
}

export async function render(input: string, output: string, flags: RenderFlags): Promise<void> {
  const { decoderOptions, eq, inputs } = await resolveHearing(flags);
  const { format, order, hrtf, encoding, force, poses } = flags;
  const { frames, sampleRate, peakDb, warnings } = await renderFile(input, output, {
    ...{ format, order, hrtf, encoding, force, eq, ...decoderOptions },
    inputs: poses === undefined ? inputs : [...inputs, poses],
    head: poses === undefined ? poseFromAngles(flags) : await readPoseLog(poses),
    gainDb: flags.gain,
    sampleRate: flags.rate,
    peaks: flags.limit ? "limit" : flags.normalise ? "normalise" : undefined,
    signal: interruption(),
    onOpen(info) {
      say(`${input}: ${describeField(info)}`);
      for (const warning of info.warnings) warn(`${input}: ${warning}`);
    },
    onProgress: progressReporter("Rendering"),
  });
  clearStatus();
  warnings.forEach(warn);
  const level = Number.isFinite(peakDb) ? `peak ${peakDb.toFixed(1)} dBFS` : "silent";
  print(`${output}: ${clockText(frames / sampleRate)} at ${sampleRate} Hz, ${level}`);
}
