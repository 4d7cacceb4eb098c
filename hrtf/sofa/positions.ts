import { cross, dot, lengthOf, normalised, scaled, toVector, type Vector3 } from "../../ambisonics/direction.ts";
import { toDegrees } from "../../core/numbers.ts";
import type { SofaFile } from "./sofa-file.ts";
import { malformed, requireVariable, rowsOf } from "./variables.ts";

export interface SourcePlace {
  /** A unit vector in the listener's own axes. */
  readonly direction: Vector3;
  /** Metres; 0 where the file gives a direction alone. */
  readonly distance: number;
}

interface Point {
  readonly vector: Vector3;
  readonly directionOnly: boolean;
}

function impliedType(name: string, units: string): string {
  if (/^(deg|rad)/.test(units)) return "spherical";
  // The listener's coordinates are cartesian unless stated; a source's could be either.
  return units.startsWith("m") || name !== "SourcePosition" ? "cartesian" : "";
}

/** `ListenerUp` has no coordinate type of its own: it takes that of `typeFrom`. */
function pointsOf(file: SofaFile, name: string, count: number, typeFrom = name): (index: number) => Point {
  const rows = rowsOf(file, name, 3, count);
  const typed = requireVariable(file, typeFrom);
  const units = typed.attribute("Units").trim().toLowerCase();
  const type = typed.attribute("Type").trim().toLowerCase() || impliedType(name, units);
  if (type !== "cartesian" && type !== "spherical") {
    throw malformed(file, `${typeFrom} is of the type "${type}", not spherical or cartesian`);
  }
  const degrees = (angle: number): number => (units.startsWith("rad") ? toDegrees(angle) : angle);
  return (index) => {
    const [a, b, c] = rows(index);
    // Files with a spherical view often keep the cartesian default as their up, which would read as "front".
    const defaultUp = name === "ListenerUp" && a === 0 && b === 0 && c === 1;
    if (type === "cartesian" || defaultUp) return { vector: [a, b, c], directionOnly: false };
    const direction = toVector({ azimuth: degrees(a), elevation: degrees(b) });
    return { vector: scaled(direction, c || 1), directionOnly: c === 0 };
  };
}

/** Where each measurement's source is, as the listener sees it. The file may move or turn either of the two. */
export function readSourcePlaces(file: SofaFile, count: number): SourcePlace[] {
  const optional = (name: string, fallback: Vector3, typeFrom = name): ((index: number) => Point) =>
    file.variable(name) && file.variable(typeFrom)
      ? pointsOf(file, name, count, typeFrom)
      : () => ({ vector: fallback, directionOnly: false });
  const sources = pointsOf(file, "SourcePosition", count);
  const listeners = optional("ListenerPosition", [0, 0, 0]);
  const views = optional("ListenerView", [1, 0, 0]);
  const ups = optional("ListenerUp", [0, 0, 1], "ListenerView");

  return Array.from({ length: count }, (_, index) => {
    const source = sources(index);
    const listener = listeners(index);
    const origin: Vector3 = source.directionOnly || listener.directionOnly ? [0, 0, 0] : listener.vector;
    const offset: Vector3 = [source.vector[0] - origin[0], source.vector[1] - origin[1], source.vector[2] - origin[2]];
    const front = normalised(views(index).vector);
    const left = normalised(cross(ups(index).vector, front));
    if (!left.every(Number.isFinite)) {
      throw malformed(file, `ListenerView and ListenerUp give no orientation in measurement ${index + 1}`);
    }
    if (lengthOf(offset) === 0) throw malformed(file, `the source of measurement ${index + 1} is inside the head`);
    const direction = normalised([dot(offset, front), dot(offset, left), dot(offset, cross(front, left))]);
    return { direction, distance: source.directionOnly ? 0 : lengthOf(offset) };
  });
}
