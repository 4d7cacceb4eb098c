import { Complex } from "complex.js";
import { dot, toDirection, toVector } from "../../ambisonics/direction.ts";
import { legendreSeries, orderOfChannel, planeWaveGains } from "../../ambisonics/harmonics.ts";
import { wavenumberOf } from "../../microphone/array.ts";
import { modeStrengths, ordersFor } from "../../microphone/mode-strength.ts";
import { weightedSum } from "../microphone/model.ts";
import { type Plot, type Report, type Step, upTo } from "../report.ts";
import type { Values } from "../tools.ts";
import { ERROR_COLUMNS } from "./errors.ts";
import { errorsAt, recordedCoefficients, type Sphere, sphereTitle } from "./recording.ts";

/** Even, so that no point is at the centre, which has no direction. */
const PIXELS = 80;

const FIELDS = { original: "True", truncated: "Truncated", scattered: "Scattered", reconstructed: "Reconstructed" };

/** The real part of the pressure in the horizontal plane, seen from above with the front at the top (Chan 4.7). */
export async function describeField(sphere: Sphere, values: Values<"array field">, step: Step): Promise<Report> {
  const { region, frequency, speed } = values;
  const { order, bodyRadius } = sphere;
  const k = wavenumberOf(frequency, speed);
  const source = toVector(values);
  const recorded = recordedCoefficients(sphere, k, values);
  const scattering = Math.max(order, ordersFor(k * bodyRadius));

  const pointAt = (x: number, y: number) => {
    const radius = Math.hypot(x, y);
    const along = dot(source, [x, y, 0]);
    const [open, withBody] = [0, Math.min(bodyRadius, radius)].map((body) =>
      modeStrengths(scattering, k, { radius, pattern: 1, bodyRadius: body }).map((strength, n) =>
        strength.mul(2 * n + 1),
      ),
    );
    const legendre = legendreSeries(scattering, along / radius);
    const original = new Complex({ abs: 1, arg: k * along }).re;
    return {
      x,
      y,
      original,
      truncated: weightedSum(open.slice(0, order + 1), legendre).re,
      scattered:
        radius < bodyRadius ? null : original + weightedSum(withBody, legendre).re - weightedSum(open, legendre).re,
      reconstructed: weightedSum(
        recorded.map((value, acn) => value.mul(open[orderOfChannel(acn)])),
        planeWaveGains(order, toDirection([x, y, 0])),
      ).re,
    };
  };
  const places = upTo(PIXELS - 1).map((index) => region * (1 - (2 * index + 1) / PIXELS));
  const grid: Record<string, number | null>[][] = [];
  for (const x of places) {
    grid.push(places.map((y) => pointAt(x, y)));
    await step(grid.length / PIXELS);
  }
  const coarse = (2 * region) / PIXELS > speed / frequency / 3;
  return {
    title: `${sphereTitle(sphere)}, ${frequency} Hz`,
    facts: {},
    tables: [
      {
        key: "errors",
        title: "Errors by radius",
        columns: { radius: "Radius (m)", ...ERROR_COLUMNS },
        rows: errorsAt(
          sphere,
          k,
          values,
          [0.1, 0.25, 0.5, 1].map((fraction) => fraction * region),
        ),
      },
      {
        key: "field",
        title: "Pressure",
        columns: { x: "Front (m)", y: "Left (m)", ...FIELDS },
        rows: grid.flat(),
        long: true,
      },
    ],
    plots: Object.entries(FIELDS).map(
      ([key, name]): Plot => ({
        kind: "picture",
        title: `${name} field`,
        x: { label: "To the left (m)", range: [region, -region] },
        y: { label: "To the front (m)", range: [-region, region] },
        scale: { label: "Pressure, real part", range: [-1.5, 1.5] },
        values: grid.map((row) => row.map((point) => point[key])),
      }),
    ),
    warnings: coarse ? ["The pictures have fewer than three points to a wavelength. Choose a smaller region"] : [],
  };
}
