import { run } from "./files.ts";
import { RADIANS, RATE, responseAt } from "./signals.ts";

export const unit = ({ azimuth, elevation }) => {
  const [a, e] = [azimuth * RADIANS, elevation * RADIANS];
  return [Math.cos(a) * Math.cos(e), Math.sin(a) * Math.cos(e), Math.sin(e)];
};

export const cosineBetween = (a, b) => unit(a).reduce((sum, part, axis) => sum + part * unit(b)[axis], 0);

/** Tones at multiples of 10 Hz fit this many frames exactly. */
const PERIOD = RATE / 10;

/** The capsules' signals for tones of level 0.05 from one direction: by their delays in the open, and by SciPy on a body. */
export function planeWaveAt({ capsules, bodyRadius }, from, hertz, speed = 343) {
  const cosines = capsules.map((capsule) => cosineBetween(capsule, from));
  const job = { hertz, cosines, radii: capsules.map(({ radius }) => radius), body: bodyRadius };
  const scattered =
    bodyRadius > 0 && JSON.parse(run("/usr/bin/python3", "test/support/rigid-sphere.py", JSON.stringify(job)));
  return capsules.map(({ radius, pattern }, index) => {
    const toneAt = (time, tone) => {
      const turn = 2 * Math.PI * hertz[tone];
      if (scattered)
        return scattered[tone][index][0] * Math.cos(turn * time) - scattered[tone][index][1] * Math.sin(turn * time);
      return (pattern + (1 - pattern) * cosines[index]) * Math.cos(turn * (time + (radius * cosines[index]) / speed));
    };
    return Float32Array.from(
      { length: 3 * PERIOD },
      (_, i) => 0.05 * hertz.reduce((sum, _hz, tone) => sum + toneAt(i / RATE, tone), 0),
    );
  });
}

/** Each channel's complex gain for one of those tones. */
export const gainsAt = (planes, hertz) =>
  planes.map((plane) => {
    const { re, im } = responseAt(plane.subarray(PERIOD, 2 * PERIOD), hertz);
    return { re: re / (0.025 * PERIOD), im: im / (0.025 * PERIOD) };
  });

export const sizeOf = (...gains) => Math.hypot(...gains.flatMap(({ re, im }) => [re, im]));

/** Degrees between the active intensity of ACN gains and the true direction. */
export function directionError([w, y, z, x], from) {
  const intensity = [x, y, z].map(({ re, im }) => re * w.re + im * w.im);
  const along = unit(from).reduce((sum, part, axis) => sum + part * intensity[axis], 0);
  return Math.acos(Math.min(1, along / Math.hypot(...intensity))) / RADIANS;
}
