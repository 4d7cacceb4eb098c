import { UserError } from "../core/user-error.ts";
import { createPlanes, type Planes } from "../dsp/planes.ts";
import type { LiveInput } from "../media/sources/live-input.ts";
import { openCapture } from "./capture.ts";
import { chooseDevice } from "./device.ts";
import { openStream, outputDevices } from "./portaudio.ts";

export interface MeasurementRequest {
  readonly signal: Float32Array;
  readonly output: string | null;
  readonly input: LiveInput;
  readonly channels: readonly number[];
}

/** Nothing here is in a hurry, and long blocks do not drop out. */
const BLOCK_FRAMES = 2048;

/** Both devices' buffers lie between playing and recording. */
const EXTRA_SECONDS = 0.5;

/** Plays a signal on both channels of an output while recording an input. The streams end with the process. */
export async function playAndRecord({ signal, output, input, channels }: MeasurementRequest): Promise<Planes> {
  const device = chooseDevice(outputDevices(), output);
  const { stream, sampleRate } = openStream(device, input.sampleRate, BLOCK_FRAMES);
  if (sampleRate !== input.sampleRate)
    throw new UserError(
      `Sound device "${device.name}"`,
      `it refuses ${input.sampleRate} Hz`,
      `Measure at ${sampleRate} Hz`,
    );
  const capture = openCapture(input, channels, BLOCK_FRAMES);
  const blocks = Math.ceil((signal.length + EXTRA_SECONDS * sampleRate) / BLOCK_FRAMES);
  const recorded = createPlanes(channels.length, blocks * BLOCK_FRAMES);

  const play = async (): Promise<void> => {
    stream.start();
    for (let block = 0; ; block++) {
      await stream.write(
        Buffer.from(
          Float32Array.from({ length: 2 * BLOCK_FRAMES }, (_, i) => signal[block * BLOCK_FRAMES + (i >> 1)] ?? 0)
            .buffer,
        ),
      );
    }
  };
  const record = async (): Promise<void> => {
    for (let block = 0; block < blocks; block++) {
      const { planes, followsGap } = await capture.next();
      if (followsGap)
        throw new UserError("Sound input", "it lost some of the sweep", "Close other programs, and measure again");
      for (const [channel, plane] of planes.entries()) recorded[channel].set(plane, block * BLOCK_FRAMES);
    }
  };
  await capture.next();
  await Promise.race([play(), record()]);
  return recorded;
}
