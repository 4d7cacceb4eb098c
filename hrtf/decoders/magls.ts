import { clamp } from "../../core/numbers.ts";
import type { Spectrum } from "../../dsp/spectral/spectrum.ts";
import { binOf, type TransferSet } from "../transfer-set.ts";
import { type DecoderDesign, mixSpectra } from "./decoder.ts";
import { fitHarmonics, type HarmonicFit } from "./least-squares.ts";

/**
 * Where phase is given up. An order holds a head's phase to about 600 Hz per order; but time differences are heard
 * up to about 1.2 kHz whatever the order, and not at all past 3 kHz.
 */
export const transitionHz = (order: number): number => clamp(600 * order, 1200, 3000);

/** Refits one ear's bins from `firstBin` up, in place. */
function fitMagnitudes(set: TransferSet, fit: HarmonicFit, ear: number, filters: Spectrum[], firstBin: number): void {
  const channels = filters.length;
  const [guessRe, guessIm] = [new Float64Array(channels), new Float64Array(channels)];
  const [sumRe, sumIm] = [new Float64Array(channels), new Float64Array(channels)];
  // Left at the last bin's phase, the treble would have no delay, and arrive ahead of the bass.
  const turn = (-2 * Math.PI * set.arrival) / set.fft.size;
  for (let bin = firstBin; bin < set.fft.bins; bin++) {
    filters.forEach(({ re, im }, channel) => {
      guessRe[channel] = re[bin - 1] * Math.cos(turn) - im[bin - 1] * Math.sin(turn);
      guessIm[channel] = re[bin - 1] * Math.sin(turn) + im[bin - 1] * Math.cos(turn);
    });
    sumRe.fill(0);
    sumIm.fill(0);
    for (let point = 0; point < set.grid.length; point++) {
      const harmonics = fit.harmonics[point];
      const projection = fit.projection[point];
      const measured = set.spectra[set.grid[point].measurement][ear];
      let re = 0;
      let im = 0;
      for (let channel = 0; channel < channels; channel++) {
        re += harmonics[channel] * guessRe[channel];
        im += harmonics[channel] * guessIm[channel];
      }
      const scale = Math.sqrt((measured.re[bin] ** 2 + measured.im[bin] ** 2) / (re * re + im * im + 1e-100));
      re *= scale;
      im *= scale;
      for (let channel = 0; channel < channels; channel++) {
        sumRe[channel] += projection[channel] * re;
        sumIm[channel] += projection[channel] * im;
      }
    }
    filters.forEach(({ re, im }, channel) => {
      re[bin] = sumRe[channel];
      im[bin] = sumIm[channel];
    });
  }
}

/**
 * Magnitude least squares (Schörkhuber, Zaunschirm and Höldrich, DAGA 2018): least squares in the bass, and above
 * that a fit of magnitudes alone, each bin taking its phase from the one below.
 */
export function designMagLs(set: TransferSet, order: number): DecoderDesign {
  const fit = fitHarmonics(set, order);
  const spectra = mixSpectra(set, fit.mix);
  for (const ear of [0, 1]) {
    const filters = spectra.map((ears) => ears[ear]);
    fitMagnitudes(set, fit, ear, filters, binOf(set, transitionHz(order)));
  }
  return { spectra, reverberationMix: fit.mix, notes: [] };
}
