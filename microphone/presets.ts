import { PLATONIC_FACES, type Point, TETRAHEDRON, truncatedIcosahedron } from "./arrangements.ts";
import type { Capsule, MicArray } from "./array.ts";

export const onSphere = (points: readonly Point[], radius: number, pattern: number): Capsule[] =>
  points.map((point) => ({ ...point, radius, pattern }));

/** Azimuth,elevation in channel order. */
function listed(text: string): Point[] {
  return text
    .trim()
    .split(/\s+/)
    .map((pair) => {
      const [azimuth, elevation] = pair.split(",").map(Number);
      return { azimuth, elevation };
    });
}

const EM32 = listed(`
  0,21 32,0 0,-21 328,0 0,58 45,35 69,0 45,-35
  0,-58 315,-35 291,0 315,35 91,69 90,32 90,-31 89,-69
  180,21 212,0 180,-21 148,0 180,58 225,35 249,0 225,-35
  180,-58 135,-35 111,0 135,35 269,69 270,32 270,-32 271,-69`);

const ZYLIA = listed(`
  0,90 0.18,48.14 120.09,48.14 -119.94,48.18 -82.17,19.42 -37.61,19.43 37.89,19.42 82.29,19.43
  157.88,19.43 -157.6,19.44 -142.11,-19.42 -97.71,-19.43 -22.12,-19.43 22.4,-19.44 97.83,-19.42 142.39,-19.43
  -179.82,-48.14 -59.91,-48.14 60.06,-48.18`);

function tetrahedral(name: string, radius: number, note: string): MicArray {
  return { name, capsules: onSphere(TETRAHEDRON, radius, 0.5), bodyRadius: 0, order: 1, crossoversHz: [], note };
}

function rigid(name: string, points: readonly Point[], radius: number, order: number, note: string): MicArray {
  return { name, capsules: onSphere(points, radius, 1), bodyRadius: radius, order, crossoversHz: [], note };
}

export const MIC_PRESETS: ReadonlyMap<string, MicArray> = new Map(
  Object.entries({
    tetra: tetrahedral("Tetrahedral microphone", 0.0147, "Cardioids at 14.7 mm, as in Schulze-Forster's thesis"),
    ambeo: tetrahedral("Sennheiser AMBEO VR", 0.014, "Its radius of 14 mm is second-hand; another source gives 10 mm"),
    tetramic: tetrahedral("Core Sound TetraMic", 0.02, "Its radius of 20 mm is second-hand, and may be a round guess"),
    h3vr: tetrahedral("Zoom H3-VR", 0.012, "Its radius of 12 mm is second-hand"),
    sps200: tetrahedral("Soundfield SPS200", 0.02, "Its radius of 20 mm is second-hand"),
    dodeca: {
      name: "Cotterell's dodecahedron",
      capsules: onSphere(PLATONIC_FACES.dodecahedron, 0.025, 0.5),
      bodyRadius: 0,
      order: 2,
      crossoversHz: [],
      note: "The thesis fixes no radius or pattern; cardioids at 25 mm are Periphon's choice",
    },
    em32: rigid(
      "Eigenmike em32",
      EM32,
      0.042,
      4,
      "Its radius of 42 mm and its directions are second-hand; two sources agree",
    ),
    zylia: rigid("Zylia ZM-1", ZYLIA, 0.049, 3, "Its radius of 49 mm is second-hand; one user measured 56 mm"),
    dual32: {
      name: "Chan's dual array",
      capsules: [0.062, 0.155].flatMap((radius) => onSphere(truncatedIcosahedron(), radius, 1)),
      bodyRadius: 0.062,
      order: 4,
      crossoversHz: [1100],
      note: "32 omnis on a rigid sphere of 62 mm, then 32 in the open at 155 mm",
    },
  }),
);
