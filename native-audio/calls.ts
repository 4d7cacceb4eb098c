// What the session, the sound process and its two workers ask of each other.
import type { Shape } from "../ambisonics/shaping.ts";
import type { PackedError } from "../core/user-error.ts";
import type { Planes } from "../dsp/planes.ts";
import type { PlayQueue, QueueItem } from "../engine/feeders/play-queue.ts";
import type { HeadSample } from "../engine/head/pose-queue.ts";
import type { RingSize } from "../engine/live/block-ring.ts";
import type { ConfigPatch } from "../engine/live/config-patch.ts";
import type { LiveBuffers } from "../engine/live/live-memory.ts";
import type { EngineStatus, InputStatus, OpenedStream } from "../engine/live/status.ts";
import type { RecordRequest } from "../media/containers/recorder.ts";
import type { LiveInput, PlayedSource } from "../media/sources/live-input.ts";
import type { SoundDevice } from "./device.ts";
import type { MeasurementRequest } from "./measurement.ts";
import type { UploadCalls } from "./uploads.ts";

export interface StreamRequest {
  /** Null for the system's default. */
  readonly device: string | null;
  /** Where the device refuses it, another is used; but a live input's must be taken. */
  readonly sampleRate: number;
  readonly blockSize: number;
  readonly input: Required<LiveInput> | null;
}

export interface SourceItem extends QueueItem {
  readonly source: PlayedSource;
}

/** A queue on its way. An item that the last one had too is sent as its id. */
export interface QueueMessage extends Omit<PlayQueue, "items"> {
  readonly items: readonly (SourceItem | number)[];
}

export interface StreamStatus extends EngineStatus {
  /** How many cues it has taken into account. */
  readonly cues: number;
  /** Null for a recording. */
  readonly input: InputStatus | null;
}

export interface CaptureBuffer {
  readonly size: RingSize;
  readonly memory: SharedArrayBuffer;
}

export interface EngineCalls {
  /** The first call builds the engine and starts the device, paused. */
  configure(patch: ConfigPatch): Promise<void>;
  setPlaying(playing: boolean): void;
}

export interface FeederCalls {
  /** Drops what is queued, and goes to a time in the first item. Resolves once there is enough to start on. */
  cue(queue: QueueMessage, seconds: number): Promise<void>;
  /** Changes the loop or what follows, without a break. */
  setQueue(queue: QueueMessage): void;
  /** The meters see the field through the shape, but not through the beam. */
  setMeterShape(shape: Shape): void;
  /** Starts these takes of the live input in place of any others; null stops. A refusal changes nothing. */
  record(request: RecordRequest | null): Promise<void>;
}

export interface AudioWorkerCalls extends EngineCalls {
  open(request: StreamRequest): { stream: OpenedStream; buffers: LiveBuffers; captured: CaptureBuffer | null };
}

export interface FeederWorkerCalls extends FeederCalls {
  start(stream: OpenedStream, buffers: LiveBuffers, captured: CaptureBuffer | null): void;
}

export interface SoundProcessCalls extends EngineCalls, FeederCalls, UploadCalls {
  listDevices(): { outputs: readonly SoundDevice[]; inputs: readonly SoundDevice[] };
  measure(request: MeasurementRequest): Promise<Planes>;
  open(request: StreamRequest): Promise<OpenedStream>;
  pushPose(sample: HeadSample): void;
}

export interface StreamEvents {
  status(status: StreamStatus): void;
  /** Trouble with a live input or its takes, which the stream outlives. */
  inputNotice(level: "warning" | "error", text: string): void;
  /** An item could not be opened or read, and what follows it is played. */
  itemFailed(id: number, error: PackedError): void;
  /** The stream is over. */
  failed(error: PackedError): void;
}
