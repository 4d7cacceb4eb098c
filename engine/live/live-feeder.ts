import { channelsOfOrder } from "../../ambisonics/harmonics.ts";
import { createPlanes, energyOf, type Planes, peakOf } from "../../dsp/planes.ts";
import { pcmContainer } from "../../media/containers/field-writer.ts";
import { Recorder } from "../../media/containers/take-writer.ts";
import { wavContainer } from "../../media/containers/wav/container.ts";
import { deadCapsules } from "../../media/sources/capsules.ts";
import type { LiveConversion } from "../../media/sources/live-input.ts";
import type { RecordingRequest } from "../../native-audio/messages.ts";
import { type BlockRing, SLOT } from "./block-ring.ts";
import { type SharedState, VALUE } from "./shared-state.ts";
import type { InputStatus } from "./status.ts";

/** The input and the output keep their own clocks and their own bursts. This much sound waits between them. */
const CUSHION_SECONDS = 0.04;

/** Capsules are judged after this much sound. */
const CHECK_SECONDS = 2;

/** Takes captured blocks, meters, encodes and records them, and passes them on to be heard. */
export class LiveFeeder {
  tailFrames = 0;
  readonly seekSeconds = 0;
  private frames = 0;
  private readonly field: Planes;
  private readonly peaks: number[];
  private readonly energies: number[];
  private readonly cushion: number;
  private recorders: { recorder: Recorder; raw: boolean }[] = [];
  private filling = false;

  constructor(
    private readonly captured: BlockRing,
    private readonly conversion: LiveConversion,
    private readonly shared: SharedState,
    private readonly sampleRate: number,
    private readonly tell: (level: "warning" | "error", error: unknown) => void,
  ) {
    const { blockSize, channels } = captured.shape;
    this.field = createPlanes(channelsOfOrder(conversion.order), blockSize);
    this.peaks = new Array(channels).fill(0);
    this.energies = new Array(channels).fill(0);
    this.cushion = Math.max(2, Math.ceil((CUSHION_SECONDS * sampleRate) / blockSize));
  }

  /** What is live has no places to go to. Dropping what is queued brings the listener up to the present. */
  seek(): void {
    this.shared.values[VALUE.epoch]++;
  }

  setLoop(): void {}

  async fill(): Promise<void> {
    if (this.filling) return;
    this.filling = true;
    const { ring, values } = this.shared;
    const playing = values[VALUE.playing] === 1;
    // After running dry, the cushion is gathered again before anything goes on.
    const gathering = playing && ring.queued === 0 && this.captured.queued < this.cushion;
    if (ring.queued > (playing ? 4 * this.cushion : 0)) this.seek();
    for (let slot = this.captured.peek(); slot && !gathering; slot = this.captured.peek()) {
      await this.conversion.convert(slot.planes, this.field);
      this.meter(slot.planes);
      for (const { recorder, raw } of this.recorders) recorder.add(raw ? slot.planes : this.field);
      this.captured.release();
      this.frames += this.field[0].length;
      if (playing && ring.free > 0) this.queue();
    }
    this.filling = false;
  }

  /** Stops any recording, and starts those asked for. */
  async record(requests: readonly RecordingRequest[]): Promise<void> {
    const stopped = this.recorders;
    this.recorders = [];
    await Promise.all(stopped.map(({ recorder }) => recorder.stop()));
    const started = [];
    for (const { path, raw, replace } of requests) {
      const format = {
        sampleRate: this.sampleRate,
        encoding: "float32",
        channels: raw ? this.peaks.length : this.field.length,
      } as const;
      const container = raw
        ? wavContainer(format)
        : pcmContainer("wav", { ...format, convention: "ambix", order: this.conversion.order });
      const failed = (error: unknown): void => {
        this.tell("error", error);
        void this.record([]);
      };
      started.push({ raw, recorder: await Recorder.start(path, replace, format, container, failed) });
    }
    this.recorders = started;
  }

  status(): InputStatus {
    const [first] = this.recorders;
    const peaks = this.peaks.map((peak) => Number(peak.toPrecision(3)));
    this.peaks.fill(0);
    return { frames: this.frames, peaks, recordedSeconds: first ? first.recorder.frames / this.sampleRate : null };
  }

  private queue(): void {
    const { ring, values } = this.shared;
    const { header, planes } = ring.vacant;
    for (const [channel, plane] of planes.entries()) plane.set(this.field[channel]);
    header[SLOT.epoch] = values[VALUE.epoch];
    // Never 0, which would mark the first frame of a recording and skip the fade.
    header[SLOT.start] = this.frames;
    header[SLOT.end] = this.frames;
    ring.commit();
  }

  private meter(block: Planes): void {
    const checkAt = CHECK_SECONDS * this.sampleRate;
    block.forEach((plane, channel) => {
      this.peaks[channel] = Math.max(this.peaks[channel], peakOf(plane));
      if (this.frames < checkAt) this.energies[channel] += energyOf(plane);
    });
    const { array } = this.conversion;
    if (!array || this.frames >= checkAt || this.frames + block[0].length < checkAt) return;
    for (const warning of deadCapsules(array, this.energies))
      this.tell("warning", new Error(`Live input: ${warning}.`));
  }
}
