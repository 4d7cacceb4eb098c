import { toDirection } from "../ambisonics/direction.ts";
import { orderOfChannel, planeWaveGains } from "../ambisonics/harmonics.ts";
import { clamp, gainFromDb, logSpaced, nextPowerOfTwo } from "../core/numbers.ts";
import { truncate } from "../dsp/planes.ts";
import { addPower, multiplySpectrum, RealFft, type Spectrum, smoothByOctaves } from "../dsp/spectral/spectrum.ts";
import type { GridPoint } from "./design-grid.ts";
import { binOf, type EarSpectra, type TransferSet } from "./transfer-set.ts";

/** `[channel][ear]` impulse responses. */
export type EarFilters = readonly (readonly (Float64Array | Float32Array)[])[];

/** Past this, what a measurement lacks is noise and not worth lifting. */
const MAX_BOOST = gainFromDb(20);

/** Below this, a head does nothing but delay, and a measurement shows its loudspeaker's roll-off. */
const BASS_HZ = 200;

const HIGHEST_EQUALISED_HZ = 18_000;

/** The minimum-phase filter that makes `power`, smoothed, flat at 1. One filter for both ears keeps their difference. */
function inverseOf(power: Float64Array, fft: RealFft, sampleRate: number, octaves: number): Spectrum {
  const levels = smoothByOctaves(power, octaves).map(Math.sqrt);
  const bin = (frequency: number): number => Math.round((frequency * fft.size) / sampleRate);
  const top = Math.min(HIGHEST_EQUALISED_HZ, 0.45 * sampleRate);
  const logLevels = logSpaced(BASS_HZ, top, 64).map((frequency) => Math.log(levels[bin(frequency)] + 1e-30));
  const floor = Math.exp(logLevels.reduce((sum, level) => sum + level) / logLevels.length) / MAX_BOOST;
  return fft.minimumPhase(levels.map((_, k) => 1 / Math.max(floor, levels[clamp(k, bin(30), bin(top))])));
}

/**
 * Replaces the bass of every response with a plain delay that joins it at `BASS_HZ`, and turns a set of inverted
 * polarity the right way up. A boost would do neither, and would need filters several times as long.
 */
function extendBass(set: TransferSet): void {
  const edge = Math.max(1, binOf(set, BASS_HZ));
  let [commonRe, commonIm] = [0, 0];
  for (const { measurement, weight } of set.grid) {
    for (const { re, im } of set.spectra[measurement]) {
      commonRe += weight * re[edge];
      commonIm += weight * im[edge];
    }
  }
  const arrivalPhase = (-2 * Math.PI * edge * set.arrival) / set.fft.size;
  const polarity = Math.cos(Math.atan2(commonIm, commonRe) - arrivalPhase) < 0 ? -1 : 1;
  const near = (phase: number, guide: number): number =>
    phase - 2 * Math.PI * Math.round((phase - guide) / (2 * Math.PI));
  const commonPhase = near(Math.atan2(polarity * commonIm, polarity * commonRe), arrivalPhase);
  for (const { re, im } of set.spectra.flat()) {
    for (let bin = edge; bin < re.length; bin++) {
      re[bin] *= polarity;
      im[bin] *= polarity;
    }
    const magnitude = Math.hypot(re[edge], im[edge]);
    const phase = near(Math.atan2(im[edge], re[edge]), commonPhase);
    for (let bin = 0; bin < edge; bin++) {
      re[bin] = magnitude * Math.cos((phase * bin) / edge);
      im[bin] = magnitude * Math.sin((phase * bin) / edge);
    }
  }
}

/** A set's power, averaged over all directions and both ears. */
export function meanPower(set: TransferSet): Float64Array {
  const power = new Float64Array(set.fft.bins);
  for (const { measurement, weight } of set.grid) {
    for (const spectrum of set.spectra[measurement]) addPower(power, spectrum, weight / 2);
  }
  return power;
}

/**
 * Takes out, in place, what all directions share: the ear canal, the microphones and the loudspeaker. Done before a
 * decoder is fitted, this cancels their ringing too, so that the filters come out short.
 */
export function equaliseSet(set: TransferSet): void {
  const inverse = inverseOf(meanPower(set), set.fft, set.sampleRate, 1 / 6);
  for (const spectrum of set.spectra.flat()) multiplySpectrum(spectrum, inverse);
  extendBass(set);
}

/** The mean power at the two ears in a diffuse field of unit pressure, where an SN3D channel has power 1 / (2n + 1). */
export function diffusePower(spectra: EarSpectra): Float64Array {
  const power = new Float64Array(spectra[0][0].re.length);
  spectra.forEach((ears, channel) => {
    for (const spectrum of ears) addPower(power, spectrum, 0.5 / (2 * orderOfChannel(channel) + 1));
  });
  return power;
}

/** The mean power at the two ears for plane waves from a grid's directions. */
function powerOverGrid(spectra: EarSpectra, grid: readonly GridPoint[]): Float64Array {
  const power = new Float64Array(spectra[0][0].re.length);
  const harmonics = grid.map(({ direction }) =>
    planeWaveGains(orderOfChannel(spectra.length) - 1, toDirection(direction)),
  );
  for (let a = 0; a < spectra.length; a++) {
    for (let b = 0; b <= a; b++) {
      const overlap =
        grid.reduce((sum, { weight }, point) => sum + weight * harmonics[point][a] * harmonics[point][b], 0) /
        (a === b ? 2 : 1);
      spectra[a].forEach(({ re, im }, ear) => {
        const other = spectra[b][ear];
        for (let bin = 0; bin < re.length; bin++)
          power[bin] += overlap * (re[bin] * other.re[bin] + im[bin] * other.im[bin]);
      });
    }
  }
  return power;
}

/**
 * Flattens a decoder's own diffuse-field response: a low order loses treble, and few loudspeakers comb. With `measured`,
 * the directions that the set has count for half, so that a guess at those that it lacks does not colour them.
 */
export function equaliseDecoder(
  filters: EarFilters,
  sampleRate: number,
  octaves: number,
  measured?: readonly GridPoint[],
): Float64Array[][] {
  const taps = filters[0][0].length;
  const fft = new RealFft(nextPowerOfTwo(2 * taps));
  const spectra = filters.map((ears) => ears.map((filter) => fft.forward(filter)));
  const overGrid = measured && powerOverGrid(spectra, measured);
  const inverse = inverseOf(
    diffusePower(spectra).map((power, bin) => (power + (overGrid?.[bin] ?? power)) / 2),
    fft,
    sampleRate,
    octaves,
  );
  return spectra.map((ears) =>
    ears.map((spectrum) => {
      multiplySpectrum(spectrum, inverse);
      return truncate(fft.inverse(spectrum), taps);
    }),
  );
}
