import { gainFromDb, logSpaced } from "../../core/numbers.ts";
import { modeStrengths } from "../../microphone/mode-strength.ts";
import { byOrder, curvesOf, type Plot, powerDb, type Report, upTo } from "../report.ts";
import type { Values } from "../tools.ts";

const strengthsAt = (order: number, kr: number, bodyFraction: number): number[] =>
  modeStrengths(order, kr, { radius: 1, pattern: 1, bodyRadius: bodyFraction }).map((strength) => strength.abs());

/** Chan's table 3.1: the kr up to which order `n` is `marginDb` weaker than the order below it. */
export function highestKr(n: number, bodyFraction: number, marginDb = 10): number {
  const holds = (kr: number): boolean => {
    const strengths = strengthsAt(n, kr, bodyFraction);
    return strengths[n] < gainFromDb(-marginDb) * strengths[n - 1];
  };
  let kr = 0;
  for (let stride = 0.1; stride > 1e-6; stride /= 10) while (holds(kr + stride)) kr += stride;
  return kr;
}

export function describeModes({ order, bodyShare: bodyFraction, margin }: Values<"array modes">): Report {
  const spheres = [
    ["open", "Open", 0],
    ["rigid", "Rigid", 1],
    ["intermediate", "Intermediate", bodyFraction],
  ] as const;
  const rows = logSpaced(0.1, 20, 400).map((kr) =>
    Object.assign(
      { kr },
      ...spheres.map(([key, , fraction]) => {
        const strengths = strengthsAt(order, kr, fraction);
        return byOrder(key, order, (n) => powerDb(strengths[n] ** 2));
      }),
    ),
  );
  const limits = upTo(9).map((below) => ({
    n: below + 1,
    ...Object.fromEntries(spheres.map(([key, , fraction]) => [key, highestKr(below + 1, fraction, margin)])),
  }));
  return {
    title: "Mode strengths",
    facts: {},
    tables: [
      {
        key: "limits",
        title: `The kr up to which order N is ${margin} dB under order N − 1`,
        columns: { n: "N", open: "Open", rigid: "Rigid", intermediate: "Intermediate" },
        rows: limits,
      },
      {
        key: "strengths",
        title: "Strengths",
        columns: Object.assign(
          { kr: "kr" },
          ...spheres.map(([key, name]) => byOrder(key, order, (n) => `${name}, order ${n} (dB)`)),
        ),
        rows,
        long: true,
      },
    ],
    plots: spheres.map(
      ([key, name, fraction]): Plot => ({
        kind: "lines",
        title: key === "intermediate" ? `${name}: body ${fraction} × radius` : `${name} sphere`,
        x: { label: "kr", range: [0.1, 20], log: true },
        y: { label: "|bₙ| (dB)", range: [-60, 5] },
        curves: curvesOf(
          { rows },
          "kr",
          byOrder(key, order, (n) => `Order ${n}`),
        ),
      }),
    ),
    warnings: [],
  };
}
