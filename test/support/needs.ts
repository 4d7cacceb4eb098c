import { spawnSync } from "node:child_process";

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "vitest";
import { bindingFolder } from "../../native-audio/portaudio.ts";
import { findChromium, findProgram } from "./rig/chromium.ts";

const SHARED = resolve("../shared");

export const shared = (path) => join(SHARED, path);

const SAMPLES = "the folder ../shared";

const SPECIAL = {
  shared: () => existsSync(shared("data")) || SAMPLES,
  scipy: () =>
    spawnSync("/usr/bin/python3", ["-c", "import scipy, h5py, soundfile"]).status === 0 ||
    "Python with SciPy, h5py and soundfile",
  chromium: () => Boolean(findChromium()) || "Chromium, on the PATH or in $CHROMIUM",
  sound() {
    if (!["pulseaudio", "pactl", "parec", "pgrep"].every((name) => findProgram(name)))
      return "PulseAudio, its utilities and pgrep";
    const plugin = ["x86_64-linux-gnu", "aarch64-linux-gnu", "."].map(
      (folder) => `/usr/lib/${folder}/alsa-lib/libasound_module_pcm_pulse.so`,
    );
    if (!plugin.some(existsSync)) return "ALSA's PulseAudio plug-in";
    return existsSync(join(bindingFolder() ?? "", "naudiodon.node")) || "the naudiodon module";
  },
};

/** Skips the running test, saying why. Under .ci/run, which installs everything, that is a failure, unless the samples are known to be absent. */
export function lacks(context, what) {
  const isExcused = process.env.PERIPHON_WITHOUT_SAMPLES && what === SAMPLES;
  if (process.env.PERIPHON_NO_SKIPS && !isExcused) throw new Error(`This test needs ${what}`);
  context.skip(`needs ${what}`);
}

/** A `test` that first checks for programs by name, and for "shared", "chromium" or "sound". */
export function needing(...needs) {
  const missing = needs
    .map((need) => SPECIAL[need]?.() ?? (Boolean(findProgram(need)) || need))
    .filter((found) => found !== true);
  return (name, body, timeout?) =>
    test(name, (context) => (missing.length > 0 ? lacks(context, missing.join(" and ")) : body(context)), timeout);
}
