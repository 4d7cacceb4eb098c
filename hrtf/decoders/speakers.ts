import { angleBetween, toVector } from "../../ambisonics/direction.ts";
import { nearestFinder } from "../../ambisonics/grids.ts";
import { orderOfChannel } from "../../ambisonics/harmonics.ts";
import { type Layout, loudspeakersOf } from "../../ambisonics/layouts.ts";
import { designSpeakerDecoder } from "../../ambisonics/speaker-decoder.ts";
import type { Weighting } from "../decoder-options.ts";
import type { TransferSet } from "../transfer-set.ts";
import { type DecoderDesign, mixSpectra } from "./decoder.ts";

/** The basic decoder rebuilds the field across a head up to about this frequency for each order. */
const CROSSOVER_HZ_PER_ORDER = 600;

/** Max-rE's fraction at `frequency`. The dual band is a Linkwitz-Riley pair in magnitude, without its phase. */
function maxReFraction(weighting: Weighting, frequency: number, order: number): number {
  if (weighting !== "dual-band") return weighting === "max-re" ? 1 : 0;
  const ratio = (frequency / (CROSSOVER_HZ_PER_ORDER * order)) ** 4;
  return ratio / (1 + ratio);
}

/**
 * Decodes to virtual loudspeakers, each heard through the measurement nearest to it. Both steps are linear, so they
 * fold into one filter per channel and ear, and a hundred loudspeakers cost no more than four.
 */
export function designSpeakers(set: TransferSet, order: number, layout: Layout, weighting: Weighting): DecoderDesign {
  const loudspeakers = loudspeakersOf(layout, order);
  const decoder = designSpeakerDecoder(loudspeakers, order);
  const nearest = nearestFinder(set.directions);
  const places = loudspeakers.map(toVector);
  const measurements = places.map(nearest);
  const basicMix = Array.from(decoder.basic[0], (_, channel) => {
    const gains = new Float64Array(set.directions.length);
    measurements.forEach((measurement, loudspeaker) => {
      gains[measurement] += decoder.basic[loudspeaker][channel];
    });
    return gains;
  });
  const gainAt = (channel: number, frequency: number): number =>
    1 + maxReFraction(weighting, frequency, decoder.order) * (decoder.maxRe[orderOfChannel(channel)] - 1);

  const spectra = mixSpectra(set, basicMix);
  spectra.forEach((ears, channel) => {
    for (let bin = 0; bin < set.fft.bins; bin++) {
      const gain = gainAt(channel, (bin * set.sampleRate) / set.fft.size);
      for (const { re, im } of ears) {
        re[bin] *= gain;
        im[bin] *= gain;
      }
    }
  });

  const notes: string[] = [];
  if (decoder.order < order)
    notes.push(`${places.length} loudspeakers carry order ${decoder.order}, not the field's ${order}`);
  if (decoder.horizontal) notes.push("The loudspeakers are all at ear height, so height will not be heard");
  const furthest = Math.max(...places.map((place, index) => angleBetween(place, set.directions[measurements[index]])));
  if (layout !== "auto" && furthest > 15) {
    notes.push(`A loudspeaker stands ${Math.round(furthest)}° from the nearest direction that the HRTF set has`);
  }
  const reverberationMix = basicMix.map((gains, channel) =>
    gains.map((gain) => gain * gainAt(channel, set.sampleRate)),
  );
  return { spectra, reverberationMix, notes };
}
