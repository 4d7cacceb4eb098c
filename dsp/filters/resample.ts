import type { Planes } from "../planes.ts";

/** Kaiser's β for a stop band about 90 dB down. */
const KAISER_BETA = 9;

/** The modified Bessel function I₀, from its power series. */
function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12 * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

interface KernelSpec {
  /** Half the kernel's length, in samples at the lower of the two rates. */
  readonly halfWidth: number;
  /** Where the response is 6 dB down, as a fraction of the lower rate. */
  readonly cutoff: number;
}

/** Flat to 0.44 of the lower rate (19.4 kHz at 44.1 kHz), and nothing folds back. */
const FOR_SIGNALS: KernelSpec = { halfWidth: 48, cutoff: 0.47 };

/** How many samples, at the lower rate, a resampled response rings before and after itself. */
export const RESPONSE_LEAD = 32;

/** Shorter, so that its ringing fits in the lead-in of a filter. What folds back lies above 0.45 of the rate. */
const FOR_RESPONSES: KernelSpec = { halfWidth: RESPONSE_LEAD, cutoff: 0.5 };

const PHASES = 256;

/** Windowed-sinc interpolation between any two rates. It keeps no state, so any stretch can be asked for. */
export class Resampler {
  /** Input frames that an output frame needs on either side of its own time. */
  readonly reach: number;
  /** `PHASES + 1` kernels of `2 * reach` weights, for fractional positions from 0 to 1. */
  private readonly table: Float32Array;
  private readonly kernel: Float64Array;

  constructor(
    private readonly fromRate: number,
    private readonly toRate: number,
    { halfWidth, cutoff }: KernelSpec = FOR_SIGNALS,
  ) {
    const narrowing = Math.min(1, toRate / fromRate);
    const bandwidth = 2 * cutoff * narrowing;
    const reach = Math.ceil(halfWidth / narrowing);
    const windowPeak = besselI0(KAISER_BETA);
    this.reach = reach;
    this.kernel = new Float64Array(2 * reach);
    this.table = Float32Array.from({ length: (PHASES + 1) * 2 * reach }, (_, index) => {
      const distance = (index % (2 * reach)) - reach + 1 - Math.floor(index / (2 * reach)) / PHASES;
      const angle = Math.PI * bandwidth * distance;
      const window = besselI0(KAISER_BETA * Math.sqrt(1 - (distance / reach) ** 2)) / windowPeak;
      return bandwidth * (angle === 0 ? 1 : Math.sin(angle) / angle) * window;
    });
  }

  /** The input that `count` output frames depend on, of which the first lies at `position` in input frames. */
  inputSpan(position: number, count: number): { start: number; count: number } {
    const first = Math.floor(position) - this.reach + 1;
    const last = Math.floor(position + ((count - 1) * this.fromRate) / this.toRate) + this.reach;
    return { start: first, count: last - first + 1 };
  }

  /** Fills `output` with the frames from `firstPosition` on. `input` holds the span that `inputSpan` names for them. */
  process(input: Planes, output: Planes, firstPosition: number): void {
    const { kernel, table, fromRate, toRate } = this;
    const { length } = kernel;
    const origin = Math.floor(firstPosition);
    for (let frame = 0; frame < output[0].length; frame++) {
      const position = firstPosition + (frame * fromRate) / toRate;
      const whole = Math.floor(position);
      const phase = (position - whole) * PHASES;
      const row = Math.floor(phase) * length;
      const blend = phase - Math.floor(phase);
      for (let i = 0; i < length; i++) kernel[i] = table[row + i] + blend * (table[row + length + i] - table[row + i]);
      const first = whole - origin;
      for (let channel = 0; channel < output.length; channel++) {
        const samples = input[channel];
        let even = 0;
        let odd = 0;
        for (let i = 0; i < length; i += 2) {
          even += kernel[i] * samples[first + i];
          odd += kernel[i + 1] * samples[first + i + 1];
        }
        output[channel][frame] = even + odd;
      }
    }
  }
}

/** Impulse responses at another rate with the same frequency response: unlike a signal's, their samples scale. */
export function resampleResponses(responses: Planes, fromRate: number, toRate: number): Planes {
  if (fromRate === toRate) return responses;
  const resampler = new Resampler(fromRate, toRate, FOR_RESPONSES);
  const taps = Math.round((responses[0].length * toRate) / fromRate);
  const span = resampler.inputSpan(0, taps);
  const padded = responses.map((response) => {
    const samples = new Float32Array(Math.max(span.count, response.length - span.start));
    samples.set(response, -span.start);
    return samples.map((sample) => (sample * fromRate) / toRate);
  });
  const output = responses.map(() => new Float32Array(taps));
  resampler.process(padded, output, 0);
  return output;
}
