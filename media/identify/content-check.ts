import { CONVENTION_NAMES, CONVENTIONS, type Convention } from "../../ambisonics/formats/conventions.ts";
import { digitise } from "../../dsp/filters/biquad.ts";
import { createPlanes } from "../../dsp/planes.ts";
import type { SampleSource } from "../../dsp/sample-source.ts";

/** (X² + Y² + Z²) / W² of a plane wave, and so of any sum of unrelated ones. */
const EXPECTED_RATIO: Readonly<Record<Convention, number>> = { ambix: 1, fuma: 2, n3d: 3 };

const STRETCH_FRAMES = 32_768;
const MAX_STRETCHES = 12;

/** The energy around 700 Hz, where real microphones are truest: wind is below, and spatial aliasing above. */
function midEnergy(samples: Float32Array, sampleRate: number): number {
  const { b0, b2, a1, a2 } = digitise([0, 2, 0], [1, 2, 1], 700, sampleRate);
  let [energy, state1, state2] = [0, 0, 0];
  for (let i = 0; i < samples.length; i++) {
    const input = Math.abs(samples[i]) < 1e6 ? samples[i] : 0;
    const output = b0 * input + state1;
    state1 = state2 - a1 * output;
    state2 = b2 * input - a2 * output;
    energy += output * output;
  }
  return energy;
}

/** The energy of each of the first `channels`, from stretches spread over the recording's start. */
export async function channelEnergies(stored: SampleSource, channels: number): Promise<number[]> {
  const planes = createPlanes(stored.channels, Math.min(STRETCH_FRAMES, stored.frames));
  // Close enough together that a compressed file is decoded in one go.
  const step = Math.max(STRETCH_FRAMES, Math.min(2 * stored.sampleRate, Math.ceil(stored.frames / MAX_STRETCHES)));
  const energies = planes.slice(0, channels).map(() => 0);
  for (let start = 0; start < Math.min(stored.frames, MAX_STRETCHES * step); start += step) {
    await stored.read(start, planes);
    for (const channel of energies.keys()) energies[channel] += midEnergy(planes[channel], stored.sampleRate);
  }
  return energies;
}

/** A warning if the energies of W and the first order are clearly not those of `convention`. */
export function contentWarning([pressure, ...dipoles]: readonly number[], convention: Convention): string | null {
  const velocity = dipoles.reduce((sum, energy) => sum + energy);
  if (pressure + velocity < 1e-12) return null;
  const ratio = velocity / pressure;
  const distance = (name: Convention): number => Math.abs(Math.log(ratio / EXPECTED_RATIO[name]));
  const [nearest] = CONVENTIONS.toSorted((a, b) => distance(a) - distance(b));
  // Rooms and real microphones move the ratio by a third or so, mostly downwards.
  if (distance(convention) < (nearest === convention ? Math.log(2.5) : Math.log(1.35))) return null;
  const finding = `It does not look like ${CONVENTION_NAMES[convention]}: (X² + Y² + Z²) / W² is ${Number(ratio.toPrecision(2))}, not ${EXPECTED_RATIO[convention]}`;
  if (nearest === convention || distance(nearest) > Math.log(1.6))
    return `${finding}. Check that it is B-format, with all its channels`;
  const capsules = nearest === "n3d" ? "; a microphone's raw capsules look the same (--mic)" : "";
  return `${finding}. That suggests ${CONVENTION_NAMES[nearest]} (--format ${nearest})${capsules}`;
}
