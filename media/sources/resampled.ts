import { Resampler } from "../../dsp/filters/resample.ts";
import { createPlanes, silenceInvalid, slicePlanes } from "../../dsp/planes.ts";
import type { SampleSource } from "../../dsp/sample-source.ts";
import { insideOf } from "../../dsp/sample-source.ts";

/** The same sound at another rate. */
export function resampled(source: SampleSource, sampleRate: number): SampleSource {
  if (sampleRate === source.sampleRate) return source;
  const resampler = new Resampler(source.sampleRate, sampleRate);
  const frames = Math.ceil((source.frames * sampleRate) / source.sampleRate);
  let input = createPlanes(source.channels, 0);
  return {
    sampleRate,
    channels: source.channels,
    frames,
    async read(start, requested) {
      const { first, planes } = insideOf(frames, start, requested);
      if (planes[0].length === 0) return;
      const position = (first * source.sampleRate) / sampleRate;
      const span = resampler.inputSpan(position, planes[0].length);
      if (input[0].length < span.count) input = createPlanes(source.channels, span.count + 1);
      await source.read(span.start, slicePlanes(input, 0, span.count));
      // One NaN would spread over the whole kernel's length.
      silenceInvalid(input);
      resampler.process(input, planes, position);
    },
    close: () => source.close(),
  };
}
