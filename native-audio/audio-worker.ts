// The audio thread. It renders a block, hands it to PortAudio, and does nothing else that could take time.

import { parentPort } from "node:worker_threads";
import { poseFromAngles } from "../ambisonics/rotation/pose.ts";
import { packError } from "../core/user-error.ts";
import type { PartitionedFilters } from "../dsp/convolution/filter-matrix.ts";
import { BlockRing } from "../engine/live/block-ring.ts";
import { Playout } from "../engine/live/playout.ts";
import { SharedState, VALUE } from "../engine/live/shared-state.ts";
import { BinauralRenderer } from "../engine/stages/binaural-renderer.ts";
import { type Capture, openCapture } from "./capture.ts";
import { chooseDevice } from "./device.ts";
import type { FromAudioWorker, ToAudioWorker } from "./messages.ts";
import { openStream, outputDevices, type PortAudioStream } from "./portaudio.ts";

const WARM_UP_MS = 25;

/** Some drivers report an underflow as they start. Nothing is playing yet. */
const SETTLING_BLOCKS = 8;

const send = (message: FromAudioWorker): void => parentPort?.postMessage(message);

let opened: { stream: PortAudioStream; sampleRate: number } | undefined;
let renderer: BinauralRenderer | undefined;

/** Runs silence through a moving head, so that the engine has compiled the hot code before a deadline depends on it. */
function warmUp(shape: SharedState["ring"]["shape"], target: BinauralRenderer, sampleRate: number): void {
  const scratch = new SharedState({ shape: { ...shape, slots: 1 } });
  const playout = new Playout(scratch, target, sampleRate);
  const output = new Float32Array(2 * shape.blockSize);
  for (let block = 0, end = performance.now() + WARM_UP_MS; performance.now() < end; block++) {
    if (block % 8 === 0) scratch.head.write(poseFromAngles({ yaw: block }), 0.02);
    playout.next(output);
  }
}

async function run(shared: SharedState, filters: PartitionedFilters): Promise<never> {
  if (!opened) throw new Error("The audio worker was started before its device was opened");
  const { stream, sampleRate } = opened;
  const { values } = shared;
  renderer = await BinauralRenderer.create({ sampleRate, filters });
  warmUp(shared.ring.shape, renderer, sampleRate);
  const playout = new Playout(shared, renderer, sampleRate);
  const output = new Float32Array(2 * filters.blockSize);
  const bytes = Buffer.from(output.buffer);
  stream.start();
  // PortAudio's callback blocks on an empty queue, so blocks go out all the time: silence while paused.
  for (;;) {
    const began = performance.now();
    playout.next(output);
    values[VALUE.busySeconds] += (performance.now() - began) / 1000;
    const trouble = await stream.write(bytes);
    if (++values[VALUE.blocks] === SETTLING_BLOCKS) send({ type: "started" });
    if (trouble?.includes("underflow") && values[VALUE.playing] === 1) values[VALUE.lateBlocks]++;
  }
}

/** The binding may be loaded in one thread only, so the input is read here too, and handed over unseen. */
async function capture(input: Capture, ring: BlockRing): Promise<never> {
  send({ type: "capturing", device: input.device });
  for (;;) {
    const block = await input.next();
    if (ring.free === 0) continue;
    for (const [channel, plane] of ring.vacant.planes.entries()) plane.set(block[channel]);
    ring.commit();
  }
}

async function receive(message: ToAudioWorker): Promise<void> {
  switch (message.type) {
    case "open": {
      const device = chooseDevice(outputDevices(), message.device);
      opened = openStream(device, message.sampleRate, message.blockSize);
      return send({ type: "opened", device: device.name, sampleRate: opened.sampleRate });
    }
    case "start":
      return run(new SharedState(message.memory), message.filters);
    case "filters":
      return renderer?.setFilters(message.filters);
    case "correction":
      return renderer?.setCorrection(message.filters);
    case "shape":
      return renderer?.setShape(message.gains);
    case "capture":
      return capture(
        openCapture(message.input, message.channels, message.shape.blockSize),
        new BlockRing(message.shape, message.ring),
      );
    case "eq":
      return renderer?.setEq(message.eq);
  }
}

parentPort?.on("message", (message: ToAudioWorker) => {
  receive(message).catch((error: unknown) => send({ type: "failed", error: packError(error) }));
});
