import { Complex } from "complex.js";
import { clamp, dbFromGain } from "../../core/numbers.ts";
import { smoothByOctaves } from "../../dsp/spectral/spectrum.ts";
import type { MicArray } from "../array.ts";
import { CAPSULE_EQ_LEAD, type Calibration } from "../encoder-design.ts";
import { axisFilters } from "./axis-filters.ts";
import { geometricMean, LOWEST_HZ, MAX_CORRECTION, type Take, TakeAnalyser } from "./takes.ts";

export interface CalibrationTakes {
  readonly sampleRate: number;
  /** One electrical signal fed to all the preamplifiers. It needs no reference channel. */
  readonly preamp?: Take;
  /** For each capsule, the sweep from straight in front of it. */
  readonly capsules?: readonly Take[];
  /** The sweep from the front, from the left and from above. */
  readonly axes?: readonly Take[];
  /** How much of each response counts. Keep it shorter than the way to the nearest wall and back. */
  readonly windowSeconds?: number;
}

const HIGHEST_HZ = 18_000;

/** For each capsule, the minimum-phase filter that makes it flat on its axis, at the capsules' mean sensitivity. */
function capsuleFilters(takes: readonly Take[], gains: readonly number[], analyser: TakeAnalyser): number[][] {
  const { fft, taps } = analyser;
  const magnitudes = takes.map((take, index) => {
    const [transfer] = analyser.transfersOf(take, [index]);
    const power = smoothByOctaves(
      Float64Array.from(transfer, (value) => (gains[index] * value.abs()) ** 2),
      1 / 6,
    );
    return power.map((_, bin) => Math.sqrt(power[clamp(bin, analyser.binOf(LOWEST_HZ), analyser.binOf(HIGHEST_HZ))]));
  });
  const sensitivity = geometricMean(magnitudes.flatMap((values) => analyser.middle([...values])));
  return magnitudes.map((values) => {
    const inverse = fft.inverse(
      fft.minimumPhase(values.map((value) => clamp(sensitivity / value, 1 / MAX_CORRECTION, MAX_CORRECTION))),
    );
    return Array.from(
      { length: taps },
      (_, tap) => (inverse[tap - CAPSULE_EQ_LEAD] ?? 0) * Math.min(1, (4 * (taps - tap)) / taps),
    );
  });
}

/** Derives a calibration as Farina does: preamplifier gains, then an EQ for each capsule, then the filters for W, X, Y and Z. */
export function calibrate(
  array: MicArray,
  { sampleRate, preamp, capsules, axes, windowSeconds = 0.005 }: CalibrationTakes,
): Calibration {
  const analyser = new TakeAnalyser(array, sampleRate, windowSeconds);
  const all = [...array.capsules.keys()];
  const levels = preamp ? analyser.levelsOf(preamp, all).slice(0, all.length) : all.map(() => 1);
  const gains = levels.map((level) => geometricMean(levels) / level);
  const capsuleEq = capsules && capsuleFilters(capsules, gains, analyser);
  const capsuleResponses = gains.map((gain, index) => {
    const { re, im } = analyser.fft.forward(capsuleEq?.[index] ?? [1]);
    return Array.from(re, (real, bin) => new Complex(gain * real, gain * im[bin]));
  });
  const filters = axes && axisFilters(axes, capsuleResponses, analyser);

  const stored = (lists: readonly ArrayLike<number>[] | undefined): number[][] | null =>
    lists?.map((list) => Array.from(list, (tap) => Number(tap.toPrecision(7)))) ?? null;
  return {
    sampleRate,
    preampDb: gains.map((gain) => Number(dbFromGain(gain).toFixed(3))),
    capsuleEq: stored(capsuleEq),
    filters: stored(filters),
  };
}
