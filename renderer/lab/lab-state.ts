import { create } from "zustand";
import type { Value } from "../../lab/parameters.ts";
import type { Report } from "../../lab/report.ts";
import type { ToolName } from "../../lab/tools.ts";
import { ask } from "../state/session.ts";

export type Values = Readonly<Record<string, Value | undefined>>;

interface LabState {
  readonly tool: ToolName;
  readonly values: Partial<Record<ToolName, Values>>;
  readonly reports: Partial<Record<ToolName, Report>>;
}

/** Schulze-Forster's distances. */
const DISTANCES = { sourceDistance: 1, micDistance: 0.1 };

/** It outlives the view, so that a result is still there after a visit to another tab. */
export const useLab = create<LabState>(() => ({
  tool: "absorption",
  values: { absorption: DISTANCES, "predict-absorption": DISTANCES },
  reports: {},
}));

export function setValue(tool: ToolName, key: string, value: Value | undefined): void {
  useLab.setState(({ values }) => ({ values: { ...values, [tool]: { ...values[tool], [key]: value } } }));
}

/** Resolves with whether it gave a result. A refusal is shown as a notice, and takes the old result away. */
export async function runTool(tool: ToolName, values: Values = useLab.getState().values[tool] ?? {}): Promise<boolean> {
  // A file to write comes from a chooser, which has already asked before replacing one.
  const report = await ask({ type: "runTool", tool, values, replace: true }).catch(() => null);
  useLab.setState(({ reports }) => ({ reports: { ...reports, [tool]: report ?? undefined } }));
  return report !== null;
}
