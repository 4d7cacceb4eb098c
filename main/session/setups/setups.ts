import { dbFromGain } from "../../../core/numbers.ts";
import { TaskQueue } from "../../../core/task-queue.ts";
import { messageOf } from "../../../core/user-error.ts";
import type { Equalisation } from "../../../eq/bands.ts";
import type { Correction } from "../../../eq/correction.ts";
import { type EqSettings, effectiveEq, eqResponseDb } from "../../../eq/settings.ts";
import { LOUDNESS_FREQUENCIES, loudnessOf } from "../../../hrtf/loudness.ts";
import { fileStamp } from "../../jobs/file-stamp.ts";
import type { DesignRequest, DesignResult } from "../../jobs/hrtf-jobs.ts";
import type { JobRunner } from "../../jobs/job-runner.ts";
import { RecentCache } from "../../jobs/recent-cache.ts";
import type { Decoding, Settings, Setup, Slot } from "../../protocol/settings.ts";
import type { Sound } from "../sound.ts";
import type { Store } from "../store.ts";

type Choice = Pick<Settings, "setups" | "activeSetup" | "comparing">;

/** Set-ups that are heard in place of the user's own, one at a time. */
export interface Audition {
  readonly candidates: readonly Setup[];
  readonly heard: number;
}

/** The set-ups that are matched in loudness, and which of them is heard. */
function rivalsOf({ setups, activeSetup, comparing }: Choice, audition: Audition | null): Audition {
  if (audition) return audition;
  return comparing
    ? { candidates: [setups.a, setups.b], heard: activeSetup === "a" ? 0 : 1 }
    : { candidates: [setups[activeSetup]], heard: 0 };
}

function levelDb(eq: EqSettings, { loudnessFractions }: DesignResult): number {
  const effective = effectiveEq(eq);
  return effective.preampDb + dbFromGain(loudnessOf(loudnessFractions, eqResponseDb(effective, LOUDNESS_FREQUENCIES)));
}

/** Decides what filters and EQ are heard. A change is designed first, and takes effect only if that succeeds. */
export class Listening {
  /** Called when other filters become the active set-up's. */
  onDesign: (request: DesignRequest, result: DesignResult) => void = () => {};
  private order = 1;
  private audition: Audition | null = null;
  /** One for each of the rivals. */
  private results: readonly DesignResult[] = [];
  private heard: DesignResult | null = null;
  private shown: DesignResult | null = null;
  private readonly cache = new RecentCache<DesignResult>(24);
  /** What has taken each stand-in's place. */
  private readonly refined = new WeakMap<DesignResult, DesignResult>();
  private readonly corrections = new RecentCache<Correction>(4);
  private correctionPath: string | null = null;
  private correcting: Promise<unknown> = Promise.resolve();
  private readonly changes = new TaskQueue();

  constructor(
    private readonly store: Store,
    private readonly sound: Sound,
    private readonly jobs: JobRunner,
    private readonly refineJobs: JobRunner,
  ) {}

  get setup(): Setup {
    const { setups, activeSetup } = this.store.state;
    return setups[activeSetup];
  }

  get request(): DesignRequest {
    return { decoding: this.setup.decoding, order: this.order, heard: this.shown?.design };
  }

  /** `closeStream` runs once the new filters exist, as the old stream could not take them. */
  changeOrder(order: number, closeStream: () => Promise<void>): Promise<void> {
    return this.changes.add(async () => {
      const results = await this.designAll(rivalsOf(this.store.state, this.audition), order);
      await closeStream();
      this.order = order;
      this.apply(results);
      await this.correcting;
    });
  }

  /** `change` is asked twice: for what to design, and again afterwards, so that an EQ edit made meanwhile is kept. */
  choose(change: (choice: Choice) => Partial<Choice>): Promise<void> {
    return this.changes.add(async () => {
      const results = await this.designAll(
        rivalsOf({ ...this.store.state, ...change(this.store.state) }, this.audition),
        this.order,
      );
      this.store.patch(change(this.store.state));
      this.apply(results);
    });
  }

  setDecoding(decoding: Partial<Decoding>): Promise<void> {
    return this.choose(({ setups, activeSetup }) => {
      const setup = setups[activeSetup];
      return { setups: { ...setups, [activeSetup]: { ...setup, decoding: { ...setup.decoding, ...decoding } } } };
    });
  }

