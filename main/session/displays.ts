import type { StreamStatus } from "../../engine/live/status.ts";
import { JobRunner } from "../jobs/job-runner.ts";
import type { LiveState, Waveform } from "../protocol/state.ts";
import type { Player } from "./player.ts";

/** Works out what only a window needs: the waveform, the EQ's curves and the meters. */
export class Displays {
  private readonly scans = new JobRunner();
  private scan = new AbortController();
  private scanning: Promise<unknown> = Promise.resolve();
  private scanned = "";
  private curvesAsked = 0;
  private status: StreamStatus | null = null;
  private statusShown = true;
  private closed = false;

  constructor(private readonly player: Player) {
    const { store, playback, listening, designJobs } = player;
    store.subscribe(({ recording }) => recording && this.scanWaveform());
    playback.onStatus = (status) => this.keep(status);
    listening.onDesign = (request) => {
      const asked = ++this.curvesAsked;
      designJobs.run("eqCurves", request).then(
        (eqCurves) => asked === this.curvesAsked && store.patch({ eqCurves }),
        (error: unknown) => this.closed || store.fail(error),
      );
    };
  }

  live(): LiveState {
    const { playback, head, store } = this.player;
    const status = store.state.stream ? this.status : null;
    this.statusShown = true;
    return {
      seconds: playback.seconds,
      pose: head.pose,
      peaks: status?.peaks ?? [0, 0],
      limiterGain: status?.limiterGain ?? 1,
      field: status?.field ?? null,
      input: status?.input ?? null,
      load: Number((status?.load ?? 0).toPrecision(2)),
      lateBlocks: status?.lateBlocks ?? 0,
      movementSeconds: playback.movement.seconds,
    };
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.abandonScan();
    await this.scans.close();
  }

  /** Statuses come faster than a window is told. A peak that it has not yet seen is carried over. */
  private keep(status: StreamStatus): void {
    const unseen = this.statusShown ? null : this.status;
    const peak = (ear: 0 | 1): number => Math.max(status.peaks[ear], unseen?.peaks[ear] ?? 0);
    this.status = {
      ...status,
      peaks: [peak(0), peak(1)],
      limiterGain: Math.min(status.limiterGain, unseen?.limiterGain ?? 1),
    };
    this.statusShown = false;
  }

  private abandonScan(): Promise<unknown> {
    this.scan.abort();
    this.scan = new AbortController();
    return this.scanning;
  }

  private scanWaveform(): void {
    const { store, playback } = this.player;
    const source = playback.requireSource();
    const key = JSON.stringify([source.path, store.state.recording?.seconds, source.mic?.model]);
    if (key === this.scanned) return;
    this.scanned = key;
    void this.abandonScan();
    const { signal } = this.scan;
    const show = (waveform: Waveform | null): unknown => signal.aborted || store.patch({ waveform });
    show(null);
    if (source.input) return;
    this.scanning = this.scans
      .run("waveform", source, { signal, onProgress: show })
      .then(show, (error: unknown) => signal.aborted || store.fail(error));
  }
}
