import { Worker } from "node:worker_threads";
import { channelsOfOrder } from "../ambisonics/harmonics.ts";
import { nextPowerOfTwo } from "../core/numbers.ts";
import { UserError, unpackError } from "../core/user-error.ts";
import { type PartitionedFilters, partitionFilters, tapsOf } from "../dsp/convolution/filter-matrix.ts";
import type { Gains } from "../dsp/filters/matrix-mixer.ts";
import { BlockRing } from "../engine/live/block-ring.ts";
import { Feeder } from "../engine/live/feeder.ts";
import { measureField } from "../engine/live/field-meter.ts";
import { LiveFeeder } from "../engine/live/live-feeder.ts";
import { SharedState, VALUE } from "../engine/live/shared-state.ts";
import type { OpenedStream, StreamStatus } from "../engine/live/status.ts";
import { UNSTEERED, withHeadLocked } from "../engine/stages/head-locked.ts";
import { steeringDelay } from "../engine/stages/steering.ts";
import { cascadeOf } from "../eq/bands.ts";
import { correctionMatrix } from "../eq/correction.ts";
import { atSampleRate, type Design } from "../hrtf/design.ts";
import { installedFile } from "../media/installed-files.ts";
import { type LiveConversion, liveConversion } from "../media/sources/live-input.ts";
import { resampled } from "../media/sources/resampled.ts";
import { openSource } from "../media/sources/source.ts";
import type { Control, FromAudioWorker, RecordingRequest, StreamOptions, ToAudioWorker } from "./messages.ts";
import { QUEUED_BLOCKS } from "./portaudio.ts";

/** How long the disk may stall unheard. */
const RING_SECONDS = 0.6;
const FILL_MS = 5;
const STATUS_MS = 25;

/** Played after the filters' own tail, so that the device has sounded the last frame before the end is announced. */
const DRAIN_SECONDS = 0.12;

/** PortAudio gives no sign of a lost device: it just stops taking blocks. Counted in ticks, as a computer may sleep. */
const LOST_AFTER_TICKS = 60;

export interface StreamListener {
  status(status: StreamStatus): void;
  failed(error: unknown): void;
  notice(level: "warning" | "error", error: unknown): void;
}

/** One recording on one device, seen from the sound process's main thread. It lasts as long as the process. */
export class Stream {
  private seeks = 0;
  private stalledTicks = 0;
  private lastBlocks = 0;
  private lastBusySeconds = 0;
  private load = 0;
  private shape: Gains | null = null;
  private lastInputFrames = 0;

  private constructor(
    readonly opened: OpenedStream,
    private readonly shared: SharedState,
    private readonly feeder: Feeder | LiveFeeder,
    private readonly post: (message: ToAudioWorker) => void,
    private readonly listener: StreamListener,
  ) {}

  /** Resolves with the device running, and paused. */
  static async open({ source, device, blockSize, design }: StreamOptions, listener: StreamListener): Promise<Stream> {
    const worker = new Worker(installedFile("dist/audio-worker.js"));
    const post = (message: ToAudioWorker): void => worker.postMessage(message);
    const reply = <Type extends FromAudioWorker["type"]>(type: Type) =>
      new Promise<Extract<FromAudioWorker, { type: Type }>>((resolve) => {
        worker.on(
          "message",
          (message: Extract<FromAudioWorker, { type: Type }>) => message.type === type && resolve(message),
        );
      });
    worker.on("error", listener.failed);
    reply("failed").then(({ error }) => listener.failed(unpackError(error)));

    const { input } = source;
    const sound = input
      ? await liveConversion(source, input, blockSize)
      : await openSource({ ...source, checkContent: false });
    post({ type: "open", device, sampleRate: ("convert" in sound ? sound.input : sound).sampleRate, blockSize });
    const { sampleRate, device: name } = await reply("opened");
    const slots = nextPowerOfTwo(Math.max(8, (RING_SECONDS * sampleRate) / blockSize));
    const channels = "convert" in sound ? channelsOfOrder(sound.order) : sound.channels;
    const shared = new SharedState({ shape: { channels, blockSize, slots } });

    const startCapture = async (conversion: LiveConversion): Promise<LiveFeeder> => {
      const from = conversion.input;
      if (sampleRate !== from.sampleRate)
        throw new UserError(
          `Sound device "${name}"`,
          `it refuses the input's ${from.sampleRate} Hz`,
          `Listen at ${sampleRate} Hz`,
        );
      const captured = new BlockRing({ channels: conversion.channels.length, blockSize, slots: 4 * slots });
      post({
        type: "capture",
        input: from,
        channels: conversion.channels,
        shape: captured.shape,
        ring: captured.memory,
      });
      await reply("capturing");
      return new LiveFeeder(captured, conversion, shared, sampleRate, listener.notice);
    };
    const feeder = "convert" in sound ? await startCapture(sound) : new Feeder(resampled(sound, sampleRate), shared);
    feeder.seek(0);
    // Beside the queue, one block is in the worker's hands.
    const opened = {
      device: name,
      sampleRate,
      blockSize,
      bufferSeconds: ((QUEUED_BLOCKS + 1) * blockSize) / sampleRate,
    };
    const stream = new Stream(opened, shared, feeder, post, listener);
    post({ type: "start", memory: shared.memory, filters: await stream.prepare(design) });
    await Promise.all([feeder.fill(), reply("started")]);
    setInterval(() => feeder.fill().catch(listener.failed), FILL_MS);
    setInterval(() => stream.report(), STATUS_MS);
    return stream;
  }