  /** Takes effect at once, without waiting behind a design. */
  setEq(eq: Partial<EqSettings>, slot: Slot = this.store.state.activeSetup): void {
    const { setups } = this.store.state;
    this.store.patch({ setups: { ...setups, [slot]: { ...setups[slot], eq: { ...setups[slot].eq, ...eq } } } });
    if (this.results.length > 0) this.apply(this.results);
  }

  setAudition(audition: Audition | null): Promise<void> {
    return this.changes.add(async () => {
      const results = await this.designAll(rivalsOf(this.store.state, audition), this.order);
      this.audition = audition;
      this.apply(results);
    });
  }

  async design(decoding: Decoding, order = this.order): Promise<DesignResult> {
    const key = [decoding, order, await fileStamp(decoding.hrtf)];
    return this.cache.get(key, () => {
      this.store.patch({ designing: true });
      return this.jobs.run("design", { decoding, order }).finally(() => this.store.patch({ designing: false }));
    });
  }

  /** The active set-up's equalisation as it is heard, with its correction read. */
  async equalisation(): Promise<Equalisation> {
    const { bands, preampDb, correction } = effectiveEq(this.setup.eq);
    return { bands, preampDb, correction: correction ? await this.loadCorrection(correction.path) : undefined };
  }

  private async loadCorrection(path: string): Promise<Correction> {
    return this.corrections.get([path, await fileStamp(path)], () => this.jobs.run("loadCorrection", path));
  }

  /** A file that no longer reads is reported, and the sound goes on without it. */
  private async applyCorrection(path: string | null): Promise<void> {
    if (path === this.correctionPath) return;
    this.correctionPath = path;
    let correction: Correction | null = null;
    try {
      if (path !== null) correction = await this.loadCorrection(path);
    } finally {
      if (path === this.correctionPath) this.sound.control({ type: "correction", correction });
    }
  }

  private async designAll({ candidates }: Audition, order: number): Promise<DesignResult[]> {
    const results: DesignResult[] = [];
    for (const { decoding } of candidates) results.push(await this.design(decoding, order));
    return results;
  }

  /** Refines one stand-in at a time, and fades each in. If that fails, the stand-in stays. */
  private refine(provisional: DesignResult | undefined): void {
    if (!provisional?.provisionalFor || this.store.state.refining) return;
    this.store.patch({ refining: true });
    this.refineJobs
      .run("finalDesign", provisional.provisionalFor)
      .catch((error: unknown) => {
        if (!this.refineJobs.isClosed)
          this.store.notify("warning", `MagLS stays, as the filters could not be refined: ${messageOf(error)}`);
        return { ...provisional, provisionalFor: undefined };
      })
      .then((result) =>
        this.changes.add(async () => {
          if (this.refineJobs.isClosed) return;
          const news = [...result.warnings, ...result.design.notes].filter(
            (text) => ![...provisional.warnings, ...provisional.design.notes].includes(text),
          );
          for (const text of news) this.store.notify("warning", `${text}.`);
          this.refined.set(provisional, result);
          this.store.patch({ refining: false });
          this.apply(this.results);
        }),
      );
  }

  private apply(given: readonly DesignResult[]): void {
    const results = given.map((result) => this.refined.get(result) ?? result);
    this.results = results;
    const { candidates, heard } = rivalsOf(this.store.state, this.audition);
    const result = results[heard];
    // The louder ones come down, so that matching never costs headroom.
    const levels = candidates.map(({ eq }, index) => levelDb(eq, results[index]));
    const eq = effectiveEq(candidates[heard].eq);
    if (result !== this.heard) this.sound.control({ type: "design", design: result.design });
    this.sound.control({
      type: "eq",
      eq: { bands: eq.bands, preampDb: eq.preampDb + Math.min(...levels) - levels[heard] },
    });
    this.correcting = this.applyCorrection(eq.correction?.path ?? null).catch(this.store.fail);
    this.heard = result;
    this.refine([result, ...results].find(({ provisionalFor }) => provisionalFor));
    // An audition is blind: the state goes on showing the user's own set-up.
    if (this.audition || result === this.shown) return;
    this.shown = result;
    this.store.patch({ hrtf: result.summary, decoderNotes: result.design.notes });
    this.onDesign(this.request, result);
  }
}
