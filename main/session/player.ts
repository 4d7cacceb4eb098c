import { JobRunner } from "../jobs/job-runner.ts";
import { Head } from "./head.ts";
import { Shaping } from "./playback/shaping.ts";
import { Playback } from "./playback/transport.ts";
import { Listening } from "./setups/setups.ts";
import { Sound } from "./sound.ts";
import type { Store } from "./store.ts";

/** All that it takes to hear a recording head-tracked. `periphon play` uses it bare, and a window through a session. */
export class Player {
  readonly designJobs = new JobRunner();
  readonly head: Head;
  readonly listening: Listening;
  readonly shaping: Shaping;
  readonly playback: Playback;
  /** Apart from the designs, so that opening a file never waits behind one. */
  readonly fileJobs = new JobRunner();
  private readonly refineJobs = new JobRunner();

  constructor(readonly store: Store) {
    const sound = new Sound();
    this.head = new Head(store, sound, () => this.playback.now());
    this.listening = new Listening(store, sound, this.designJobs, this.refineJobs);
    this.shaping = new Shaping(store, sound);
    this.playback = new Playback(store, sound, this);
  }

  async close(): Promise<void> {
    await Promise.all([
      this.designJobs.close(),
      this.refineJobs.close(),
      this.fileJobs.close(),
      this.head.close(),
      this.playback.close(),
    ]);
  }
}
