import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { anglesOfPose } from "../../../ambisonics/rotation/pose.ts";
import { RAZOR } from "../../../main/tracker/protocols/razor.ts";
import { needing, shared } from "../../support/needs.ts";
import { forAll } from "../../support/property.ts";

function parse(...chunks) {
  const conversation = RAZOR.converse(() => {});
  const poses = chunks.flatMap((chunk) => conversation.receive(Buffer.from(chunk, "latin1")));
  return poses.map((pose) => Object.values(anglesOfPose(pose)).map((angle) => Math.round(100 * angle) / 100 + 0));
}

test("the Razor's yaw runs to the right; its pitch and roll are Periphon's", () => {
  expect(parse("#YPR=90.00,0.00,0.00\r\n#YPR=-142.28,-5.38,33.52\r\n")).toEqual([
    [-90, 0, 0],
    [142.28, -5.38, 33.52],
  ]);
});

const NOISY = [
  "\xff\x00\xf8boot\r\n",
  "38,33.52\r\n",
  "#YPR=1.00,2.00,3.00\r\n",
  "!ERR: reading magnetometer\r\n",
  "#YPR=4.00,5.\r\n",
  "#YPR=nan,nan,nan\r\n",
  "#YPR=7.00,800.00,9.00\r\n",
  "#YPR=12.3#YPR=10.00,11.00,12.00\r\n",
  "#YPR=13.00,14.00,1",
].join("");

test("noise, half lines and errors are skipped, in any chunking", () =>
  forAll([fc.array(fc.nat(NOISY.length), { maxLength: 40 })], (cuts) => {
    const edges = [0, ...cuts.sort((a, b) => a - b), NOISY.length];
    expect(parse(...edges.slice(1).map((end, index) => NOISY.slice(edges[index], end)))).toEqual([
      [-1, 2, 3],
      [-10, 11, 12],
    ]);
  }));

test("a megabyte with no line end does not get in the way of the next line", () => {
  expect(parse(...new Array(256).fill("x".repeat(4096)), "#YPR=1.00,2.00,3.00\n")).toEqual([[-1, 2, 3]]);
});

needing("shared")("the real capture parses, line for line", () => {
  const poses = parse(...readFileSync(shared("data/trackers/razor_ypr_capture.txt"), "latin1").match(/[\s\S]{1,7}/g));
  expect(poses).toHaveLength(718);
  expect(poses[0]).toEqual([-118.61, -9.33, 86.5]);
  const range = (axis) => [Math.min, Math.max].map((extreme) => extreme(...poses.map((pose) => pose[axis])));
  expect([0, 1, 2].map(range)).toEqual([
    [-179.8, 179.24],
    [-9.33, 9.57],
    [-85.66, 100.53],
  ]);
});
