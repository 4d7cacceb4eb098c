import * as z from "zod";
import { angleBetween, type Direction, toVector } from "../../ambisonics/direction.ts";
import { MAX_LOUDSPEAKERS } from "../../ambisonics/layouts.ts";
import { messageOf, UserError } from "../../core/user-error.ts";
import { readNumberTable } from "./number-table.ts";
import { readLines } from "./text-file.ts";

const COLUMNS = [
  ["azimuth", "az", "azi", "azim"],
  ["elevation", "el", "ele", "elev"],
];

const list = z.array(
  z.union([
    z.object({ azimuth: z.number(), elevation: z.number(), isimaginary: z.boolean().optional() }),
    z.tuple([z.number(), z.number()], z.number()).transform(([azimuth, elevation]) => ({ azimuth, elevation })),
  ]),
);
const wrapped = z.object({ loudspeakers: list }).transform(({ loudspeakers }) => loudspeakers);

/** A bare list, `{ loudspeakers }`, or the IEM plug-ins' `{ LoudspeakerLayout: { Loudspeakers } }`; keys in any case. */
const layoutJson = z.union([
  list,
  wrapped,
  z.object({ loudspeakerlayout: wrapped }).transform((file) => file.loudspeakerlayout),
]);

function parseJson(path: string, text: string): Direction[] {
  const remedy = 'Write it as [{"azimuth": 30, "elevation": 0}, ...]';
  let json: unknown;
  try {
    json = JSON.parse(text.toLowerCase());
  } catch (error) {
    throw new UserError(path, `it is not valid JSON (${messageOf(error)})`, remedy);
  }
  const parsed = layoutJson.safeParse(json);
  if (!parsed.success)
    throw new UserError(path, "it is not a list of loudspeakers with numbers for both angles", remedy);
  return parsed.data
    .filter((entry) => !("isimaginary" in entry && entry.isimaginary))
    .map(({ azimuth, elevation }) => ({ azimuth, elevation }));
}

export function parseLayout(path: string, lines: readonly string[]): Direction[] {
  const text = lines.join("\n");
  const directions = /^\s*[[{]/.test(text)
    ? parseJson(path, text)
    : readNumberTable(path, lines, { columns: COLUMNS, headerOptional: true }).map(({ values }) => ({
        azimuth: values[0],
        elevation: values[1],
      }));
  if (directions.length < 3 || directions.length > MAX_LOUDSPEAKERS) {
    throw new UserError(path, `it lists ${directions.length} loudspeakers`, `List 3 to ${MAX_LOUDSPEAKERS}`);
  }
  const vectors = directions.map(toVector);
  directions.forEach(({ azimuth, elevation }, index) => {
    if (Math.abs(elevation) > 90 || Math.abs(azimuth) > 360) {
      const problem = `loudspeaker ${index + 1} is at azimuth ${azimuth}°, elevation ${elevation}°`;
      throw new UserError(path, problem, "Give azimuth within ±360° and elevation within ±90°");
    }
    const twin = vectors.findIndex((vector) => angleBetween(vector, vectors[index]) < 0.1);
    if (twin < index) throw new UserError(path, `loudspeakers ${twin + 1} and ${index + 1} coincide`, "Remove one");
  });
  return directions;
}

/** Reads loudspeaker directions from CSV (`azimuth,elevation`, in degrees) or JSON. */
export async function readLayout(path: string): Promise<Direction[]> {
  return parseLayout(path, await readLines(path));
}
