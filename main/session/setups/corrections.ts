import { isDeepStrictEqual } from "node:util";
import type { Correction } from "../../../eq/correction.ts";
import { fileStamp } from "../../../media/file-stamp.ts";
import type { JobRunner } from "../../jobs/job-runner.ts";
import type { Setup } from "../../protocol/settings.ts";
import type { Store } from "../store.ts";

/** The headphone corrections that the set-ups name, as their files held them when last looked at. */
export class Corrections {
  private readonly loaded = new Map<string, { stamp: string | null; correction?: Correction; curve?: number[] }>();

  constructor(
    private readonly store: Store,
    private readonly jobs: JobRunner,
  ) {}

  get(path: string): Correction | undefined {
    return this.loaded.get(path)?.correction;
  }

  /** Reads the file if it is new or has changed. One that no longer reads is reported, and the sound goes on without it. */
  async load(path: string): Promise<void> {
    const stamp = await fileStamp(path);
    if (this.loaded.has(path) && this.loaded.get(path)?.stamp === stamp) return;
    const read = await this.jobs.run("loadCorrection", path).catch(this.store.fail);
    const named = Object.values(this.store.state.setups).map(({ eq }) => eq.correction?.path);
    // A blind test may still play one that the set-ups have let go of.
    for (const other of this.loaded.keys())
      if (!named.includes(other) && !this.store.state.blindTest) this.loaded.delete(other);
    this.loaded.set(path, { stamp, ...(read ?? {}) });
  }

  /** Gives both set-ups the curve of what is heard. A preset or stored settings may hold that of an older file. */
  updateCurves(): void {
    const updated = (setup: Setup): Setup => {
      const file = setup.eq.correction;
      const curve = file && this.loaded.get(file.path)?.curve;
      if (!file || !curve || isDeepStrictEqual(curve, file.curve)) return setup;
      return { ...setup, eq: { ...setup.eq, correction: { ...file, curve } } };
    };
    const { setups } = this.store.state;
    const [a, b] = [updated(setups.a), updated(setups.b)];
    if (a !== setups.a || b !== setups.b) this.store.patch({ setups: { a, b } });
  }
}
