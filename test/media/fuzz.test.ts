import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { seededRandom } from "../../core/numbers.ts";
import {
  convertFile,
  createPlanes,
  designFilters,
  loadSofa,
  openField,
  readEqFile,
  readLayout,
  readPoseLog,
  UserError,
} from "../../index.ts";
import { midiSplitter } from "../../main/tracker/protocols/midi-bytes.ts";
import { MR_HEAD_TRACKER, SUPPERWARE } from "../../main/tracker/protocols/midi-trackers.ts";
import { NVSONIC } from "../../main/tracker/protocols/nvsonic.ts";
import { OPENTRACK } from "../../main/tracker/protocols/opentrack.ts";
import { OSC } from "../../main/tracker/protocols/osc.ts";
import { RAZOR, RAZOR_BINARY } from "../../main/tracker/protocols/razor.ts";
import { ByteFile } from "../../media/byte-file.ts";
import { readSa3d } from "../../media/containers/ffmpeg/sa3d.ts";
import { scratch } from "../support/files.ts";
import { riffChunk, wavBytes } from "../support/rig/wav.ts";
import { firstOrder, noise } from "../support/signals.ts";
import { ringGrid, simpleHead, writeSofa } from "../support/sofa.ts";

/** Copies of `sample` with a few bytes changed, made extreme, repeated or cut. The first `spared` stay. */
function* mutations(sample, count, spared = 0) {
  const random = seededRandom(sample.length);
  const below = (limit) => Math.floor(random() * limit);
  for (let made = 0; made < count; made++) {
    let bytes = Buffer.from(sample);
    for (let changes = 1 + below(3); changes > 0; changes--) {
      const at = spared + below(Math.min(bytes.length, 900) - spared);
      const kind = below(8);
      if (kind < 3) bytes[at] = below(256);
      else if (kind < 6) bytes.fill([0, 0xff, 0x7f][kind - 3], at, Math.min(bytes.length, at + 1 + below(8)));
      else
        bytes = Buffer.concat([
          bytes.subarray(0, at),
          bytes.subarray(kind === 6 ? at + below(60) : Math.max(0, at - below(60))),
        ]);
    }
    yield bytes;
  }
}

/** Each mutation must be read, or refused in a user's terms; some must be each. A hang fails by the test's time limit. */
async function fuzz(path, sample, use, { count = 400, spared = 0 } = {}) {
  const before = process.memoryUsage().arrayBuffers;
  let refused = 0;
  for (const bytes of mutations(sample, count, spared)) {
    writeFileSync(path, bytes);
    await use(path).catch((error) => {
      expect(error, bytes.subarray(0, 200).toString("hex")).toBeInstanceOf(UserError);
      refused++;
    });
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(300e6);
  }
  expect(refused).toBeGreaterThan(0);
  expect(refused).toBeLessThan(count);
}

async function readField(path) {
  const field = await openField(path);
  await field.read(field.frames - 5, createPlanes(field.channels, 10)).finally(() => field.close());
}

test.each(["wav", "amb", "rf64", "w64", "caf"])("damaged .%s files", async (ending) => {
  const file = scratch();
  await convertFile(file("in.wav", firstOrder(noise(20), 0)), file(`a.${ending}`), { to: "fuma" });
  await fuzz(file("fuzzed"), readFileSync(file(`a.${ending}`)), readField, { spared: ending === "caf" ? 32 : 4 });
});

test("damaged metadata, through convert", async () => {
  const file = scratch();
  const tags = [
    riffChunk("iXML", "<BWFXML><ATTR>x</ATTR><TRACK_LIST><NAME>W</NAME></TRACK_LIST></BWFXML>"),
    riffChunk("bext", "zTRK1=W\r\nRec Mode=FuMa"),
  ];
  await fuzz(
    file("a.wav"),
    wavBytes(firstOrder(noise(4), 0), 48_000, tags),
    (path) => convertFile(path, file("b.wav"), { to: "n3d", force: true }),
    { count: 120, spared: 4 },
  );
});

test("damaged MP4 boxes", () => {
  const box = (content, name) =>
    Buffer.concat([Buffer.from([0, 0, 0, 8 + content.length]), Buffer.from(name), content]);
  const sa3d = Buffer.from("000000000001000000000004" + "00000000000000020000000300000001", "hex");
  const sample = ["SA3D", "stsd", "stbl", "minf", "mdia", "trak", "moov"].reduce(box, sa3d);
  return fuzz(scratch()("a.mp4"), sample, async (path) => {
    const file = await ByteFile.open(path);
    await readSa3d(file, 0, 4).finally(() => file.close());
  });
});

