import { Complex } from "complex.js";
import { UserError } from "../../core/user-error.ts";
import { wavenumberOf } from "../../microphone/array.ts";
import { type Curve, curvesOf, frequencyAxis, type Plot, type Table } from "../report.ts";
import type { Values } from "../tools.ts";

export type Geometry = Pick<Values<"absorption">, "sourceDistance" | "micDistance" | "form" | "speed">;

export function checkGeometry({ sourceDistance, micDistance }: Geometry): void {
  if (sourceDistance - micDistance < 0.05)
    throw new UserError(
      "Distances",
      `the loudspeaker (${sourceDistance} m) is not behind the microphone (${micDistance} m)`,
      "Measure both from the sample, in metres",
    );
}

/**
 * Splits the field before the sample into what arrives and what returns, so that returning / arriving is the
 * reflection factor (Schulze-Forster 4.2). `velocity` is X over what X / W was in free field.
 */
export function splitWaves(
  pressure: Complex,
  velocity: Complex,
  hz: number,
  { sourceDistance, micDistance, form, speed }: Geometry,
) {
  const k = wavenumberOf(hz, speed);
  const [direct, mirrored] = [sourceDistance - micDistance, sourceDistance + micDistance];
  const curvature = form === "plane-wave" ? Complex.ONE : new Complex(1, -1 / (k * mirrored)).div(1, -1 / (k * direct));
  return {
    arriving: pressure.mul(curvature).add(velocity),
    returning: pressure.sub(velocity).mul(new Complex({ abs: mirrored / direct, arg: 2 * k * micDistance })),
  };
}

export const SURFACE_COLUMNS = {
  hz: "Hz",
  alpha: "α",
  reflection: "|R|",
  reflectionRe: "Re R",
  reflectionIm: "Im R",
  impedanceRe: "Re Z/ρc",
  impedanceIm: "Im Z/ρc",
};

/** A row of those columns. `power` is |R|², which in a band is not that of the mean R. */
export function surfaceRow(hz: number, reflection: Complex, power = reflection.abs() ** 2) {
  const impedance = Complex.ONE.add(reflection).div(Complex.ONE.sub(reflection));
  return {
    hz,
    alpha: 1 - power,
    reflection: Math.sqrt(power),
    reflectionRe: reflection.re,
    reflectionIm: reflection.im,
    impedanceRe: impedance.re,
    impedanceIm: impedance.im,
  };
}

export function surfacePlots(narrow: Table, marks: readonly Curve[] = []): Plot[] {
  const x = frequencyAxis(50, 20_000);
  const lines = (title: string, label: string, range: [number, number], names: Record<string, string>) =>
    ({ kind: "lines", title, x, y: { label, range }, curves: curvesOf(narrow, "hz", names) }) as const;
  const alpha = lines("Absorption coefficient", "α", [-0.2, 1], { alpha: "Narrow band" });
  return [
    { ...alpha, curves: [...alpha.curves, ...marks] },
    lines("Reflection factor", "R", [-1, 1.2], {
      reflection: "Magnitude",
      reflectionRe: "Real",
      reflectionIm: "Imaginary",
    }),
    lines("Surface impedance", "Z / ρc", [-10, 10], { impedanceRe: "Real", impedanceIm: "Imaginary" }),
  ];
}
