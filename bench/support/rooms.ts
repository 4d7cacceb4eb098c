import { File, ready } from "h5wasm/node";
import { evenPoints } from "../../ambisonics/grids.ts";
import { seededRandom } from "../../core/numbers.ts";

const ROOM_RATE = 44_100;
const SECONDS = 2;

/**
 * Writes a SOFA set of binaural room responses, 2 s long at 44.1 kHz, from enough directions for third order: a direct
 * sound, and noise that has decayed by only 40 dB at the end, so that the design keeps all of it.
 */
export async function writeRoom(path: string): Promise<string> {
  const directions = evenPoints(18);
  const taps = SECONDS * ROOM_RATE;
  const random = seededRandom(5);
  const responses = new Float32Array(2 * directions.length * taps);
  directions.forEach(([, y], index) => {
    for (const [ear, side] of [y, -y].entries()) {
      const response = responses.subarray((2 * index + ear) * taps, (2 * index + ear + 1) * taps);
      for (let tap = 400; tap < taps; tap++) response[tap] = 0.01 * (2 * random() - 1) * 100 ** (-tap / taps);
      response[Math.round(60 - 14 * side)] = 1 + 0.6 * side;
    }
  });
  await ready;
  const file = new File(path, "w");
  file.create_attribute("Conventions", "SOFA");
  file.create_attribute("SOFAConventions", "SimpleFreeFieldHRIR");
  file.create_dataset({ name: "Data.IR", shape: [directions.length, 2, taps], data: responses });
  file.create_dataset({ name: "Data.SamplingRate", shape: [1], data: Float64Array.of(ROOM_RATE) });
  file.create_dataset({ name: "Data.Delay", shape: [1, 2], data: Float64Array.of(0, 0) });
  const positions = file.create_dataset({
    name: "SourcePosition",
    shape: [directions.length, 3],
    data: Float64Array.from(directions.flat()),
  });
  positions.create_attribute("Type", "cartesian");
  file.close();
  return path;
}
