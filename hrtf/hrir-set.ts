import type { Vector3 } from "../ambisonics/direction.ts";
import { evenPoints, nearestFinder } from "../ambisonics/grids.ts";

export interface Measurement {
  /** A unit vector towards the source, in the listener's own axes. */
  readonly direction: Vector3;
  /** The impulse responses of the left and the right ear. */
  readonly responses: readonly [Float32Array, Float32Array];
  /** Samples by which each response is to be delayed; they may be fractional. */
  readonly delays: readonly [number, number];
}

/** What a set's file says of itself. Texts are empty where it says nothing. */
export interface HrirDescription {
  readonly convention: string;
  readonly title: string;
  readonly listener: string;
  readonly database: string;
  readonly licence: string;
}

/** Head-related impulse responses, as measured: at their own rate, all of one length. */
export interface HrirSet {
  readonly description: HrirDescription;
  readonly sampleRate: number;
  readonly taps: number;
  readonly measurements: readonly Measurement[];
  /** What was left out or decided in reading it. */
  readonly warnings: readonly string[];
}

export function swapEars(set: HrirSet): HrirSet {
  const measurements = set.measurements.map(
    ({ direction, responses, delays }): Measurement => ({
      direction,
      responses: [responses[1], responses[0]],
      delays: [delays[1], delays[0]],
    }),
  );
  return { ...set, measurements };
}

/** At most `count` of a set's measurements, spread evenly. */
export function thinSet(set: HrirSet, count: number): HrirSet {
  if (set.measurements.length <= count) return set;
  const nearest = nearestFinder(set.measurements.map(({ direction }) => direction));
  return {
    ...set,
    measurements: [...new Set(evenPoints(count >> 1).map((point) => nearest(point)))].map(
      (index) => set.measurements[index],
    ),
  };
}
