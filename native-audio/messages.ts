import type { Quaternion } from "../ambisonics/rotation/pose.ts";
import type { PackedError } from "../core/user-error.ts";
import type { PartitionedFilters } from "../dsp/convolution/filter-matrix.ts";
import type { Cascade } from "../dsp/filters/biquad.ts";
import type { Gains } from "../dsp/filters/matrix-mixer.ts";
import type { Planes } from "../dsp/planes.ts";
import type { RingShape } from "../engine/live/block-ring.ts";
import type { SharedMemory } from "../engine/live/shared-state.ts";
import type { Loop, OpenedStream, StreamStatus } from "../engine/live/status.ts";
import type { Equalisation } from "../eq/bands.ts";
import type { Correction } from "../eq/correction.ts";
import type { Design } from "../hrtf/design.ts";
import type { Source } from "../media/sources/source.ts";
import type { SoundDevice } from "./device.ts";

export interface LiveInput {
  /** Null for the system's default. */
  readonly device: string | null;
  readonly sampleRate: number;
  /** The device's channels, from 1, in the order of the capsules. As many of the first as are needed if left out. */
  readonly channels?: readonly number[];
}

/** With `input`, that is heard in place of the path. */
export type PlayedSource = Source & { readonly input?: LiveInput };

export interface RecordingRequest {
  readonly path: string;
  /** The input as it comes, in place of the encoded field. */
  readonly raw: boolean;
  readonly replace: boolean;
}

export interface MeasurementRequest {
  readonly signal: Float32Array;
  readonly output: string | null;
  readonly input: LiveInput;
  readonly channels: readonly number[];
}

export interface StreamOptions {
  readonly source: PlayedSource;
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
  /** The meters see the field through `shape`; the listener hears it through `heard`. */
  | { readonly type: "shape"; readonly shape: Gains; readonly heard: Gains }
  | { readonly type: "pose"; readonly pose: Quaternion; readonly intervalSeconds: number }
  | { readonly type: "volume"; readonly gain: number }
  | { readonly type: "playing"; readonly playing: boolean }
  | { readonly type: "loop"; readonly loop: Loop | null }
  | { readonly type: "seek"; readonly seconds: number };

export type ToSoundProcess =
  | { readonly type: "list" }
  | ({ readonly type: "open" } & StreamOptions)
  | ({ readonly type: "measure" } & MeasurementRequest)
  /** An empty list stops recording. */
  | { readonly type: "record"; readonly requests: readonly RecordingRequest[] }
  | Control;

export type FromSoundProcess =
  | { readonly type: "devices"; readonly outputs: readonly SoundDevice[]; readonly inputs: readonly SoundDevice[] }
  | { readonly type: "opened"; readonly stream: OpenedStream }
  | { readonly type: "measured"; readonly recorded: Planes }
  | { readonly type: "recording"; readonly error: PackedError | null }
  | { readonly type: "status"; readonly status: StreamStatus }
  /** Trouble that the stream outlives. */
  | { readonly type: "notice"; readonly level: "warning" | "error"; readonly text: string }
  | { readonly type: "failed"; readonly error: PackedError };

export type ToAudioWorker =
  | { readonly type: "open"; readonly device: string | null; readonly sampleRate: number; readonly blockSize: number }
  | { readonly type: "start"; readonly memory: SharedMemory; readonly filters: PartitionedFilters }
  | { readonly type: "filters" | "correction"; readonly filters: PartitionedFilters }
  | { readonly type: "eq"; readonly eq: Cascade }
  | { readonly type: "shape"; readonly gains: Gains }
  | {
      readonly type: "capture";
      readonly input: LiveInput;
      readonly channels: readonly number[];
      readonly shape: RingShape;
      readonly ring: SharedArrayBuffer;
    };

export type FromAudioWorker =
  | { readonly type: "opened"; readonly device: string; readonly sampleRate: number }
  | { readonly type: "started" }
  | { readonly type: "capturing"; readonly device: string }
  | { readonly type: "failed"; readonly error: PackedError };
