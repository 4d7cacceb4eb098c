import { logSpaced, toDegrees } from "../../core/numbers.ts";
import { UserError } from "../../core/user-error.ts";
import { wavenumberOf } from "../../microphone/array.ts";
import {
  curvesOf,
  frequencyAxis,
  type Plot,
  powerDb,
  type Report,
  type Step,
  type Table,
  THIRD_OCTAVES,
  upTo,
} from "../report.ts";
import type { Values } from "../tools.ts";
import type { MicModel } from "./model.ts";

function checkCurves(what: string, values: readonly number[]): void {
  if (values.length > 8) throw new UserError(what, `${values.length} curves do not fit in one plot`, "Give 8 at most");
}

export async function polarPatterns(
  model: MicModel,
  { channel, frequencies, speed }: Values<"mic polar">,
  step: Step,
): Promise<Report> {
  checkCurves("Frequencies", frequencies);
  const name = model.channelName(channel);
  const responses = frequencies.map((hz) => model.responseAt(hz, wavenumberOf(hz, speed)));
  const names = Object.fromEntries(frequencies.map((hz) => [`db${hz}`, `${hz} Hz`]));
  const columns = {
    azimuth: "Azimuth (°)",
    ...Object.fromEntries(frequencies.map((hz) => [`db${hz}`, `${hz} Hz (dB)`])),
  };
  const rows = upTo(360).map((azimuth) => ({
    azimuth,
    ...Object.fromEntries(
      frequencies.map((hz, index) => [
        `db${hz}`,
        powerDb(responses[index]({ azimuth, elevation: 0 })[channel].abs() ** 2),
      ]),
    ),
  }));
  const plots: Plot[] = [
    { kind: "polar", title: `${name} in the horizontal plane`, curves: curvesOf({ rows }, "azimuth", names) },
  ];
  for (const [index, response] of responses.entries()) {
    const gains = upTo(24).map((row) =>
      upTo(48).map((column) => response({ azimuth: 7.5 * column, elevation: 90 - 7.5 * row })[channel]),
    );
    plots.push({
      kind: "balloon",
      title: `${name} at ${frequencies[index]} Hz`,
      gains: gains.map((row) => row.map((gain) => gain.abs() * (gain.re < 0 ? -1 : 1))),
    });
    await step((index + 1) / responses.length);
  }
  const tables = [
    {
      key: "pattern",
      title: `${name} in the horizontal plane`,
      columns,
      rows: rows.filter(({ azimuth }) => azimuth % 15 === 0),
    },
    { key: "fine", title: "Every degree", columns, rows, long: true },
  ];
  return { title: model.title, facts: {}, tables, plots, warnings: [] };
}

export async function frequencyResponses(
  model: MicModel,
  { azimuths, elevation, channel, speed }: Values<"mic response">,
  step: Step,
): Promise<Report> {
  checkCurves("Azimuths", azimuths);
  const name = model.channelName(channel);
  const rowsAt = (hz: number) => {
    const response = model.responseAt(hz, wavenumberOf(hz, speed));
    return azimuths.map((azimuth) => {
      const field = response({ azimuth, elevation });
      const [omniDb, channelDb] = [0, channel].map((acn) => powerDb(field[acn].abs() ** 2));
      return { azimuth, hz, omniDb, channelDb, phase: toDegrees(field[channel].mul(field[0].conjugate()).arg()) };
    });
  };
  const frequencies = logSpaced(50, 20_000, 300);
  const fine: ReturnType<typeof rowsAt>[] = [];
  for (const [index, hz] of frequencies.entries()) {
    fine.push(rowsAt(hz));
    await step(index / frequencies.length);
  }
  const byAngle = azimuths.map((_, angle) => fine.map((rows) => rows[angle]));
  const summary = byAngle.map((rows, angle) => {
    const dip = rows.findIndex(({ omniDb }, i) => i > 0 && omniDb < rows[0].omniDb - 3 && omniDb < rows[i + 1]?.omniDb);
    const closer = dip < 0 ? [] : logSpaced(rows[dip - 1].hz, rows[dip + 1].hz, 81).map((hz) => rowsAt(hz)[angle]);
    const [{ azimuth, omniDb, channelDb }] = rows;
    return { azimuth, omniDb, channelDb, dipHz: closer.sort((a, b) => a.omniDb - b.omniDb)[0]?.hz ?? null };
  });

  const columns = {
    azimuth: "Azimuth (°)",
    hz: "Hz",
    omniDb: "W (dB)",
    channelDb: `${name} (dB)`,
    phase: `${name} against W (°)`,
  };
  const tables: Table[] = [
    {
      key: "summary",
      title: "At 50 Hz, and W's first dip",
      columns: { azimuth: "Azimuth (°)", omniDb: "W (dB)", channelDb: `${name} (dB)`, dipHz: "Dip (Hz)" },
      rows: summary,
    },
    {
      key: "octaves",
      title: "By octave",
      columns,
      rows: THIRD_OCTAVES.filter((_, i) => i % 3 === 1)
        .flatMap(rowsAt)
        .sort((a, b) => a.azimuth - b.azimuth),
    },
    { key: "fine", title: "Narrow band", columns, rows: byAngle.flat(), long: true },
  ];
  const plot = (title: string, key: string, label: string, range: [number, number]): Plot => ({
    kind: "lines",
    title,
    x: frequencyAxis(50, 20_000),
    y: { label, range },
    curves: byAngle.flatMap((rows) => curvesOf({ rows }, "hz", { [key]: `From ${rows[0].azimuth}°` })),
  });
  const plots = [
    plot("W", "omniDb", "Level (dB)", [-30, 15]),
    plot(name, "channelDb", "Level (dB)", [-30, 15]),
    plot(`Phase of ${name} against W`, "phase", "Phase (°)", [-180, 180]),
  ];
  // The thesis's matrix is plain sums and differences, which is louder than SN3D by these amounts.
  const [{ omniDb, channelDb }] = summary;
  const isThesis = model.array.capsules.length === 4 && model.compensation === "none" && channel === 3;
  const facts: Report["facts"] = isThesis
    ? {
        plainOmniDb: ["W as a plain sum (dB)", omniDb + powerDb(4)],
        plainFigureDb: ["X as a plain difference (dB)", channelDb + powerDb(4 / 3)],
      }
    : {};
  return { title: model.title, facts, tables, plots, warnings: [] };
}
