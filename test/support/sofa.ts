import * as h5wasm from "h5wasm/node";
import { RADIANS } from "./signals.ts";

/** Writes a SOFA file. A variable is `{ shape, data, ...attributes }`. */
export async function writeSofa(path, variables, attributes = {}) {
  await h5wasm.ready;
  const file = new h5wasm.File(path, "w");
  for (const [name, value] of Object.entries({
    Conventions: "SOFA",
    SOFAConventions: "SimpleFreeFieldHRIR",
    ...attributes,
  })) {
    file.create_attribute(name, value);
  }
  for (const [name, variable] of Object.entries(variables)) {
    if (!variable) continue;
    const { shape, data, ...own } = variable;
    const dataset = file.create_dataset({ name, shape, data: Float64Array.from(data) });
    for (const [key, value] of Object.entries(own)) dataset.create_attribute(key, value);
  }
  file.close();
  return path;
}

export function ringGrid(step, elevations = [-60, -30, 0, 30, 60]) {
  return elevations.flatMap((elevation) => Array.from({ length: 360 / step }, (_, i) => [i * step, elevation]));
}

export const leftness = ([azimuth, elevation]) => Math.sin(azimuth * RADIANS) * Math.cos(elevation * RADIANS);

/** A head that is two cardioid-like ears: gain 1 ± 0.6 y, and `shape(ear, position)` as the response. */
export function simpleHead(positions, { rate = 48_000, taps = 96, shape = (_ear, _position) => ({ 20: 1 }) } = {}) {
  const data = positions.flatMap((position) =>
    [0, 1].flatMap((ear) => {
      const response = shape(ear, position);
      return Array.from(
        { length: taps },
        (_, tap) => (response[tap] ?? 0) * (1 + (ear === 0 ? 0.6 : -0.6) * leftness(position)),
      );
    }),
  );
  return {
    "Data.IR": { shape: [positions.length, 2, taps], data },
    "Data.SamplingRate": { shape: [1], data: [rate] },
    "Data.Delay": { shape: [1, 2], data: [0, 0] },
    SourcePosition: {
      shape: [positions.length, 3],
      data: positions.flatMap(([azimuth, elevation, radius = 1.5]) => [azimuth, elevation, radius]),
      Type: "spherical",
      Units: "degree, degree, metre",
    },
  };
}
