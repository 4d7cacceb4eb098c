import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { Shape } from "../ambisonics/shaping.ts";
import { TaskQueue } from "../core/task-queue.ts";
import type { EngineConfig } from "../engine/config.ts";
import type { PlayQueue } from "../engine/feeders/play-queue.ts";
import type { HeadSample } from "../engine/head/pose-queue.ts";
import { patchBetween } from "../engine/live/config-patch.ts";
import type { OpenedStream } from "../engine/live/status.ts";
import type { RecordRequest } from "../media/containers/recorder.ts";
import type { QueueMessage, SourceItem, StreamRequest } from "./calls.ts";
import { ANSWER_SECONDS, type ProcessListener, SoundProcess } from "./sound-process.ts";
import { startForStream } from "./start-process.ts";
import { ArrayUploader } from "./uploads.ts";

/** Time for the pause's fade to leave the device. */
const FADE_OUT_MS = 50;

/** An engine on one sound device, for as long as that device lasts and whatever is played on it. */
export class PortAudioOutput {
  private readonly child: SoundProcess;
  private readonly configuring = new TaskQueue();
  private readonly uploader = new ArrayUploader();
  private config: EngineConfig | null = null;
  private queued: readonly SourceItem[] = [];
  private cues = 0;
  private mayBeRecording = false;

  /** Starts the process. It opens no device until asked. */
  constructor(listener: ProcessListener) {
    this.child = new SoundProcess(startForStream(), {
      ...listener,
      // A status from before the last cue would make the position jump back.
      status: (status) => status.cues === this.cues && this.child.isRunning && listener.status(status),
    });
  }

  get isRunning(): boolean {
    return this.child.isRunning;
  }

  open(request: StreamRequest): Promise<OpenedStream> {
    return this.child.ask((remote) => remote.open(request), ANSWER_SECONDS);
  }

  /** Resolves once the audio thread has it. The first starts the device, paused. */
  configure(config: EngineConfig): Promise<void> {
    return this.configuring.add(async () => {
      if (isDeepStrictEqual(config, this.config)) return;
      await this.child.ask(async (remote) => {
        await remote.configure(await this.uploader.send(patchBetween(this.config, config, isDeepStrictEqual), remote));
      }, ANSWER_SECONDS);
      this.config = config;
    });
  }

  cue(queue: PlayQueue<SourceItem>, seconds: number): Promise<void> {
    this.cues++;
    const message = this.messageOf(queue);
    return this.child.ask((remote) => remote.cue(message, seconds));
  }

  setQueue(queue: PlayQueue<SourceItem>): void {
    this.child.tell("setQueue", this.messageOf(queue));
  }

  setPlaying(playing: boolean): void {
    this.child.tell("setPlaying", playing);
  }

  setMeterShape(shape: Shape): void {
    this.child.tell("setMeterShape", shape);
  }

  pushPose(sample: HeadSample): void {
    this.child.tell("pushPose", sample);
  }

  /** Resolves once the old files are complete and the new ones open. */
  async record(request: RecordRequest | null): Promise<void> {
    this.mayBeRecording ||= request !== null;
    await this.child.ask((remote) => remote.record(request));
  }

  /** Completes any take, and fades out. */
  async close(): Promise<void> {
    if (this.config && this.isRunning) {
      this.setPlaying(false);
      await Promise.allSettled([this.mayBeRecording && this.record(null), sleep(FADE_OUT_MS)]);
    }
    await this.child.stop();
  }

  private messageOf({ items, loop }: PlayQueue<SourceItem>): QueueMessage {
    const known = this.queued;
    this.queued = items;
    return { items: items.map((item) => (known.includes(item) ? item.id : item)), loop };
  }
}
