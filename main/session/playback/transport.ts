import { basename } from "node:path";
import { clamp, gainFromDb } from "../../../core/numbers.ts";
import { TaskQueue } from "../../../core/task-queue.ts";
import { UserError } from "../../../core/user-error.ts";
import type { Loop, StreamStatus } from "../../../engine/live/status.ts";
import type { PlayedSource, RecordingRequest } from "../../../native-audio/messages.ts";
import type { JobRunner } from "../../jobs/job-runner.ts";
import type { Settings } from "../../protocol/settings.ts";
import type { Recording } from "../../protocol/state.ts";
import type { Listening } from "../setups/setups.ts";
import type { Sound } from "../sound.ts";
import type { Store } from "../store.ts";
import { Movement } from "./movement.ts";
import type { Shaping } from "./shaping.ts";
import { UnderrunWatch } from "./underrun-watch.ts";

const MIN_LOOP_SECONDS = 0.05;

type OutputChoice = Pick<Settings, "device" | "blockSize">;

const nameOf = ({ path, input }: PlayedSource): string =>
  input ? "Live input" : path === null ? "Demo scene" : basename(path);

/** The open recording and its transport. The device is opened on the first play, and again after it was lost. */
export class Playback {
  source: PlayedSource | null = null;
  seconds = 0;
  readonly movement = new Movement();
  onStatus: (status: StreamStatus) => void = () => {};
  onEnd: () => void = () => {};
  /** Opening a recording or a device takes a moment, and the commands after it must find it done. */
  private readonly tasks = new TaskQueue();
  private readonly dropouts: UnderrunWatch;
  private reportedInvalid = false;
  private heardAt = 0;
  private recording = false;

  constructor(
    private readonly store: Store,
    private readonly sound: Sound,
    private readonly parts: { listening: Listening; shaping: Shaping; fileJobs: JobRunner },
  ) {
    this.dropouts = new UnderrunWatch(store);
    this.setVolume(store.state.volumeDb);
  }

  /** Opens a recording. If that fails, what was playing plays on. */
  open(source: PlayedSource): Promise<void> {
    return this.tasks.add(async () => {
      this.refuseWhileRecording();
      await this.load(source);
      this.seconds = 0;
      this.movement.clear();
      this.reportedInvalid = false;
      this.setLoop(this.store.state.looping, null);
      this.store.patch({ playing: false });
    });
  }

  /** Reads the open recording or input another way, from where it is. */
  readAs(changes: Partial<PlayedSource>): Promise<void> {
    return this.tasks.add(async () => {
      this.refuseWhileRecording();
      await this.load({ ...this.requireSource(), ...changes });
      if (this.store.state.playing) await this.start();
    });
  }

  /** Replaces any recording of the live input by these. */
  record(requests: readonly RecordingRequest[]): Promise<void> {
    return this.tasks.add(async () => {
      if (requests.length === 0 && !this.sound.isOpen) return;
      if (!this.source?.input || !this.sound.isOpen)
        throw new UserError("Recording", "no live input is open", "Listen to one first");
      await this.sound.record(requests);
      this.recording = requests.length > 0;
    });
  }

  play(): Promise<void> {
    return this.tasks.add(() => this.start());
  }

  pause(): Promise<void> {
    return this.tasks.add(async () => this.halt());
  }

  seek(seconds: number): void {
    this.seconds = clamp(seconds, 0, this.store.state.recording?.seconds ?? 0);
    this.sound.control({ type: "seek", seconds: this.seconds });
  }

  setVolume(volumeDb: number): void {
    this.store.patch({ volumeDb });
    this.sound.control({ type: "volume", gain: gainFromDb(volumeDb) });
  }

