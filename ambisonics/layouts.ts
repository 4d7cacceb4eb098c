import { type Direction, toDirection, type Vector3 } from "./direction.ts";
import { gaussGrid } from "./grids.ts";

export interface Loudspeaker extends Direction {
  /** Its fraction of the sphere, where the layout is a quadrature. Equal if left out. */
  readonly weight?: number;
}

export const LAYOUT_NAMES = ["auto", "thesis", "cube", "dodeca"] as const;
export type LayoutName = (typeof LAYOUT_NAMES)[number];

/** A built-in layout, or a user's own. */
export type Layout = LayoutName | readonly Direction[];

export const MAX_LOUDSPEAKERS = 512;

/** Schulze-Forster 4.1.2: near a tetrahedron, on directions that his HRTF set has. It is not left-right symmetric. */
const THESIS: readonly Direction[] = [
  { azimuth: 45, elevation: 20 },
  { azimuth: 135, elevation: -25 },
  { azimuth: -135, elevation: 25 },
  { azimuth: -45, elevation: -20 },
];

const LONG = Math.sqrt((5 + Math.sqrt(5)) / 10);
const SHORT = Math.sqrt((5 - Math.sqrt(5)) / 10);

/** The faces of Cotterell's dodecahedron (6.18), in his order: FU, FD, BU, BD, LF, LB, RF, RB, UL, UR, DL, DR. */
export const DODECAHEDRON_FACES: readonly Vector3[] = [
  [LONG, 0, SHORT],
  [LONG, 0, -SHORT],
  [-LONG, 0, SHORT],
  [-LONG, 0, -SHORT],
  [SHORT, LONG, 0],
  [-SHORT, LONG, 0],
  [SHORT, -LONG, 0],
  [-SHORT, -LONG, 0],
  [0, SHORT, LONG],
  [0, -SHORT, LONG],
  [0, SHORT, -LONG],
  [0, -SHORT, -LONG],
];

/** The loudspeakers of a layout. `auto` is the one layout that depends on the order. */
export function loudspeakersOf(layout: Layout, order: number): readonly Loudspeaker[] {
  switch (layout) {
    case "auto":
      return gaussGrid(order);
    case "thesis":
      return THESIS;
    case "cube":
      return gaussGrid(1);
    case "dodeca":
      return DODECAHEDRON_FACES.map(toDirection);
    default:
      return layout;
  }
}
