import { clamp, nextPowerOfTwo } from "../../core/numbers.ts";
import { BlockFft } from "../../dsp/convolution/block-fft.ts";
import type { Workspace, WorkspacePlanes } from "../../dsp/wasm/workspace.ts";
import { BAND_EDGES_HZ, BANDS, entryOf } from "../../hrtf/decoders/steering-table.ts";

/** Direction and diffuseness are averaged over this long. Shorter, a diffuse field would seem to have directions. */
const MEMORY_SECONDS = 0.025;

/** In power: 12 dB up, and 20 dB down. */
const [MOST_GAIN, LEAST_GAIN] = [16, 0.01];

/** The frames of one analysis, 256 at 48 kHz. The ears, and with them head tracking, are later by as many. */
export const steeringDelay = (sampleRate: number): number => Math.max(64, nextPowerOfTwo(0.004 * sampleRate));

/**
 * The parametric decoder's second half. As in directional audio coding (Pulkki 2007), the intensity of a first-order
 * field gives each band a direction and a diffuseness. Each ear of the linear decoder is then brought to the level that
 * those call for: the diagonal of covariance-domain rendering (Politis, McCormack and Pulkki 2017), with no decorrelators.
 */
export class Steering {
  /** Null fades to the linear decoder's output. */
  table: Float32Array | null = null;
  private readonly size: number;
  private readonly fft: BlockFft;
  private readonly window: Float32Array;
  /** W, Y, Z, X, and the two ears. */
  private readonly recent: Float32Array[];
  private readonly spectra: WorkspacePlanes;
  private readonly outputs: Float32Array[];
  /** For each band: the intensity's y, z and x, and the energy. */
  private readonly averages = new Float64Array(4 * BANDS);
  private readonly gains = new Float64Array(2 * (BANDS + 2)).fill(1);
  private readonly edges: Int32Array;
  /** Each bin's place between the bands' middles, from 0 for the untouched bass. */
  private readonly places: Float64Array;
  private readonly keep: number;
  private filled = 0;
  /** How much of the steered signal is heard, up to 1. It starts below 0 while the first frames are gathered. */
  private wet: number;

  constructor(
    private readonly workspace: Workspace,
    sampleRate: number,
    private readonly fadeFrames: number,
    fadeIn: boolean,
  ) {
    const size = steeringDelay(sampleRate);
    this.size = size;
    this.fft = BlockFft.of(workspace, size);
    this.window = Float32Array.from({ length: size }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / size));
    this.recent = Array.from({ length: 6 }, () => new Float32Array(size));
    this.spectra = workspace.allocatePlanes(6, size);
    this.outputs = [0, 1].map(() => new Float32Array(size));
    this.edges = Int32Array.from(BAND_EDGES_HZ, (hz) => Math.min(size / 2 - 1, Math.round((hz * size) / sampleRate)));
    this.places = Float64Array.from({ length: size / 2 }, (_, bin) =>
      clamp(0.5 + 3 * Math.log2((bin * sampleRate) / size / BAND_EDGES_HZ[0]), 0, BANDS),
    );
    this.keep = Math.exp(-size / 2 / (MEMORY_SECONDS * sampleRate));
    // It has nothing to give until its first frames are through.
    this.wet = fadeIn ? (-2 * size) / fadeFrames : 1;
  }

  /** In place of `process`, once the past is all silence: ends a fade, and forgets where the sound came from. */
  settle(): void {
    for (const samples of [...this.recent, ...this.outputs, this.averages]) samples.fill(0);
    this.gains.fill(1);
    this.filled = 0;
    this.wet = this.table ? 1 : 0;
  }

  /** Changes `ears` in place. `field` is the one that they were made from. */
  process(field: WorkspacePlanes, ears: WorkspacePlanes, frames: number): void {
    if (!this.table && this.wet <= 0) {
      this.wet = (-2 * this.size) / this.fadeFrames;
      return;
    }
    const { floats } = this.workspace;
    const { recent, outputs } = this;
    const hop = this.size >> 1;
    const change = (this.table ? 1 : -1) / this.fadeFrames;
    for (let i = 0; i < frames; i++) {
      for (let channel = 0; channel < 4; channel++)
        recent[channel][hop + this.filled] = floats[((field.address + channel * field.stride) >> 2) + i];
      this.wet = Math.min(1, this.wet + change);
      for (let ear = 0; ear < 2; ear++) {
        const at = ((ears.address + ear * ears.stride) >> 2) + i;
        recent[4 + ear][hop + this.filled] = floats[at];
        floats[at] += Math.max(0, this.wet) * (outputs[ear][this.filled] - floats[at]);
      }
      if (++this.filled === hop) this.transform();
    }
  }

  private transform(): void {
    const { floats } = this.workspace;
    const { size, window, spectra, places, gains } = this;
    this.filled = 0;
    for (let channel = 0; channel < 6; channel++) {
      const address = spectra.address + channel * spectra.stride;
      for (let i = 0; i < size; i++) floats[(address >> 2) + i] = window[i] * this.recent[channel][i];
      this.recent[channel].copyWithin(0, size >> 1);
      this.fft.forwardInOrder(address);
    }
    for (let band = 0; band < BANDS && this.table; band++) this.steer(band, this.table);
    for (let ear = 0; ear < 2; ear++) {
      const address = spectra.address + (4 + ear) * spectra.stride;
      const start = address >> 2;
      for (let bin = 1; bin < places.length; bin++) {
        const below = 2 * Math.floor(places[bin]) + ear;
        const gain = gains[below] + (places[bin] % 1) * (gains[below + 2] - gains[below]);
        floats[start + 2 * bin] *= gain;
        floats[start + 2 * bin + 1] *= gain;
      }
      this.fft.backwardInOrder(address);
      const output = this.outputs[ear].copyWithin(0, size >> 1).fill(0, size >> 1);
      for (let i = 0; i < size; i++) output[i] += (window[i] * floats[start + i]) / size;
    }
  }

  private steer(band: number, table: Float32Array): void {
    const { floats } = this.workspace;
    const { averages, size } = this;
    const at = 4 * band;
    const start = this.spectra.address >> 2;
    for (let part = 0; part < 4; part++) averages[at + part] *= this.keep;
    // The floor keeps a long silence from ending in denormals.
    averages[at + 3] += 1e-30;
    for (let i = start + 2 * this.edges[band]; i < start + 2 * this.edges[band + 1] + 2; i++) {
      averages[at + 3] += 0.5 * floats[i] * floats[i];
      for (let axis = 0; axis < 3; axis++) {
        const velocity = floats[i + (axis + 1) * size];
        averages[at + axis] += floats[i] * velocity + 1e-40;
        averages[at + 3] += 0.5 * velocity * velocity;
      }
    }
    const y = averages[at];
    const z = averages[at + 1];
    const x = averages[at + 2];
    // One minus the diffuseness, squared: several sources at once have a mean direction from which none of them comes.
    const direct = Math.min(1, (x * x + y * y + z * z) / averages[at + 3] ** 2);
    const entry = entryOf(x, y, z) + at;
    for (let ear = 0; ear < 2; ear++) {
      const wanted = direct * table[entry + 2 * ear] + 1 - direct;
      const linear = direct * table[entry + 2 * ear + 1] + 1 - direct;
      this.gains[2 * (band + 1) + ear] = Math.sqrt(clamp(wanted / (linear + 1e-9), LEAST_GAIN, MOST_GAIN));
    }
  }
}
