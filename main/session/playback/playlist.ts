import { resolve } from "node:path";
import { openSource, type Source } from "../../../media/sources/source.ts";
import type { Store } from "../store.ts";
import type { Playback } from "./transport.ts";

const MAX_RECENT = 10;

/** The recordings that play one after another, and those that were opened last. */
export class Playlist {
  /** How each was last read, so that coming back to raw capsules does not play them as a field. */
  private readonly readings = new Map<string, Omit<Source, "path">>();

  constructor(
    private readonly store: Store,
    private readonly playback: Playback,
  ) {}

  /** Opens the first of `paths` that can be, and lists those after it. Throws only if none opens. */
  async open(paths: readonly string[], play: boolean, reading?: Omit<Source, "path">): Promise<void> {
    if (reading) for (const path of paths) this.readings.set(resolve(path), reading);
    for (const [index, path] of paths.map((given) => resolve(given)).entries()) {
      try {
        await this.playback.open({ ...this.readings.get(path), path });
      } catch (error) {
        if (index === paths.length - 1) throw error;
        this.store.fail(error);
        continue;
      }
      // A scene in several files is listed once, by its first.
      const first = this.store.state.recording?.path ?? path;
      this.add(first);
      this.store.patch({ recent: [...new Set([first, ...this.store.state.recent])].slice(0, MAX_RECENT) });
      await Promise.all([play && this.playback.play(), this.enqueue(paths.slice(index + 1))]);
      return;
    }
  }

  /** Lists the recordings among `paths`, and reports the rest. */
  async enqueue(paths: readonly string[]): Promise<void> {
    for (const path of paths.map((given) => resolve(given))) {
      if (this.store.state.playlist.includes(path)) continue;
      await openSource({ ...this.readings.get(path), path, checkContent: false }).then(
        (field) => field.close().then(() => this.add(field.info.parts[0])),
        this.store.fail,
      );
    }
  }

  /** Notes how the open recording is read now. */
  remember(): void {
    const { path, input, ...reading } = this.playback.requireSource();
    if (path !== null && !input) this.readings.set(path, reading);
  }

  remove(path: string): void {
    this.store.patch({ playlist: this.store.state.playlist.filter((other) => other !== path) });
  }

  move(path: string, to: number): void {
    const { playlist } = this.store.state;
    if (playlist.includes(path))
      this.store.patch({ playlist: playlist.filter((other) => other !== path).toSpliced(to, 0, path) });
  }

  /** Goes to the next or the previous recording that still opens. At either end, nothing happens. */
  async skip(by: 1 | -1, play: boolean): Promise<void> {
    const { playlist, recording } = this.store.state;
    const index = recording?.path ? playlist.indexOf(recording.path) : -1;
    if (index >= 0) await this.open(by === 1 ? playlist.slice(index + 1) : playlist.slice(0, index).reverse(), play);
  }

  private add(path: string): void {
    this.store.patch({ playlist: [...new Set([...this.store.state.playlist, path])] });
  }
}
