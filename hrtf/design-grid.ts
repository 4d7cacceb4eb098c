import { dot, type Vector3 } from "../ambisonics/direction.ts";
import { evenPoints, nearestFinder } from "../ambisonics/grids.ts";
import { toRadians } from "../core/numbers.ts";

export interface GridPoint {
  readonly direction: Vector3;
  /** Its weight in the fit. All the weights sum to 1. */
  readonly weight: number;
  /** The index of the measurement that stands for it. */
  readonly measurement: number;
}

/** A measurement speaks for the sphere this far around it. */
const REACH_COSINE = Math.cos(toRadians(12));

/**
 * The weight of unmeasured area, against measured. With none, a fit's gain runs wild wherever nothing holds it; with
 * much more, borrowed responses would spoil the measured ones.
 */
const GAP_WEIGHT = 0.04;

const AREA_PROBE_PAIRS = 25_000;
const GAP_POINT_PAIRS = 400;

/**
 * The directions that decoders are fitted on. Each measured one is weighted by the area nearest to it, so that a
 * crowded region does not outvote a thin one. Gaps are filled with lightly weighted copies of the nearest measurement.
 */
export function designGrid(directions: readonly Vector3[]): GridPoint[] {
  const nearest = nearestFinder(directions);
  const areas = new Float64Array(directions.length);
  for (const probe of evenPoints(AREA_PROBE_PAIRS)) {
    const index = nearest(probe);
    if (dot(probe, directions[index]) >= REACH_COSINE) areas[index] += 0.5 / AREA_PROBE_PAIRS;
  }
  const measured = directions.map((direction, index) => ({ direction, weight: areas[index], measurement: index }));
  const borrowed = evenPoints(GAP_POINT_PAIRS)
    .map((direction) => ({ direction, weight: (0.5 * GAP_WEIGHT) / GAP_POINT_PAIRS, measurement: nearest(direction) }))
    .filter(({ direction, measurement }) => dot(direction, directions[measurement]) < REACH_COSINE);
  const points = [...measured.filter(({ weight }) => weight > 0), ...borrowed];
  const total = points.reduce((sum, { weight }) => sum + weight, 0);
  return points.map((point) => ({ ...point, weight: point.weight / total }));
}
