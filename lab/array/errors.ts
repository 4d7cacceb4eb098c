import { logSpaced } from "../../core/numbers.ts";
import { wavenumberOf } from "../../microphone/array.ts";
import { type Axis, curvesOf, frequencyAxis, type Plot, type Report, type Step } from "../report.ts";
import type { Values } from "../tools.ts";
import { errorsAt, type Sphere, sphereTitle, worstErrorsAt } from "./recording.ts";

const KINDS = { truncation: "Truncation", recording: "Recording", aliasing: "Aliasing" };

export const ERROR_COLUMNS = { truncation: "Truncation (%)", recording: "Recording (%)", aliasing: "Aliasing (%)" };
export const ERROR_AXIS: Axis = { label: "Error (%)", range: [0.001, 1000], log: true };

export async function describeErrors(sphere: Sphere, values: Values<"array errors">, step: Step): Promise<Report> {
  const { region, speed, frequencies } = values;
  const radii = [0.1, 0.25, 0.5, 1].map((fraction) => fraction * region);
  const [low, high] = [Math.min(100, ...frequencies), Math.max(4000, ...frequencies)];
  const fine: Record<string, number>[] = [];
  for (const hz of logSpaced(low, high, 150)) {
    fine.push(...errorsAt(sphere, wavenumberOf(hz, speed), values, radii).map((errors) => ({ hz, ...errors })));
    await step(fine.length / 600);
  }
  const worst = frequencies.map((hz) => ({ hz, ...worstErrorsAt(sphere, wavenumberOf(hz, speed), values, region) }));
  const byRadius = radii.map((radius) => fine.filter((row) => row.radius === radius));
  return {
    title: sphereTitle(sphere),
    facts: {},
    tables: [
      {
        key: "worst",
        title: `The largest errors within ${region} m`,
        columns: { hz: "Hz", ...ERROR_COLUMNS },
        rows: worst,
      },
      {
        key: "errors",
        title: "By frequency and radius",
        columns: { hz: "Hz", radius: "Radius (m)", ...ERROR_COLUMNS },
        rows: fine,
        long: true,
      },
    ],
    plots: Object.entries(KINDS).map(
      ([key, name]): Plot => ({
        kind: "lines",
        title: `${name} error`,
        x: frequencyAxis(low, high),
        y: ERROR_AXIS,
        curves: byRadius.flatMap((rows) =>
          curvesOf({ rows }, "hz", { [key]: `At ${Number(rows[0].radius.toPrecision(3))} m` }),
        ),
      }),
    ),
    warnings: [],
  };
}
