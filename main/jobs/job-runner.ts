import { Worker } from "node:worker_threads";
import { connect, type Remote } from "../../core/rpc.ts";
import { installedFile } from "../../media/installed-files.ts";
import {
  type JobEvents,
  type JobInput,
  type JobName,
  type JobProgress,
  type JobResult,
  type JobWorkerCalls,
  runJob,
} from "./jobs.ts";

/** Runs jobs on one worker thread, which starts when it is first needed and again after a crash. */
export class JobRunner {
  isClosed = false;
  private thread: { readonly worker: Worker; readonly remote: Remote<JobWorkerCalls> } | null = null;
  private readonly progressListeners = new Map<number, (value: never) => void>();
  private nextId = 0;

  /** While `runsHere` says so, jobs run on the caller's thread, which spares the time that another takes to start. */
  constructor(private readonly runsHere: () => boolean = () => false) {}

  /** After `signal` aborts, the promise settles once the job has cleared up behind itself. */
  async run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    { signal, onProgress }: { signal?: AbortSignal; onProgress?: (progress: JobProgress<Name>) => void } = {},
  ): Promise<JobResult<Name>> {
    signal?.throwIfAborted();
    if (this.isClosed) throw new Error("Periphon is closing");
    if (this.runsHere()) {
      const report = (value: unknown): void => onProgress?.(value as never);
      return (await runJob(name, input, { signal: signal ?? new AbortController().signal, report })) as JobResult<Name>;
    }
    const id = this.nextId++;
    const remote = this.start();
    const cancel = (): unknown => remote.$closed || remote.cancel.asEvent(id);
    signal?.addEventListener("abort", cancel);
    if (onProgress) this.progressListeners.set(id, onProgress);
    try {
      return (await remote.run(id, name, input)) as JobResult<Name>;
    } finally {
      this.progressListeners.delete(id);
      signal?.removeEventListener("abort", cancel);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.thread?.worker.terminate();
  }

  private start(): Remote<JobWorkerCalls> {
    if (this.thread) return this.thread.remote;
    const worker = new Worker(installedFile("dist/job-worker.js"), { execArgv: [] });
    const events: JobEvents = { progress: (id, value) => this.progressListeners.get(id)?.(value as never) };
    const remote = connect<JobWorkerCalls>(worker, events);
    const end = (error: Error): void => {
      if (this.thread?.worker === worker) this.thread = null;
      remote.$close(error);
    };
    worker.on("error", end).on("exit", () => end(new Error("A background job was stopped")));
    this.thread = { worker, remote };
    return remote;
  }
}
