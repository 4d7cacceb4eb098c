import type { Quaternion } from "../ambisonics/pose.ts";
import type { PackedError } from "../core/user-error.ts";
import type { Cascade } from "../dsp/biquad.ts";
import type { PartitionedFilters } from "../dsp/filter-matrix.ts";
import type { Design } from "../hrtf/design.ts";
import type { Equalisation } from "../hrtf/eq/bands.ts";
import type { Correction } from "../hrtf/eq/correction.ts";
import type { Source } from "../media/source.ts";
import type { OutputDevice } from "./device.ts";
import type { SharedMemory } from "./shared-state.ts";
import type { Loop, OpenedStream, StreamStatus } from "./status.ts";

export interface StreamOptions {
  readonly source: Source;
  /** Null for the system's default. */
  readonly device: string | null;
  readonly blockSize: number;
  /** At any rate: it is resampled to the device's. */
  readonly design: Design;
}

export type Control =
  | { readonly type: "design"; readonly design: Design }
  | { readonly type: "eq"; readonly eq: Equalisation }
  | { readonly type: "correction"; readonly correction: Correction | null }
  | { readonly type: "pose"; readonly pose: Quaternion; readonly intervalSeconds: number }
  | { readonly type: "volume"; readonly gain: number }
  | { readonly type: "playing"; readonly playing: boolean }
  | { readonly type: "loop"; readonly loop: Loop | null }
  | { readonly type: "seek"; readonly seconds: number };

export type ToSoundProcess = { readonly type: "list" } | ({ readonly type: "open" } & StreamOptions) | Control;

export type FromSoundProcess =
  | { readonly type: "devices"; readonly devices: readonly OutputDevice[] }
  | { readonly type: "opened"; readonly stream: OpenedStream }
  | { readonly type: "status"; readonly status: StreamStatus }
  | { readonly type: "failed"; readonly error: PackedError };

export type ToAudioWorker =
  | { readonly type: "open"; readonly device: string | null; readonly sampleRate: number; readonly blockSize: number }
  | { readonly type: "start"; readonly memory: SharedMemory; readonly filters: PartitionedFilters }
  | { readonly type: "filters" | "correction"; readonly filters: PartitionedFilters }
  | { readonly type: "eq"; readonly eq: Cascade };

export type FromAudioWorker =
  | { readonly type: "opened"; readonly device: string; readonly sampleRate: number }
  | { readonly type: "started" }
  | { readonly type: "failed"; readonly error: PackedError };
