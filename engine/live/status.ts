import type { Quaternion } from "../../ambisonics/rotation/pose.ts";

/** In seconds. */
export interface Loop {
  readonly start: number;
  readonly end: number;
}

export interface OpenedStream {
  readonly device: string;
  readonly sampleRate: number;
  readonly blockSize: number;
  /** From rendering a block to handing it to PortAudio. The driver's own buffer comes on top, and is not reported. */
  readonly bufferSeconds: number;
}

export interface FieldLevels {
  /** Per ACN channel. */
  readonly peaks: readonly number[];
  /** The lower triangle of the channels' covariance, row by row. */
  readonly covariance: readonly number[];
}

export interface InputStatus {
  /** How many have come in. */
  readonly frames: number;
  /** Of each used channel, since the last status. */
  readonly peaks: readonly number[];
  /** Null while nothing is recorded. */
  readonly recordedSeconds: number | null;
}

export interface StreamStatus {
  /** Null for a recording. */
  readonly input: InputStatus | null;
  /** How many seeks it has taken into account. */
  readonly seeks: number;
  readonly seconds: number;
  /** The pose that was rendered at `seconds`. */
  readonly pose: Quaternion;
  readonly ended: boolean;
  readonly lateBlocks: number;
  readonly invalidSamples: number;
  /** The fraction of real time that rendering took. */
  readonly load: number;
  readonly peaks: readonly [left: number, right: number];
  /** The limiter's lowest gain. */
  readonly limiterGain: number;
  /** Of the field before it is turned; null while paused. */
  readonly field: FieldLevels | null;
}
