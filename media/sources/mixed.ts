import type { Gains } from "../../dsp/filters/matrix-mixer.ts";
import { createPlanes, slicePlanes } from "../../dsp/planes.ts";
import type { SampleSource } from "../../dsp/sample-source.ts";

/** A source through a matrix. Channels past the matrix's columns are dropped, or with `keepRest` follow its rows. */
export function mixed(source: SampleSource, gains: Gains, keepRest = false): SampleSource {
  const columns = gains[0].length;
  const rest = keepRest ? source.channels - columns : 0;
  let buffer = createPlanes(source.channels - rest, 0);
  return {
    sampleRate: source.sampleRate,
    frames: source.frames,
    channels: gains.length + rest,
    async read(start, planes) {
      const { length } = planes[0];
      if (buffer[0].length < length) buffer = createPlanes(buffer.length, length);
      await source.read(start, [...slicePlanes(buffer, 0, length), ...planes.slice(gains.length)]);
      gains.forEach((row, index) => {
        const plane = planes[index].fill(0);
        for (let column = 0; column < columns; column++) {
          const [gain, samples] = [row[column], buffer[column]];
          if (gain !== 0) for (let i = 0; i < length; i++) plane[i] += gain * samples[i];
        }
      });
    },
    close: () => source.close(),
  };
}
