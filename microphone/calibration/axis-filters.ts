import { Complex } from "complex.js";
import { clamp } from "../../core/numbers.ts";
import { UserError } from "../../core/user-error.ts";
import { aliasingHz } from "../array.ts";
import { DEFAULT_NOISE_GAIN_DB } from "../compensation.ts";
import { centredFilter } from "../encoder-design.ts";
import { diffuseFraction, shellEncoders } from "../radial-filters.ts";
import { geometricMean, LOWEST_HZ, MAX_CORRECTION, type Take, type TakeAnalyser } from "./takes.ts";

/** For each take, the ACN channel that points at the loudspeaker. */
const AXES = [
  { channel: 3, name: "the front" },
  { channel: 1, name: "the left" },
  { channel: 2, name: "above" },
];

const phasor = (angle: number): Complex => new Complex({ abs: 1, arg: angle });

/** The reference stood beside the microphone, not in it, so each take has a delay and a level of its own. W tells both. */
function alignedByOmni(channels: readonly Complex[][], analyser: TakeAnalyser): Complex[][] {
  const omni = analyser.middle(channels[0]);
  const turn = omni
    .slice(1)
    .reduce((sum, value, i) => sum.add(value.mul(omni[i].conjugate())), Complex.ZERO)
    .arg();
  const undelayed = channels.map((values) => values.map((value, bin) => value.mul(phasor(-turn * bin))));
  const polarity = Math.sign(analyser.middle(undelayed[0]).reduce((sum, value) => sum + value.re, 0));
  const level = polarity * geometricMean(omni.map((value) => value.abs()));
  return undelayed.map((values) => values.map((value) => value.div(level)));
}

/**
 * Farina's filters for W, Y, Z and X: the inverse of each channel's response on its own axis.
 * `capsuleEq[capsule][bin]` is what the earlier steps do to each capsule.
 */
export function axisFilters(
  takes: readonly Take[],
  capsuleEq: readonly Complex[][],
  analyser: TakeAnalyser,
): Float32Array[] {
  const { array, sampleRate, fft } = analyser;
  if (array.order !== 1 || array.crossoversHz.length > 0)
    throw new UserError(array.name, "measured filters are for first-order microphones", "Leave the axes out");
  const [{ shell, matrix, filtersAt }] = shellEncoders(array, {
    order: 1,
    compensation: "gerzon",
    maxNoiseGainDb: DEFAULT_NOISE_GAIN_DB,
    topHz: sampleRate / 2,
  });
  const theory = Array.from({ length: fft.bins }, (_, bin) => filtersAt(analyser.hertzOf(bin)));

  // Through the theoretical filters, a perfect microphone gives about 1 on each axis. What is left is its deviation.
  const deviations = takes.map((take, index) => {
    const transfers = analyser.transfersOf(take, [...array.capsules.keys()]);
    const mixed = (row: readonly number[], bin: number): Complex =>
      row.reduce(
        (sum, gain, capsule) => sum.add(transfers[capsule][bin].mul(capsuleEq[capsule][bin]).mul(gain)),
        Complex.ZERO,
      );
    const channels = alignedByOmni(
      matrix.map((row, acn) => theory.map((filters, bin) => mixed(row, bin).mul(filters[Math.min(acn, 1)]))),
      analyser,
    );
    const [y, z, x] = channels
      .slice(1)
      .map((values) => analyser.middle(values).reduce((sum, value) => sum + value.re, 0));
    const { channel, name } = AXES[index];
    if (!([y, z, x][channel - 1] > 0.8 * Math.hypot(x, y, z))) {
      throw new UserError(
        take.path,
        `its sound does not come from ${name}`,
        "Give the takes from the front, the left and above, in that order",
      );
    }
    return channels;
  });

  const limitHz = aliasingHz(shell, 1);
  return matrix.map((_, channel) => {
    const measured =
      deviations[
        Math.max(
          0,
          AXES.findIndex((axis) => axis.channel === channel),
        )
      ][channel];
    const atLimit = geometricMean(
      measured.slice(analyser.binOf(limitHz / 2), analyser.binOf(limitHz)).map((value) => value.abs()),
    );
    const response = theory.map((filters, bin) => {
      const frequency = analyser.hertzOf(bin);
      const deviation = measured[Math.max(bin, analyser.binOf(LOWEST_HZ))];
      // Past the aliasing limit, one direction says nothing of the others, and the diffuse-field filter takes over.
      const trusted = 1 - diffuseFraction(frequency, limitHz);
      const size = clamp(deviation.abs() ** trusted * atLimit ** (1 - trusted), 1 / MAX_CORRECTION, MAX_CORRECTION);
      return filters[Math.min(channel, 1)].div(
        phasor(trusted * deviation.arg() * Math.min(1, frequency / LOWEST_HZ)).mul(size),
      );
    });
    return centredFilter(response, fft, analyser.taps);
  });
}