  setLoop(looping: boolean, region: Loop | null): void {
    const whole = { start: 0, end: this.store.state.recording?.seconds ?? 0 };
    const loopRegion = region && { start: region.start, end: Math.min(region.end, whole.end) };
    if (loopRegion && loopRegion.end - loopRegion.start < MIN_LOOP_SECONDS) {
      throw new UserError("Loop", `it is shorter than ${MIN_LOOP_SECONDS} s`, "Put its end after its start");
    }
    this.store.patch({ looping, loopRegion });
    this.sound.control({ type: "loop", loop: looping ? (loopRegion ?? whole) : null });
    if (looping && loopRegion && (this.seconds < loopRegion.start || this.seconds >= loopRegion.end))
      this.seek(loopRegion.start);
  }

  /** Changes the device or the block size. If the new one does not open, the old one plays on. */
  setOutput(choice: Partial<OutputChoice>): Promise<void> {
    return this.tasks.add(async () => {
      this.refuseWhileRecording();
      const { device, blockSize, playing } = this.store.state;
      await this.closeStream();
      this.store.patch({
        device: choice.device === undefined ? device : choice.device,
        blockSize: choice.blockSize ?? blockSize,
      });
      if (!playing) return;
      await this.start().catch(async (error: unknown) => {
        this.store.patch({ device, blockSize });
        await this.start();
        throw error;
      });
    });
  }

  close(): Promise<void> {
    return this.tasks.add(() => this.closeStream());
  }

  /** The time in the recording, carried on between the device's reports. */
  now(): number {
    return this.seconds + (this.store.state.playing ? Math.min(0.1, (performance.now() - this.heardAt) / 1000) : 0);
  }

  requireSource(): PlayedSource {
    if (!this.source) throw new UserError("Player", "no recording is open", "Open one, or the demo scene");
    return this.source;
  }

  /** Whatever opens the device anew would cut a take short. */
  private refuseWhileRecording(): void {
    if (this.recording && this.sound.isOpen)
      throw new UserError("Live input", "it is being recorded", "Stop recording first");
  }

  private async load(source: PlayedSource): Promise<void> {
    const name = nameOf(source);
    this.store.patch({ opening: name });
    try {
      const { info, order } = await this.parts.fileJobs.run("inspect", source);
      const live = source.input !== undefined;
      const recording: Recording = {
        path: info.parts[0] ?? null,
        name,
        live,
        info,
        order,
        seconds: info.frames / info.sampleRate,
      };
      await this.parts.listening.changeOrder(order, () => this.closeStream());
      this.source = source;
      this.store.patch({ recording });
      this.parts.shaping.adapt(order);
      for (const warning of info.warnings) this.store.notify("warning", `${source.path ?? name}: ${warning}.`);
    } finally {
      this.store.patch({ opening: null });
    }
  }

  private async start(): Promise<void> {
    const source = this.requireSource();
    if (!this.sound.isOpen) {
      try {
        const stream = await this.sound.open(source, this.store.state, {
          status: (status) => this.receive(status),
          notice: (level, text) => this.store.notify(level, text),
          failed: (error) => {
            this.store.fail(error);
            this.store.patch({ playing: false, stream: null });
          },
        });
        this.store.patch({ stream });
      } catch (error) {
        this.store.patch({ playing: false });
        throw error;
      }
      if (this.seconds > 0) this.seek(this.seconds);
    }
    this.sound.control({ type: "playing", playing: true });
    this.store.patch({ playing: true });
  }

  private halt(): void {
    this.sound.control({ type: "playing", playing: false });
    this.store.patch({ playing: false });
  }

  private async closeStream(): Promise<void> {
    await this.sound.close();
    this.store.patch({ stream: null });
  }

  private receive(status: StreamStatus): void {
    const { playing, recording } = this.store.state;
    this.seconds = status.seconds;
    this.heardAt = performance.now();
    this.recording = typeof status.input?.recordedSeconds === "number";
    if (playing && !status.input) this.movement.add(status.seconds, status.pose);
    if (status.invalidSamples > 0 && !this.reportedInvalid) {
      this.reportedInvalid = true;
      this.store.notify("warning", `${recording?.path}: Some samples are NaN or infinite, and are played as silence.`);
    }
    this.dropouts.note(status.lateBlocks);
    this.onStatus(status);
    if (!status.ended) return;
    this.halt();
    this.seek(0);
    this.onEnd();
  }
}
