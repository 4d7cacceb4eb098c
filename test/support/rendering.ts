import { AHEAD } from "../../ambisonics/rotation/pose.ts";
import { createPlanes, slicePlanes } from "../../dsp/planes.ts";
import { BinauralRenderer, DEFAULT_HRTF_PATH, loadSofa, partitionFilters } from "../../index.ts";
import { RATE } from "./signals.ts";

let loaded: ReturnType<typeof loadSofa> | undefined;

export function kemar() {
  loaded ??= loadSofa(DEFAULT_HRTF_PATH);
  return loaded;
}

/** Runs planes through the block renderer. `beforeBlock(frame, renderer)` may change it, and may return a pose. */
export async function renderPlanes(
  field,
  matrix,
  { blockSize = 128, eq = undefined, beforeBlock = (_frame, _renderer): unknown => undefined } = {},
) {
  const renderer = await BinauralRenderer.create({
    sampleRate: RATE,
    filters: await partitionFilters(matrix, blockSize),
    eq,
  });
  const ears = createPlanes(2, blockSize * Math.floor(field[0].length / blockSize));
  for (let frame = 0; frame < ears[0].length; frame += blockSize) {
    const pose = beforeBlock(frame, renderer) ?? AHEAD;
    renderer.process(slicePlanes(field, frame, frame + blockSize), pose, slicePlanes(ears, frame, frame + blockSize));
  }
  return ears;
}

/** One-tap filters that pass one channel to the left ear and one to the right. */
export function picking(channels, left, right) {
  const filters = Array.from({ length: channels }, (_, channel) =>
    [left, right].map((picked) => Float32Array.of(channel === picked ? 1 : 0)),
  );
  return { sampleRate: RATE, filters };
}

/** The two impulse responses that a design gives to these channel gains. */
export function earsFor({ filters }, gains) {
  return [0, 1].map((ear) =>
    filters[0][ear].map((_, tap) => filters.reduce((sum, ears, channel) => sum + gains[channel] * ears[ear][tap], 0)),
  );
}
