import { logSpaced } from "../../core/numbers.ts";
import { UserError } from "../../core/user-error.ts";
import { gaussRings, truncatedIcosahedron } from "../../microphone/arrangements.ts";
import { type MicArray, wavenumberOf } from "../../microphone/array.ts";
import { onSphere } from "../../microphone/presets.ts";
import { curvesOf, frequencyAxis, type Plot, type Report, type Step } from "../report.ts";
import type { Values } from "../tools.ts";
import { ERROR_AXIS } from "./errors.ts";
import { highestKr } from "./modes.ts";
import { type Sphere, worstErrorsAt } from "./recording.ts";

/** Chan's test wave. */
const SOURCE = { azimuth: 60, elevation: 0 };

/** His 0.002π. */
const MISPLACEMENT_DEGREES = 0.36;

/**
 * Chan 4.4 and 4.5. The inner, rigid shell is as large as aliasing at the top of the band allows. It serves down to where its
 * recording error passes the tolerance, and an open shell, as large as that crossover allows, serves below.
 */
export async function designArray(
  values: Values<"array design">,
  step: Step,
): Promise<{ array: MicArray; report: Report }> {
  const { order, low, high, region, speed, tolerance } = values;
  if (low >= high) throw new UserError("Band", `${low} Hz is not below ${high} Hz`, "Give the lower end first");
  if (values.crossover !== undefined && (values.crossover <= low || values.crossover >= high))
    throw new UserError(
      "Crossover",
      `${values.crossover} Hz is outside the band`,
      `Put it between ${low} and ${high} Hz`,
    );
  const points = order === 4 ? truncatedIcosahedron() : gaussRings(order, { poles: false, guard: true });
  // A perfect array has no recording error. His comes from his rounded weights, and that of the rings from misplacement.
  const flaws =
    order === 4
      ? { points: truncatedIcosahedron("paper"), misplacement: 0 }
      : { points, misplacement: MISPLACEMENT_DEGREES };
  const bodyRadius = highestKr(order + 2, 1) / wavenumberOf(high, speed);
  const inner: Sphere = { name: "Inner", ...flaws, order, seed: 1, pattern: 1, radius: bodyRadius, bodyRadius };
  const errorsOf = (sphere: Sphere, hz: number) => worstErrorsAt(sphere, wavenumberOf(hz, speed), SOURCE, region);

  // Down from the top, in steps of two significant figures.
  const below = (hz: number): number => {
    const stride = 10 ** (Math.floor(Math.log10(hz - 0.5)) - 1);
    return stride * Math.ceil(hz / stride - 1);
  };
  let reached = high;
  while (reached > low && errorsOf(inner, below(reached)).recording <= tolerance) reached = below(reached);
  const crossover = values.crossover ?? (reached > low ? reached : null);
  // An open sphere is deaf to order 0 at kr = π.
  const outer =
    crossover === null
      ? null
      : {
          ...inner,
          name: "Outer",
          radius: Math.min(Math.PI, highestKr(order + 2, 0)) / wavenumberOf(crossover, speed),
        };
  if (outer && outer.radius < 1.25 * bodyRadius)
    throw new UserError(
      "Design",
      `with a crossover at ${crossover} Hz, the outer shell is hardly larger than the inner`,
      "Choose a lower crossover, a higher tolerance or a lower order",
    );
  if ((outer ?? inner).radius > 2)
    throw new UserError("Design", "its radius is over 2 m", "Choose a higher band or crossover");

  const shells = outer ? [inner, outer] : [inner];
  const rows = [];
  for (const hz of logSpaced(low, high, 60)) {
    const serving = outer && hz < Number(crossover) ? outer : inner;
    rows.push({ hz, shell: serving.name, ...errorsOf(serving, hz) });
    await step(rows.length / 60);
  }
  const worst = Math.max(...rows.map(({ recording }) => recording));
  const array: MicArray = {
    name: `Order ${order} array for ${low} to ${high} Hz`,
    capsules: shells.flatMap(({ radius }) => onSphere(points, radius, 1)),
    bodyRadius,
    order,
    crossoversHz: crossover === null ? [] : [crossover],
  };
  const plot: Plot = {
    kind: "lines",
    title: `The largest errors within ${region} m`,
    x: frequencyAxis(low, high),
    y: ERROR_AXIS,
    curves: curvesOf({ rows }, "hz", { recording: "Recording", aliasing: "Aliasing" }),
  };
  const report: Report = {
    title: array.name,
    facts: {
      arrangement: ["Arrangement", order === 4 ? "truncated icosahedron" : "Gauss rings with guard"],
      capsules: ["Capsules", array.capsules.length],
      innerRadius: ["Inner radius, rigid (m)", bodyRadius],
      crossoverHz: ["Crossover (Hz)", crossover],
      outerRadius: ["Outer radius, open (m)", outer?.radius ?? null],
    },
    tables: [
      {
        key: "errors",
        title: plot.title,
        columns: { hz: "Hz", shell: "Shell", recording: "Recording (%)", aliasing: "Aliasing (%)" },
        rows: rows.filter((_, i) => i % 6 === 0 || i === 59),
      },
    ],
    plots: [plot],
    warnings:
      worst > 1.1 * tolerance
        ? [`The recording error reaches ${worst.toFixed(0)} % in the band. Narrow the band or the region`]
        : [],
  };
  return { array, report };
}
