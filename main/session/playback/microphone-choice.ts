import { resolve } from "node:path";
import { fileStamp } from "../../../media/file-stamp.ts";
import { MIC_PRESETS } from "../../../microphone/presets.ts";
import type { JobRunner } from "../../jobs/job-runner.ts";
import type { Settings } from "../../protocol/settings.ts";
import type { Store } from "../store.ts";
import type { Transport } from "./transport.ts";

/** The microphone that raw capsules are taken to be from. */
export class MicrophoneChoice {
  /** Of its array or calibration file when it was last chosen, so that choosing an edited one again is heard. */
  private stamp: string | null = null;

  constructor(
    private readonly store: Store,
    private readonly transport: Transport,
    private readonly jobs: JobRunner,
  ) {}

  async set(given: Settings["mic"]): Promise<void> {
    const isPreset = MIC_PRESETS.has(given.model);
    const mic = { ...given, model: isPreset ? given.model : resolve(given.model) };
    const stamp = isPreset ? null : await fileStamp(mic.model);
    const microphone = await this.jobs.run("describeMicrophone", mic);
    const { track } = this.transport;
    const isNew = stamp !== this.stamp || JSON.stringify(track?.source.mic) !== JSON.stringify(mic);
    if (track?.source.mic && isNew && track.recording.info.channels === microphone.array.capsules.length)
      await this.transport.readAs({ mic });
    this.stamp = stamp;
    this.store.patch({ mic, microphone });
  }
}