test.each([
  ["EQ text", "Preamp: -3 dB\nFilter 1: ON LS 12dB Fc 1.000 Hz Gain 3,0 dB\n1 True Auto PK 546 -1 4\n", readEqFile],
  ["graphic EQ", "GraphicEQ: 20 1; 40 -3.5; 900 2\n", readEqFile],
  ["pose logs", 'seconds,yaw,pitch,roll\n0,"1,5",2,3\n1,4,5,6\n2,7,8,9\n', readPoseLog],
  ["layouts", "azimuth;elevation\n0;0\n120;10\n-120;10\n0;90\n", readLayout],
  [
    "JSON layouts",
    "[[0,0],[120,10],[-120,10],[30,60],[40,60],[50,60],[60,60],[70,60],[80,60],[90,60],[100,60]]",
    readLayout,
  ],
])("damaged %s", (_, text, read) => fuzz(scratch()("a.txt"), Buffer.from(text), read));

test("very long lines are refused or read at once", async () => {
  const file = scratch();
  for (const unit of ["1", " ", "1 ", "Filter", '"', ",", "<"]) {
    for (const read of [readEqFile, readPoseLog, readLayout])
      await expect(read(file("a.txt", `Filter: ON PK Fc ${unit.repeat(150_000)}x`))).rejects.toThrow(UserError);
  }
  await expect(readEqFile(file("a.txt", "x".repeat(2 ** 20 + 1)))).rejects.toThrow(/line 1 is longer than the limit/);
});

test("SOFA variables of odd shapes and values", async () => {
  const random = seededRandom(9);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const path = scratch()("a.sofa");
  let designed = 0;
  for (let round = 0; round < 80; round++) {
    const variables = simpleHead(ringGrid(90, [0, 45]), { taps: 24 });
    const { shape, data } = variables[pick(Object.keys(variables))];
    if (random() < 0.3) shape.reverse();
    else data[Math.floor(random() * data.length)] = pick([0, -1, 1e-40, 1e30, -4e4, 9000, Number.NaN]);
    const set = await loadSofa(await writeSofa(path, variables)).catch(
      (error) => void expect(error).toBeInstanceOf(UserError),
    );
    if (!set) continue;
    expect(
      designFilters(set, { order: 1, decoder: "magls" })
        .filters.flat()
        .every((filter) => filter.every(Number.isFinite)),
    ).toBe(true);
    designed++;
  }
  expect(designed).toBeGreaterThan(10);
});

const serial = (protocol) => protocol.converse(() => {}).receive;
function midi(protocol) {
  const [split, parse] = [midiSplitter(), protocol.listen()];
  return (chunk) => split(chunk).map(parse);
}
const datagrams =
  (protocol, parse = protocol.listen()) =>
  (datagram) => [parse(datagram)];

test.each([
  ["Razor text", serial(RAZOR), "#YPR=-142.28,-5.38,33.52\r\n"],
  ["Razor binary", serial(RAZOR_BINARY), "#SYNCH00\r\n\0\0\xb4\x42\0\0\0\0\0\0\x20\x41"],
  ["nvsonic", serial(NVSONIC), " 0.7071, 0.0000,-0.7071, 0.0000;"],
  ["OSC", datagrams(OSC), "#bundle\0\0\0\0\0\0\0\0\x01\0\0\0\x10/yaw\0\0\0\0,f\0\0\x42\xb4\0\0"],
  ["OpenTrack", datagrams(OPENTRACK), "\0".repeat(48)],
  ["MrHeadTracker", midi(MR_HEAD_TRACKER), "\xb0\x30\x01\x10\x7f\x31\0\x11\x40"],
  ["Supperware", midi(SUPPERWARE), "\xf0\0\x21\x42\x40\x01\x10\0\0\0\0\0\0\0\xf7"],
])("damaged %s frames give whole poses or none", (_, receive, frame) => {
  const poses = [...mutations(Buffer.from(frame, "latin1"), 5000)].flatMap((bytes) => receive(bytes)).filter(Boolean);
  expect(poses.length).toBeGreaterThan(20);
  expect(poses.filter(({ w, x, y, z }) => !(Math.abs(Math.hypot(w, x, y, z) - 1) < 1e-9))).toEqual([]);
});
