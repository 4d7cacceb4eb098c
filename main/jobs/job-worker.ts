import { constants, getPriority, setPriority } from "node:os";
import { parentPort } from "node:worker_threads";
import { packError } from "../../core/user-error.ts";
import { type FromJobWorker, JOBS, type JobContext, type ToJobWorker } from "./jobs.ts";

// On Linux a priority belongs to one thread, so slow work can give way to the sound. Elsewhere it is the process's.
if (process.platform === "linux") setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));

const running = new Map<number, AbortController>();
const send = (message: FromJobWorker): void => parentPort?.postMessage(message);

parentPort?.on("message", async (message: ToJobWorker) => {
  const { id } = message;
  if (message.type === "cancel") return running.get(id)?.abort();
  const controller = new AbortController();
  running.set(id, controller);
  // `JobRunner.run` has matched the input to the name; that link does not survive the crossing.
  const job = JOBS[message.name] as (input: unknown, context: JobContext<unknown>) => Promise<unknown>;
  try {
    const report = (value: unknown): void => send({ type: "progress", id, value });
    send({ type: "done", id, value: await job(message.input, { signal: controller.signal, report }) });
  } catch (error) {
    send({ type: "failed", id, error: packError(error) });
  } finally {
    running.delete(id);
  }
});
