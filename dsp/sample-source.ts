import { clamp } from "../core/numbers.ts";
import { type Planes, slicePlanes } from "./planes.ts";

/** Audio that is read on demand, so that its length costs no memory. */
export interface SampleSource {
  readonly sampleRate: number;
  readonly channels: number;
  readonly frames: number;
  /** Fills `planes` from frame `start` on; what lies before the start or past the end is silence. One call at a time. */
  read(start: number, planes: Planes): Promise<void>;
  close(): Promise<void>;
}

/** Silences what lies outside a source of `frames`, and returns the rest of a request with its first frame. */
export function insideOf(frames: number, start: number, planes: Planes): { first: number; planes: Planes } {
  const { length } = planes[0];
  const from = clamp(-start, 0, length);
  const to = clamp(frames - start, from, length);
  if (from === 0 && to === length) return { first: start, planes };
  for (const plane of planes) plane.fill(0);
  return { first: start + from, planes: slicePlanes(planes, from, to) };
}
