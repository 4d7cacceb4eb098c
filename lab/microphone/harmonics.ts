import { orderOfChannel } from "../../ambisonics/harmonics.ts";
import { aToBMatrix, leakageOf, rowsOfOrder } from "../../microphone/a-to-b.ts";
import { shellsOf, wavenumberOf } from "../../microphone/array.ts";
import { modeStrengths, ordersFor } from "../../microphone/mode-strength.ts";
import { byOrder, curvesOf, frequencyAxis, powerDb, type Report, sumOf, THIRD_OCTAVES, upTo } from "../report.ts";
import type { MicModel } from "./model.ts";

const HIGHEST_LISTED = 10;

/** Cotterell 6.3, for the innermost shell, which serves the treble. A filter scales wanted and unwanted alike. */
export function unwantedHarmonics(model: MicModel): Report {
  const { array } = model;
  const [shell] = shellsOf(array).slice(-1);
  const matrix = aToBMatrix(array, shell, array.order);
  // Against the channel's own harmonic, whose power is 1 / (2n + 1).
  const fractions = matrix.map((row, acn) =>
    Array.from(leakageOf(array, [row], HIGHEST_LISTED), (power) => power * (2 * orderOfChannel(acn) + 1)),
  );
  const channels = fractions.map((byOthers, acn) => {
    const unwanted = upTo(HIGHEST_LISTED).filter((n) => n !== orderOfChannel(acn) && byOthers[n] > 1e-9);
    return {
      channel: model.channelName(acn),
      order: orderOfChannel(acn),
      first: unwanted[0] ?? null,
      unwanted: unwanted.join(" "),
    };
  });

  const highest = ordersFor(wavenumberOf(20_000) * shell.radius);
  const leakages = upTo(array.order).map((n) => leakageOf(array, rowsOfOrder(matrix, n), highest));
  const rows = THIRD_OCTAVES.filter((hz) => hz >= 200).map((hz) => {
    const strengths = modeStrengths(highest, wavenumberOf(hz), { ...shell, bodyRadius: array.bodyRadius });
    const power = (n: number, other: number): number =>
      leakages[n][other] > 1e-12 ? (2 * other + 1) * strengths[other].abs() ** 2 * leakages[n][other] : 0;
    return {
      hz,
      ...byOrder("db", array.order, (n) =>
        powerDb(sumOf(upTo(highest), (other) => (other === n ? 0 : power(n, other))) / power(n, n)),
      ),
    };
  });
  return {
    title: array.name,
    facts: {},
    tables: [
      {
        key: "channels",
        title: `Unwanted orders, up to ${HIGHEST_LISTED}`,
        columns: { channel: "Channel", order: "Order", first: "First", unwanted: "All" },
        rows: channels,
      },
      {
        key: "levels",
        title: "Unwanted against wanted, in a diffuse field",
        columns: { hz: "Hz", ...byOrder("db", array.order, (n) => `Order ${n} (dB)`) },
        rows,
      },
    ],
    plots: [
      {
        kind: "picture",
        title: "What the matrix takes in",
        x: { label: "Order of the field", range: [-0.5, HIGHEST_LISTED + 0.5] },
        y: { label: "Channel (ACN)", range: [matrix.length - 0.5, -0.5] },
        scale: { label: "Against its own (dB)", range: [-20, 10] },
        values: fractions.map((row) => row.map(powerDb)),
      },
      {
        kind: "lines",
        title: "Unwanted against wanted",
        x: frequencyAxis(200, 20_000),
        y: { label: "Level in a diffuse field (dB)", range: [-80, 20] },
        curves: curvesOf(
          { rows },
          "hz",
          byOrder("db", array.order, (n) => `Order ${n}`),
        ),
      },
    ],
    warnings: [],
  };
}
