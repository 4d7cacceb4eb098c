import { expect, test } from "vitest";
import { resampleResponses } from "../../dsp/filters/resample.ts";
import { createPlanes, slicePlanes } from "../../dsp/planes.ts";
import { openAudio } from "../../media/containers/open-audio.ts";
import { resampled } from "../../media/sources/resampled.ts";
import { readAll, scratch } from "../support/files.ts";
import { wavBytes } from "../support/rig/wav.ts";
import { errorDb, levelDb, noise, responseAt, tone } from "../support/signals.ts";

const atRate = async (samples, from, to) =>
  resampled(await openAudio(scratch()("in.wav", wavBytes([samples], from))), to);

test.each([
  [44_100, 48_000, 1000],
  [44_100, 48_000, 19_000],
  [96_000, 44_100, 15_000],
  [8000, 48_000, 3000],
])("from %i to %i Hz, a tone of %i Hz is the same tone", async (from, to, hertz) => {
  const [output] = await readAll(await atRate(tone(hertz, from / 4, 0.5, from), from, to));
  expect(output.length).toBe(to / 4);
  expect(errorDb([output.subarray(1000, -1000)], [tone(hertz, to / 4, 0.5, to).subarray(1000, -1000)])).toBeLessThan(
    -80,
  );
});

test("what the lower rate cannot hold does not fold back", async () => {
  const [output] = await readAll(await atRate(tone(25_000, 24_000, 1, 96_000), 96_000, 48_000));
  expect(levelDb(output.subarray(500, -500))).toBeLessThan(-85);
});

test("reading in pieces gives what reading at once does", async () => {
  const source = await atRate(noise(5000), 44_100, 48_000);
  const pieces = createPlanes(1, source.frames);
  for (let start = 0; start < source.frames; start += 777)
    await source.read(start, slicePlanes(pieces, start, start + 777));
  expect(pieces).toEqual(await readAll(source));
});

test.each([
  [44_100, 48_000],
  [96_000, 48_000],
  [48_000, 192_000],
])("a response from %i to %i Hz keeps its gain and its notch", (from, to) => {
  // 1 − 2 cos ω z⁻¹ + z⁻² has a zero at 8 kHz.
  const response = new Float32Array(256);
  response.set([1, -2 * Math.cos((2 * Math.PI * 8000) / from), 1], 90);
  const [output] = resampleResponses([response], from, to);
  for (const hertz of [100, 2000, 7500, 12_000, 18_000])
    expect(responseAt(output, hertz, to).db).toBeCloseTo(responseAt(response, hertz, from).db, 1);
  expect(responseAt(output, 8000, to).db).toBeLessThan(-70);
});
