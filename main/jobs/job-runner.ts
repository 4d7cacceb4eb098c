import { Worker } from "node:worker_threads";
import { unpackError } from "../../core/user-error.ts";
import { installedFile } from "../../media/installed-files.ts";
import type { FromJobWorker, JobInput, JobName, JobProgress, JobResult, ToJobWorker } from "./jobs.ts";

interface Pending {
  resolve(value: unknown): void;
  reject(error: unknown): void;
  onProgress?(value: unknown): void;
}

/** Runs jobs on one worker thread, which starts when it is first needed and again after a crash. */
export class JobRunner {
  private worker: Worker | null = null;
  private readonly pending = new Map<number, Pending>();
  private nextId = 0;
  isClosed = false;

  /** After `signal` aborts, the promise settles once the job has cleared up behind itself. */
  async run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    { signal, onProgress }: { signal?: AbortSignal; onProgress?: (progress: JobProgress<Name>) => void } = {},
  ): Promise<JobResult<Name>> {
    signal?.throwIfAborted();
    if (this.isClosed) throw new Error("Periphon is closing");
    const id = this.nextId++;
    const worker = this.worker ?? this.start();
    const post = (message: ToJobWorker): void => worker.postMessage(message);
    const cancel = (): void => post({ type: "cancel", id });
    signal?.addEventListener("abort", cancel);
    try {
      return await new Promise<JobResult<Name>>((resolve, reject) => {
        this.pending.set(id, { resolve, reject, onProgress });
        post({ type: "run", id, name, input });
      });
    } finally {
      this.pending.delete(id);
      signal?.removeEventListener("abort", cancel);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.worker?.terminate();
  }

  private start(): Worker {
    const worker = new Worker(installedFile("dist/job-worker.js"), { execArgv: [] });
    worker.on("message", (message: FromJobWorker) => {
      const job = this.pending.get(message.id);
      if (message.type === "failed") job?.reject(unpackError(message.error));
      else if (message.type === "done") job?.resolve(message.value);
      else job?.onProgress?.(message.value);
    });
    const end = (error: unknown): void => {
      if (this.worker !== worker) return;
      this.worker = null;
      for (const job of this.pending.values()) job.reject(error);
    };
    worker.on("error", end).on("exit", () => end(new Error("A background job was stopped")));
    this.worker = worker;
    return worker;
  }
}
