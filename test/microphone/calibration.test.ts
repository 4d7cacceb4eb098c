import { expect, test } from "vitest";
import { MIC_PRESETS, openField } from "../../index.ts";
import { cosineBetween, directionError, gainsAt, planeWaveAt, sizeOf } from "../support/capsules.ts";
import { expectRefusal, periphon, readAll, readWav, scratch } from "../support/files.ts";
import { convolve, noise, RATE } from "../support/signals.ts";

const TETRA = MIC_PRESETS.get("tetra");
const PREAMPS = [1, 1.25, 0.85, 1.1];
/** Each capsule's own sensitivity and treble. */
const CAPSULES = [[1], [0.75, 0.15], [1.3, -0.15], [0.8, 0.1, 0.05]];

const unequal = (planes) =>
  planes.map((plane, index) =>
    Float32Array.from(convolve(plane, CAPSULES[index], plane.length), (sample) => sample * PREAMPS[index]),
  );

/** The sweep through a coloured loudspeaker, at the capsules and at a reference beside them. */
function take(sweep, from) {
  const played = convolve(sweep, [0.4, 0.2, 0, -0.1], sweep.length);
  const delayed = (frames, gain) => {
    const sinc = (x) =>
      x === 0
        ? 1
        : (Math.sin(Math.PI * x) / (Math.PI * x)) * Math.cos((Math.PI * x) / 64) ** 2 * Number(Math.abs(x) < 32);
    return Float32Array.from(
      convolve(
        played,
        Array.from({ length: 90 }, (_, i) => gain * sinc(i - frames)),
        sweep.length,
      ),
    );
  };
  const cosines = TETRA.capsules.map((capsule) => cosineBetween(capsule, from));
  return [
    ...unequal(cosines.map((cosine) => delayed(40 - (RATE * 0.0147 * cosine) / 343, 0.5 + 0.5 * cosine))),
    delayed(43.3, 1),
  ];
}

async function worstErrors(model) {
  const hertz = [200, 500, 1000];
  const errors = [];
  for (const from of [
    { azimuth: 20, elevation: 10 },
    { azimuth: 130, elevation: -30 },
    { azimuth: -80, elevation: 50 },
  ]) {
    const field = await readAll(
      await openField(scratch()("raw.wav", unequal(planeWaveAt(TETRA, from, hertz))), { mic: { model } }),
    );
    for (const gains of hertz.map((tone) => gainsAt(field, tone)))
      errors.push([
        directionError(gains, from),
        Math.abs(20 * Math.log10(sizeOf(...gains.slice(1)) / sizeOf(gains[0]))),
      ]);
  }
  return [0, 1].map((which) => Math.max(...errors.map((error) => error[which])));
}

test("calibrate puts a microphone with unequal capsules right", async () => {
  const file = scratch();
  expect(periphon("calibrate", "sweep", file("sweep.wav"), "--seconds", 0.5).status).toBe(0);
  const [sweep] = readWav(file("sweep.wav")).planes;
  const preamp = file(
    "preamp.wav",
    PREAMPS.map((gain) => noise(4800).map((sample) => gain * sample)),
  );
  const capsules = TETRA.capsules.map((capsule, index) => file(`c${index}.wav`, take(sweep, capsule)));
  const axes = [
    [0, 0],
    [90, 0],
    [0, 90],
  ].map(([azimuth, elevation], index) => file(`a${index}.wav`, take(sweep, { azimuth, elevation })));
  const fitTo = (...words) => periphon("calibrate", "fit", file("mine.json"), "--mic", "tetra", "--force", ...words);
  const { stdout, stderr } = fitTo("--preamp", preamp, "--capsules", ...capsules, "--axes", ...axes);
  expect(stdout, stderr).toMatch(/Preamp gains +0\.34, -1\.60, 1\.75, -0\.49 dB/);

  expect((await worstErrors("tetra"))[0]).toBeGreaterThan(4);
  const [degrees, decibels] = await worstErrors(file("mine.json"));
  expect(degrees).toBeLessThan(2);
  expect(decibels).toBeLessThan(0.5);

  expectRefusal(fitTo("--axes", axes[1], axes[0], axes[2]), /a1\.wav/);
  expectRefusal(fitTo("--axes", preamp, preamp, preamp), /preamp\.wav.*reference microphone as channel 5/);
}, 60_000);

test("a calibration of version 1 opens whole", async () => {
  const raw = planeWaveAt(TETRA, { azimuth: 0, elevation: 0 }, [300]);
  const field = await readAll(
    await openField(scratch()("raw.wav", raw), { mic: { model: "test/microphone/calibration-version-1.json" } }),
  );
  // It doubles every preamp, halves every capsule twice over, and passes the matrix's output on: W is 1/2 there, and X 1/2.
  const [w, y, z, x] = gainsAt(field, 300).map((gain) => sizeOf(gain));
  expect([w, x, y, z].map((gain) => gain.toFixed(2))).toEqual(["0.25", "0.25", "0.00", "0.00"]);
});
