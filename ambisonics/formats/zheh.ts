import { inverse, Matrix } from "ml-matrix";
import { channelMap } from "./conventions.ts";

/** Cotterell's ten-signal sets: `zheh` itself (7.1), and `fuma-b`, second-order FuMa followed by his extra signal B (7.3). */
export const TEN_SIGNAL_FORMATS = ["zheh", "fuma-b"] as const;
export type TenSignalFormat = (typeof TEN_SIGNAL_FORMATS)[number];

export const isTenSignal = (format: string | undefined): format is TenSignalFormat =>
  TEN_SIGNAL_FORMATS.some((name) => name === format);

export const TEN_SIGNALS: Readonly<Record<TenSignalFormat, readonly string[]>> = {
  zheh: ["Q0", "Qx", "Qy", "Qz", "Qxx", "Qxy", "Qyy", "Qxz", "Qyz", "Qzz"],
  "fuma-b": [..."WXYZRSTUVB"],
};

/** Cotterell (7.2) and (7.3): each of `fuma-b`'s signals from zheh-format's. */
const FROM_ZHEH: readonly Readonly<Record<string, number>>[] = [
  { Q0: 1 },
  { Qx: 1 },
  { Qy: 1 },
  { Qz: 1 },
  { Qzz: 3 / 2, Q0: -Math.SQRT1_2 },
  { Qxz: 1 },
  { Qyz: 1 },
  { Qxx: 1, Qyy: -1 },
  { Qxy: 1 },
  { Qxx: 1 },
];

/** From the stored signals to nine channels of ACN/SN3D, and B as the tenth. */
export function fromTenSignals(format: TenSignalFormat): number[][] {
  const toAmbix = Matrix.zeros(10, 10).set(9, 9, 1);
  for (const [column, { acn, gain }] of (channelMap("fuma", 9)?.routes ?? []).entries()) toAmbix.set(acn, column, gain);
  const fromZheh = new Matrix(FROM_ZHEH.map((gains) => TEN_SIGNALS.zheh.map((name) => gains[name] ?? 0)));
  return (format === "zheh" ? toAmbix.mmul(fromZheh) : toAmbix).to2DArray();
}

/**
 * The way back, (7.4). From nine channels alone, B is what the Helmholtz equation makes it: the three second derivatives
 * sum to the pressure, so x² = (1 − R) / 3 + U / 2.
 */
export function toTenSignals(format: TenSignalFormat, channels: 9 | 10): number[][] {
  const back = inverse(new Matrix(fromTenSignals(format)));
  const withB = Matrix.eye(10, 9).setRow(9, [1 / 3, 0, 0, 0, 0, 0, -1 / 3, 0, 1 / Math.sqrt(3)]);
  return (channels === 10 ? back : back.mmul(withB)).to2DArray();
}
