import { expect, test } from "vitest";
import { anglesOfPose } from "../../ambisonics/rotation/pose.ts";
import { readLayout } from "../../media/text/layout-file.ts";
import { readPoseLog } from "../../media/text/pose-log.ts";
import { scratch } from "../support/files.ts";

const LOG = "seconds,yaw,pitch,roll\n0,0,0,0\n0.5,-12.5,3,1\n";
const semicolons = LOG.replaceAll(",", ";").replaceAll(".", ",");

test.each([
  ["plainly", LOG],
  ["with a byte-order mark and CRLF", `\ufeff${LOG.replaceAll("\n", "\r\n")}`],
  ["as UTF-16", Buffer.from(`\ufeff${LOG}`, "utf16le")],
  ["as big-endian UTF-16 with no mark", Buffer.from(LOG, "utf16le").swap16()],
  ["with semicolons and decimal commas", `sep=;\n${semicolons}`],
  ["with quoted decimal commas", 'seconds,yaw,pitch,roll\n0,0,0,0\n"0,5","-12,5",3,1'],
  [
    "with a title, capitals, units and empty rows",
    "Take 3\n\nSeconds (s)\tYaw (°)\tPitch\tRoll\n0\t0\t0\t0\n\t\t\t\n0.5\t−12.5\t3\t1\n",
  ],
  ["with other columns, in another order", "note,roll,pitch,yaw,seconds\nstart,0,0,0,0\nturn,1,3,-12.5,0.5"],
])("a pose log saved %s reads the same", async (_, content) => {
  const track = await readPoseLog(scratch()("log.csv", content));
  expect(track.map(({ seconds }) => seconds)).toEqual([0, 0.5]);
  expect(Object.values(anglesOfPose(track[1].pose))).toEqual([-12.5, 3, 1].map((angle) => expect.closeTo(angle, 9)));
});

test.each([
  ["0,0,0,0\n", /no line names the columns/],
  ["seconds,yaw,pitch,roll\n", /no rows/],
  [`${LOG}1,left,0,0`, /line 4 has "left" for yaw/],
  [`${LOG}#DIV/0!,0,0,0`, /line 4 has "#DIV\/0!" for seconds/],
  [`${LOG}1,0,,0`, /line 4 has nothing for pitch/],
  [`${LOG}1,0x10,0,0`, /line 4 has "0x10"/],
  [`${LOG}1,5,0,0,0`, /line 4 has 5 values.*semicolons/],
  [`${LOG}0.2,0,0,0`, /line 4 goes back in time/],
  ["seconds,yaw (rad),pitch,roll\n0,1,0,0", /another unit/],
])("a bad pose log is refused with its line: %#", (content, message) =>
  expect(readPoseLog(scratch()("log.csv", content))).rejects.toThrow(message),
);

const TRIANGLE = [0, 120.5, -120].map((azimuth) => ({ azimuth, elevation: 10 }));
const iem = [...TRIANGLE, { azimuth: 0, elevation: -90 }].map(({ azimuth, elevation }, index) => ({
  Azimuth: azimuth,
  Elevation: elevation,
  IsImaginary: index === 3,
}));

test.each([
  "azimuth,elevation\n0,10\n120.5,10\n-120,10",
  "# a triangle\n0 10 2\n120.5 10 2\n-120 10 2",
  "El;Az\n10;0\n10;120,5\n10;-120",
  JSON.stringify(TRIANGLE),
  "[[0, 10], [120.5, 10], [-120, 10]]",
  JSON.stringify({ LoudspeakerLayout: { Loudspeakers: iem } }),
])("a layout reads the same however it is written: %#", async (content) =>
  expect(await readLayout(scratch()("layout", content))).toEqual(TRIANGLE),
);

test.each([
  ["0,0\n90,0", /lists 2 loudspeakers/],
  ["0,0\n90,0\n180,115", /loudspeaker 3 .*115/],
  ["0,0\n90,0\n360,0", /1 and 3 coincide/],
  ['[{"azimuth": "left"}]', /not a list of loudspeakers/],
  ["[1,", /not valid JSON/],
])("a bad layout is refused with its cause: %#", (content, message) =>
  expect(readLayout(scratch()("layout", content))).rejects.toThrow(message),
);
