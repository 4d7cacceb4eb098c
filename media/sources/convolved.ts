import { nextPowerOfTwo } from "../../core/numbers.ts";
import type { Planes } from "../../dsp/planes.ts";
import type { SampleSource } from "../../dsp/sample-source.ts";
import { multiplySpectrum, RealFft } from "../../dsp/spectral/spectrum.ts";

/** A mono source through one response for each channel, tails included (overlap-save). */
export function convolved(mono: SampleSource, responses: Planes): SampleSource {
  const past = responses[0].length - 1;
  const fft = new RealFft(nextPowerOfTwo(2 * past + 2));
  const spectra = responses.map((response) => fft.forward(response));
  const input = new Float32Array(fft.size);
  return {
    sampleRate: mono.sampleRate,
    channels: responses.length,
    frames: mono.frames + past,
    close: () => mono.close(),
    async read(start, planes) {
      for (let done = 0; done < planes[0].length; done += fft.size - past) {
        await mono.read(start + done - past, [input]);
        const heard = fft.forward(input);
        for (const [channel, plane] of planes.entries()) {
          const product = { re: heard.re.slice(), im: heard.im.slice() };
          multiplySpectrum(product, spectra[channel]);
          plane.set(fft.inverse(product).subarray(past, past + plane.length - done), done);
        }
      }
    },
  };
}
