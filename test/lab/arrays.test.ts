import { expect, test } from "vitest";
import { loadMicrophone, reportJson, runTool } from "../../index.ts";
import { scratch } from "../support/files.ts";

const result = async (tool, values = {}) => reportJson(await runTool(tool, values));

test("Chan's table 3.1", async () => {
  const { limits } = await result("array modes");
  const open = [0.89, 1.47, 2.05, 2.63, 3.21, 3.78, 4.36, 4.94, 5.51, 6.09];
  const rigid = [0.55, 1.22, 1.91, 2.59, 3.25, 3.87, 4.46, 5.03, 5.59, 6.16];
  for (const [index, row] of limits.entries())
    expect(Math.max(Math.abs(row.open - open[index]), Math.abs(row.rigid - rigid[index]))).toBeLessThan(0.0105);
  expect(limits).toHaveLength(10);
});

test("his table 3.3, and rings that are exact", async () => {
  for (const { order, ...counts } of (await result("array points")).counts) {
    const n = order + 1;
    expect(Object.values(counts)).toEqual([2 * n * n - n, 2 * n * n, 2 * n * n - 3 * n + 3, 2 * n * n - 2 * n + 2]);
  }
  for (const arrangement of ["gauss", "gauss-poles"])
    expect((await result("array points", { arrangement, order: 5 })).deltaCMax).toBeLessThan(1e-12);
});

test("ΔC max of the truncated icosahedron, of the solids, and of a user's points", async () => {
  const deltaC = async (values) => (await result("array points", values)).deltaCMax;
  expect(await deltaC({ weights: "equal" })).toBeCloseTo(0.027, 3);
  expect(await deltaC({ weights: "paper" })).toBeCloseTo(0.0075, 3.7);
  expect(await deltaC({})).toBeLessThan(1e-12);
  expect(await deltaC({ arrangement: "dodecahedron" })).toBeLessThan(1e-12);
  expect(await deltaC({ arrangement: "dodecahedron", order: 3 })).toBeGreaterThan(0.1);
  expect(await deltaC({ points: scratch()("six.csv", "0,0\n90,0\n180,0\n270,0\n0,90\n0,-90\n") })).toBeLessThan(1e-12);
  const [small, large] = [
    await result("array points", { misplacement: 0.2 }),
    await result("array points", { misplacement: 0.4 }),
  ];
  expect(large.misplacedMean / small.misplacedMean).toBeCloseTo(2, 1);
});

test("the errors of his two shells", async () => {
  const paper = { weights: "paper", speed: 342 };
  const [at500, at1100, at3400] = (await result("array errors", { ...paper, frequencies: [500, 1100, 3400] })).worst;
  expect(at500.recording).toBeCloseTo(50, -0.5);
  expect(at1100.recording).toBeCloseTo(4.9, 0.7);
  expect(at3400.aliasing).toBeCloseTo(0.65, 1.4);
  const [outer] = (await result("array errors", { ...paper, radius: 0.155, bodyRadius: 0.062, frequencies: [1100] }))
    .worst;
  expect(outer.aliasing).toBeCloseTo(0.23, 1.7);
  // Ward and Abhayapala: 4 % is left out where kr equals the order.
  const [{ truncation }] = (
    await result("array errors", { region: 4 / ((2 * Math.PI * 1000) / 343), frequencies: [1000] })
  ).worst;
  expect(truncation).toBeCloseTo(3.6, 0);
});

test("near the centre, the reconstructed field is the true one, and a rigid body doubles the pressure", async () => {
  const { field } = await result("array field", { region: 0.05 });
  for (const { original, truncated, reconstructed } of field)
    expect(Math.abs(original - truncated) + Math.abs(original - reconstructed)).toBeLessThan(0.02);
  const large = (await result("array field", { azimuth: 0, radius: 0.343, frequency: 2000, region: 0.36 })).field;
  const facing = large.filter(({ x, y, scattered }) => scattered !== null && x > 0 && Math.abs(y) < 0.005).at(-1);
  expect(facing.scattered).toBeCloseTo(1.95, 0.5);
});

test("order 4 from 340 to 3400 Hz gives his design, as a file that --mic takes", async () => {
  const save = scratch()("design.json");
  expect(await result("array design", { save })).toMatchObject({
    innerRadius: expect.closeTo(0.062, 3),
    crossoverHz: 1100,
    outerRadius: expect.closeTo(0.155, 2.7),
  });
  const { array } = await loadMicrophone(save);
  expect([array.capsules.length, array.order, array.crossoversHz]).toEqual([64, 4, [1100]]);
  await expect(runTool("array design", { low: 5000 })).rejects.toThrow(/not below 3400/);
  await expect(runTool("array errors", { bodyRadius: 0.1 })).rejects.toThrow(/inside a body/);
  await expect(runTool("array design", { order: 9 })).rejects.toThrow(/Order.*from 1 to 7/);
});

test("an Eigenmike's usable bands narrow with the order, and its W averages 32 capsules' noise", async () => {
  const { bands, measures } = await result("array quality");
  expect(measures[0].whiteNoiseGainDb0).toBeCloseTo(10 * Math.log10(32), 1);
  expect(bands.map(({ lowHz }) => lowHz)).toEqual(bands.map(({ lowHz }) => lowHz).toSorted((a, b) => a - b));
  // It aliases from kr = 4, which is 5.2 kHz.
  expect(bands[1].highHz).toBeGreaterThan(5200);
  expect(bands[4].highHz).toBeLessThan(9000);
});