  /** Everything but new filters takes effect before this returns. */
  async control(control: Control): Promise<void> {
    const { values, head } = this.shared;
    switch (control.type) {
      case "design":
        return this.post({ type: "filters", filters: await this.prepare(control.design) });
      case "correction": {
        const { sampleRate, blockSize } = this.opened;
        return this.post({
          type: "correction",
          filters: await partitionFilters(correctionMatrix(control.correction, sampleRate), blockSize),
        });
      }
      case "eq":
        return this.post({ type: "eq", eq: cascadeOf(control.eq, this.opened.sampleRate) });
      case "shape":
        this.shape = control.shape;
        return this.post({ type: "shape", gains: control.heard });
      case "pose":
        return head.write(control.pose, control.intervalSeconds);
      case "volume":
        values[VALUE.volume] = control.gain;
        return;
      case "playing":
        values[VALUE.playing] = control.playing ? 1 : 0;
        return;
      case "loop":
        return this.feeder.setLoop(control.loop, this.heardSeconds());
      case "seek":
        this.seeks++;
        return this.feeder.seek(control.seconds);
    }
  }

  async record(requests: readonly RecordingRequest[]): Promise<void> {
    if (this.feeder instanceof LiveFeeder) await this.feeder.record(requests);
  }

  private async prepare(design: Design): Promise<PartitionedFilters> {
    const { sampleRate, blockSize } = this.opened;
    const matrix = atSampleRate(design, sampleRate);
    const headLocked = this.shared.ring.shape.channels > matrix.filters.length;
    if (headLocked && design.steering) this.listener.notice("warning", `${UNSTEERED}.`);
    const filters = await partitionFilters(headLocked ? withHeadLocked(matrix) : matrix, blockSize);
    this.feeder.tailFrames =
      tapsOf(matrix) + steeringDelay(sampleRate) + (QUEUED_BLOCKS + 3) * blockSize + DRAIN_SECONDS * sampleRate;
    return filters;
  }

  private heardSeconds(): number {
    const { values, heard } = this.shared;
    const caughtUp = values[VALUE.heardEpoch] === values[VALUE.epoch];
    heard.poll();
    return caughtUp ? heard.seconds : this.feeder.seekSeconds;
  }

  private report(): void {
    const { values, heard, ring } = this.shared;
    const { device, sampleRate, blockSize } = this.opened;
    const blocks = values[VALUE.blocks] - this.lastBlocks;
    const input = this.feeder instanceof LiveFeeder ? this.feeder.status() : null;
    this.stalledTicks = blocks > 0 && input?.frames !== this.lastInputFrames ? 0 : this.stalledTicks + 1;
    this.lastInputFrames = input?.frames ?? 0;
    if (this.stalledTicks === LOST_AFTER_TICKS) {
      const remedy = "Reconnect it and play again, or choose another device";
      const lost = new UserError(blocks > 0 ? "Sound input" : `Sound device "${device}"`, "it was lost", remedy);
      void this.record([]).finally(() => this.listener.failed(lost));
    }
    if (blocks > 0) {
      const load = (values[VALUE.busySeconds] - this.lastBusySeconds) / ((blocks * blockSize) / sampleRate);
      this.load += 0.05 * (load - this.load);
      this.lastBlocks += blocks;
      this.lastBusySeconds = values[VALUE.busySeconds];
    }
    this.listener.status({
      input,
      seeks: this.seeks,
      seconds: this.heardSeconds(),
      pose: heard.pose,
      ended: values[VALUE.endedEpoch] === values[VALUE.epoch],
      lateBlocks: values[VALUE.lateBlocks],
      invalidSamples: values[VALUE.invalidSamples],
      load: this.load,
      peaks: [values[VALUE.peakLeft], values[VALUE.peakRight]],
      limiterGain: 1 - values[VALUE.limiting],
      field: values[VALUE.playing] === 1 ? measureField(ring, (STATUS_MS / 1000) * sampleRate, this.shape) : null,
    });
    values.fill(0, VALUE.peakLeft, VALUE.limiting + 1);
  }
}
