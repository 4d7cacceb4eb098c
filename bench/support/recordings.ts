import { open } from "node:fs/promises";
import { PcmWriter } from "../../media/containers/pcm/pcm-writer.ts";
import { noisePlanes, RATE } from "./common.ts";

/** Writes 24-bit third-order noise. */
export async function writeThirdOrder(path: string, seconds: number): Promise<string> {
  const handle = await open(path, "w");
  const writer = new PcmWriter(handle, { sampleRate: RATE, channels: 16, encoding: "int24" });
  const second = noisePlanes(16, RATE, 0.05);
  for (let written = 0; written < seconds; written++) await writer.write(second);
  await writer.finish();
  await handle.close();
  return path;
}
