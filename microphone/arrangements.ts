import { type Direction, normalised, toDirection, type Vector3 } from "../ambisonics/direction.ts";
import { gaussLegendre } from "../ambisonics/grids.ts";
import { legendre } from "../ambisonics/harmonics.ts";
import { DODECAHEDRON_FACES } from "../ambisonics/layouts.ts";
import { clamp, toDegrees } from "../core/numbers.ts";

export interface Point extends Direction {
  /** Equal if left out. */
  readonly weight?: number;
  readonly name?: string;
}

const pointsOf = (vectors: readonly Vector3[]): Point[] => vectors.map((vector) => toDirection(normalised(vector)));

/** The corner that three letters name, one each of L or R, F or B, and U or D, in any order; null for other letters. */
export function cornerNamed(name: string): Point | null {
  const letters = name.toUpperCase();
  const sign = (positive: string, negative: string): number =>
    Number(letters.includes(positive)) - Number(letters.includes(negative));
  const vector: Vector3 = [sign("F", "B"), sign("L", "R"), sign("U", "D")];
  return letters.length === 3 && !vector.includes(0) ? { ...toDirection(vector), name: letters } : null;
}

export const TETRAHEDRON: readonly Point[] = ["LFU", "RFD", "LBD", "RBU"].flatMap((name) => cornerNamed(name) ?? []);

const CORNERS = [1, -1].flatMap((x) => [1, -1].flatMap((y) => [1, -1].map((z): Vector3 => [x, y, z])));
const GOLDEN = (1 + Math.sqrt(5)) / 2;

/** The corners of the dodecahedron whose faces are Cotterell's. */
const DODECAHEDRON_CORNERS: Vector3[] = [
  ...CORNERS,
  ...CORNERS.filter(([x]) => x > 0).flatMap(([, a, b]): Vector3[] => [
    [a * GOLDEN, b / GOLDEN, 0],
    [0, a * GOLDEN, b / GOLDEN],
    [b / GOLDEN, 0, a * GOLDEN],
  ]),
];

const FACE_NAMES = "FU FD BU BD LF LB RF RB UL UR DL DR".split(" ");

/** A capsule on each face of a Platonic solid, as the microphones are named. */
export const PLATONIC_FACES = {
  tetrahedron: TETRAHEDRON,
  cube: pointsOf([
    [1, 0, 0],
    [-1, 0, 0],
    [0, 1, 0],
    [0, -1, 0],
    [0, 0, 1],
    [0, 0, -1],
  ]),
  octahedron: pointsOf(CORNERS),
  dodecahedron: pointsOf(DODECAHEDRON_FACES).map((point, index) => ({ ...point, name: FACE_NAMES[index] })),
  icosahedron: pointsOf(DODECAHEDRON_CORNERS),
} as const;

/** Of a pentagon and a hexagon. `exact` integrates up to degree 9; `paper` is Chan's (3.17) and (3.18). */
export const TRUNCATED_ICOSAHEDRON_WEIGHTS = { exact: [25, 27], paper: [0.3791, 0.4008], equal: [1, 1] } as const;

/** The 32 faces of a truncated icosahedron, pentagons first, with a two-fold axis up. */
export function truncatedIcosahedron(weights: keyof typeof TRUNCATED_ICOSAHEDRON_WEIGHTS = "exact"): Point[] {
  const faces = [pointsOf(DODECAHEDRON_FACES), PLATONIC_FACES.icosahedron];
  return faces.flatMap((points, kind) =>
    points.map((point) => ({ ...point, weight: TRUNCATED_ICOSAHEDRON_WEIGHTS[weights][kind] })),
  );
}

/** Gauss-Lobatto's `count` nodes: both ends, and the extremes of P_(count−1) between them. */
function gaussLobatto(count: number): { node: number; weight: number }[] {
  const n = count - 1;
  return Array.from({ length: count }, (_, index) => {
    let node = Math.cos((Math.PI * index) / n);
    for (let step = 0; step < 60; step++)
      node -= (node * legendre(n, node) - legendre(n - 1, node)) / (count * legendre(n, node));
    return { node, weight: 2 / (n * count * legendre(n, node) ** 2) };
  });
}

/** Chan's rings (3.5.1) for the orders up to `order`. With `guard`, each ring has one more point, and the next order does not alias. */
export function gaussRings(order: number, { poles, guard }: { poles: boolean; guard: boolean }): Point[] {
  const perRing = 2 * order + (guard ? 2 : 1);
  return (poles ? gaussLobatto(order + 2) : gaussLegendre(order + 1)).flatMap(({ node, weight }) => {
    const count = Math.abs(node) > 1 - 1e-12 ? 1 : perRing;
    const elevation = toDegrees(Math.asin(clamp(node, -1, 1)));
    return Array.from({ length: count }, (_, index) => ({
      azimuth: (360 * index) / count - (index > count / 2 ? 360 : 0),
      elevation,
      weight: weight / count,
    }));
  });
}
