// The sound process's feeder thread. It reads files or takes the live input, fills the ring, and reports. What it does
// may take milliseconds, so neither poses nor blocks pass through it.
import { parentPort } from "node:worker_threads";
import { PLAIN_SHAPE, shapingMatrix } from "../../ambisonics/shaping.ts";
import { connect } from "../../core/rpc.ts";
import { packError, UserError } from "../../core/user-error.ts";
import type { Gains } from "../../dsp/filters/matrix-mixer.ts";
import type { PlayQueue } from "../../engine/feeders/play-queue.ts";
import { QueueFeeder } from "../../engine/feeders/queue-feeder.ts";
import { BlockRing } from "../../engine/live/block-ring.ts";
import { LiveMemory } from "../../engine/live/live-memory.ts";
import { StatusReader } from "../../engine/live/status.ts";
import type { Field } from "../../media/sources/field.ts";
import { openSource } from "../../media/sources/source.ts";
import type { FeederWorkerCalls, QueueMessage, SourceItem, StreamEvents } from "../calls.ts";
import { StallWatch } from "../stall-watch.ts";
import type { InputSession } from "./input-session.ts";

const FILL_MS = 5;
const STATUS_MS = 25;

let files: QueueFeeder<SourceItem> | null = null;
let input: InputSession | null = null;
let items: readonly SourceItem[] = [];
let cues = 0;
let meterShape = PLAIN_SHAPE;
const meterShaping = new Map<number, Gains | null>();

const fail = (error: unknown): void => void events.failed.asEvent(packError(error));

function queueOf({ items: sent, loop }: QueueMessage): PlayQueue<SourceItem> {
  const known = items;
  items = sent.flatMap((item) => (typeof item === "number" ? known.filter(({ id }) => id === item) : item));
  return { items, loop };
}

async function openItem({ source, channels, sampleRate, frames }: SourceItem): Promise<Field> {
  const field = await openSource({ ...source, checkContent: false });
  // One that is still being recorded only grows.
  if (field.channels === channels && field.sampleRate === sampleRate && field.frames >= frames) return field;
  await field.close();
  throw new UserError(source.path ?? "The demo scene", "it has changed since it was opened", "Open it again");
}

function meterShapingFor(order: number): Gains | null {
  // The session turns dominance off as a higher order starts, and the meters may get there first.
  const dominanceDb = order === 1 ? meterShape.dominanceDb : 0;
  if (!meterShaping.has(order)) meterShaping.set(order, shapingMatrix(order, { ...meterShape, dominanceDb }));
  return meterShaping.get(order) ?? null;
}

const calls: FeederWorkerCalls = {
  async start({ device, sampleRate }, buffers, captured) {
    const memory = new LiveMemory(buffers);
    if (captured) {
      const { InputSession } = await import("./input-session.ts");
      input = new InputSession(
        new BlockRing(captured.size, captured.memory),
        memory,
        sampleRate,
        events.inputNotice.asEvent,
      );
    } else {
      const failed = ({ id }: SourceItem, error: unknown): unknown => events.itemFailed.asEvent(id, packError(error));
      files = new QueueFeeder(memory, sampleRate, { open: openItem, failed });
    }
    const reader = new StatusReader(memory, sampleRate);
    const watch = new StallWatch(device, STATUS_MS / 1000);
    setInterval(() => (input ?? files)?.fill().catch(fail), FILL_MS);
    setInterval(() => {
      const status = { ...reader.read(STATUS_MS / 1000, meterShapingFor), cues, input: input?.status() ?? null };
      const lost = watch.check(status.blocks, status.input?.frames);
      if (lost) fail(lost);
      const invalidSamples = status.invalidSamples + (files?.invalidSamples ?? 0);
      void events.status.asEvent({ ...status, invalidSamples });
    }, STATUS_MS);
  },

  async cue(message, seconds) {
    const queue = queueOf(message);
    cues++;
    files?.cue(queue, seconds);
    await (input ? input.cue(queue.items[0]) : files?.fill());
  },

  setQueue(message) {
    const queue = queueOf(message);
    files?.setQueue(queue);
  },

  setMeterShape(shape) {
    meterShape = shape;
    meterShaping.clear();
  },

  record: async (request) => input?.record(request),
};

const events = connect<StreamEvents>(parentPort, calls);
