// The soak's yardstick: a tone through the same binding and buffers, with no rendering. It prints a line for each underflow.
import { chooseDevice } from "../../native-audio/device.ts";
import { openStream, outputDevices } from "../../native-audio/portaudio.ts";

const BLOCK = 128;
const { stream } = openStream(chooseDevice(outputDevices(), null), 48_000, BLOCK);
const tone = Buffer.from(
  Float32Array.from({ length: 2 * BLOCK }, (_, i) => 0.1 * Math.sin((2 * Math.PI * (i >> 1)) / 64)).buffer,
);
stream.start();
for (;;) if ((await stream.write(tone))?.includes("underflow")) console.log("underrun");
