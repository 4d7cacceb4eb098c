import type { PackedError } from "../../core/user-error.ts";
import type { ToolName } from "../../lab/tools.ts";
import type { Source } from "../../media/sources/source.ts";
import { type BeamOptions, beamFile } from "../offline/beam-file.ts";
import { type ConvertOptions, convertFile } from "../offline/convert-file.ts";
import { type RenderOptions, renderFile } from "../offline/render-file.ts";
import type { Waveform } from "../protocol/state.ts";
import { importEq, loadCorrection, purpose } from "./eq-jobs.ts";
import { design, directionResponse, eqCurves, finalDesign, fitEq } from "./hrtf-jobs.ts";
import { describeMicrophone, inspect } from "./source-jobs.ts";
import { scanWaveform } from "./waveform.ts";

export interface JobContext<Progress> {
  readonly signal: AbortSignal;
  report(progress: Progress): void;
}

interface FileJob<Options> {
  /** Null for the demo scene. */
  readonly input: string | null;
  readonly output: string;
  readonly options: Omit<Options, "signal" | "onOpen" | "onProgress">;
}

/** The slow work that is kept off the session's thread, where it would hold up the tracker's poses. */
export const JOBS = {
  design,
  finalDesign,
  directionResponse,
  eqCurves,
  fitEq,
  importEq,
  describeMicrophone,
  inspect,
  beam: ({ input, output, options }: FileJob<BeamOptions>, { signal, report }: JobContext<number>) =>
    beamFile(input, output, { ...options, signal, onProgress: report }),
  loadCorrection,
  purpose,
  tool: async (
    { tool, values, force }: { tool: ToolName; values: object; force: boolean },
    { signal, report }: JobContext<number>,
  ) => (await import("../lab/run-tool.ts")).runTool(tool, values, { force, signal, onProgress: report }),
  convert: ({ input, output, options }: FileJob<ConvertOptions>, { signal, report }: JobContext<number>) =>
    convertFile(input, output, { ...options, signal, onProgress: report }),
  waveform: (source: Source, { signal, report }: JobContext<Waveform>) => scanWaveform(source, signal, report),
  render: ({ input, output, options }: FileJob<RenderOptions>, { signal, report }: JobContext<number>) =>
    renderFile(input, output, { ...options, signal, onProgress: report }),
};

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobResult<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
export type JobProgress<Name extends JobName> =
  Parameters<(typeof JOBS)[Name]>[1] extends JobContext<infer Progress> ? Progress : never;

export type ToJobWorker =
  | { readonly type: "run"; readonly id: number; readonly name: JobName; readonly input: unknown }
  | { readonly type: "cancel"; readonly id: number };

export type FromJobWorker =
  | { readonly type: "progress" | "done"; readonly id: number; readonly value: unknown }
  | { readonly type: "failed"; readonly id: number; readonly error: PackedError };
