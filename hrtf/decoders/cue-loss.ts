import { clamp } from "../../core/numbers.ts";
import type { GridPoint } from "../design-grid.ts";
import { meanPower } from "../diffuse-field.ts";
import type { TransferSet } from "../transfer-set.ts";

/** How much each cue counts in the loss below. Levels are in nepers of power, and everything is a mean over octaves. */
const WEIGHTS = { magnitude: 12, level: 1.3, levelDifference: 1.1, phaseDifference: 14, coherence: 0.6, bass: 6 };

/** Bands are a third of an octave wide, and one starts in every cell, so that no edge is special. */
const CELLS_PER_OCTAVE = 6;

/** Errors of level difference over this (1 dB) count in proportion, not squared, so that a few deep shadows do not rule. */
const KNEE = 0.23;

/** From 1 below `from` to 0 above `to`. */
const fading = (hz: number, from: number, to: number): number => clamp((to - hz) / (to - from), 0, 1);

/**
 * How far rendered plane waves are from the measured ones, in what a listener hears: magnitudes, band levels, the
 * level difference, the phase difference in the bass, and the coherence of a diffuse field.
 *
 * With L, R the rendered responses and L₀, R₀ the measured ones, for direction d (area a_d) at bin k (Δf wide):
 *
 *   w_k = Δf / (max(f, 200 Hz) · ln 2 · P̄_k)         the bin's width in octaves, over the set's mean power P̄
 *   P_db = Σ_k∈b w_k |L|²                            each ear's power in third-octave band b; one starts every 1/6 octave
 *   e_L = ln(P_db / P₀_db), and e_R likewise         the errors of band level
 *   φ = arg(L R*) − arg(L₀ R₀*)                      the error of phase difference
 *   C_b = Σ_d a_d Σ_k∈b w_k Re(L R*) / √(Σ_d a_d P_db,L · Σ_d a_d P_db,R)          diffuse coherence
 *
 *   loss = Σ_d a_d [ magnitude       · ½ Σ_k w_k ((|L| − |L₀|)² + (|R| − |R₀|)²)
 *                  + bass            · ½ Σ_k w_k (|L − L₀|² + |R − R₀|²)           fading out from 200 to 900 Hz
 *                  + phaseDifference ·   Σ_k (Δf / 500 Hz) (1 − cos φ)             fading out from 700 to 1200 Hz
 *                  + level           · ½ Σ_b (e_L² + e_R²) / 6                     fading out from 17 to 21 kHz
 *                  + levelDifference ·   Σ_b √((e_L − e_R)² + KNEE²) / 6 ]         the same, and in from 600 to 1000 Hz
 *        + coherence · Σ_b √((C_b − C₀_b)² + 0.02²) / 6
 *
 * The gradient is by the real and imaginary parts of L and R. Band terms reach a bin through ∂|L|²/∂L = 2L and
 * ∂Re(L R*)/∂L = R; the phase term through ∂φ/∂L = jL / |L|² and ∂φ/∂R = −jR / |R|².
 *
 * Responses come as one row for each direction, with four numbers for each of `bins`: left and right, real and imaginary.
 */
export class CueLoss {
  private readonly target: Float32Array;
  private readonly magnitudes: Float32Array;
  private readonly cellOf: Int32Array;
  private readonly cells: number;
  /** Each bin's width over the set's mean power there. */
  private readonly widths: Float64Array;
  private readonly binWeights: Record<"magnitude" | "phaseDifference" | "bass", Float64Array>;
  private readonly bandHz: Float64Array;
  /** `[direction][band][ear]`. */
  private readonly levels: Float64Array;
  private readonly coherences: Float64Array;

  constructor(
    set: TransferSet,
    private readonly grid: readonly GridPoint[],
    private readonly bins: readonly number[],
    private readonly rowLength: number,
  ) {
    const hertz = bins.map((bin) => (bin * set.sampleRate) / set.fft.size);
    const power = meanPower(set);
    const floor = 1e-6 * Math.max(...power);
    const spans = hertz.map((hz, i) => (hertz[i + 1] ?? 2 * hz - hertz[i - 1]) - hz);
    const cellNumbers = hertz.map((hz) => Math.floor(CELLS_PER_OCTAVE * Math.log2(Math.max(hz, 100) / 100)));
    const distinct = [...new Set(cellNumbers)];
    this.cellOf = Int32Array.from(cellNumbers, (cell) => distinct.indexOf(cell));
    this.cells = distinct.length;
    this.bandHz = Float64Array.from(distinct.slice(1), (cell) => 100 * 2 ** (cell / CELLS_PER_OCTAVE));
    const octaves = hertz.map((hz, i) => spans[i] / Math.max(hz, 200) / Math.LN2);
    this.widths = Float64Array.from(bins, (bin, i) => octaves[i] / (power[bin] + floor));
    this.binWeights = {
      magnitude: this.widths.map((width) => WEIGHTS.magnitude * width),
      bass: this.widths.map((width, i) => WEIGHTS.bass * width * fading(hertz[i], 200, 900)),
      phaseDifference: Float64Array.from(
        spans,
        (span, i) => ((WEIGHTS.phaseDifference * span) / 500) * fading(hertz[i], 700, 1200),
      ),
    };
    this.target = new Float32Array(grid.length * rowLength);
    grid.forEach(({ measurement }, row) => {
      const [left, right] = set.spectra[measurement];
      for (const [i, bin] of bins.entries())
        this.target.set([left.re[bin], left.im[bin], right.re[bin], right.im[bin]], row * rowLength + 4 * i);
    });
    this.magnitudes = Float32Array.from({ length: this.target.length / 2 }, (_, i) =>
      Math.hypot(this.target[2 * i], this.target[2 * i + 1]),
    );
    const { powers, diffuse } = this.bandsOf(this.target);
    this.levels = powers.map(Math.log);
    this.coherences = this.bandHz.map(
      (_, band) => diffuse[3 * band + 2] / Math.sqrt(diffuse[3 * band] * diffuse[3 * band + 1]),
    );
  }

  /** Returns the loss, and replaces the responses with its gradient. */
  evaluate(responses: Float32Array): number {
    const { cells, bandHz, levels, grid } = this;
    const { powers, diffuse } = this.bandsOf(responses);
    let loss = 0;
    // The loss's slope against each cell's left power, right power and cross power: shared, and then a direction's own.
    const [shared, own] = [new Float64Array(3 * cells), new Float64Array(3 * cells)];
    bandHz.forEach((_, band) => {
      const [left, right, cross] = diffuse.subarray(3 * band);
      const coherence = cross / Math.sqrt(left * right);
      const error = coherence - this.coherences[band];
      const size = Math.hypot(error, 0.02);
      loss += (WEIGHTS.coherence * size) / CELLS_PER_OCTAVE;
      const slope = (WEIGHTS.coherence * error) / size / CELLS_PER_OCTAVE;
      [(-slope * coherence) / (2 * left), (-slope * coherence) / (2 * right), slope / Math.sqrt(left * right)].forEach(
        (value, part) => {
          shared[3 * band + part] += value;
          shared[3 * band + 3 + part] += value;
        },
      );
    });
    for (let row = 0; row < grid.length; row++) {
      own.set(shared);
      let sum = 0;
      for (let band = 0, at = 2 * row * bandHz.length; band < bandHz.length; band++, at += 2) {
        const left = Math.log(powers[at]) - levels[at];
        const right = Math.log(powers[at + 1]) - levels[at + 1];
        const size = Math.sqrt((left - right) ** 2 + KNEE ** 2);
        const heard = fading(bandHz[band], 17_000, 21_000) / CELLS_PER_OCTAVE;
        const apart = WEIGHTS.levelDifference * (1 - fading(bandHz[band], 600, 1000));
        sum += heard * (0.5 * WEIGHTS.level * (left * left + right * right) + apart * size);
        const towardsLeft = (heard * (WEIGHTS.level * left + (apart * (left - right)) / size)) / powers[at];
        const towardsRight = (heard * (WEIGHTS.level * right - (apart * (left - right)) / size)) / powers[at + 1];
        own[3 * band] += towardsLeft;
        own[3 * band + 3] += towardsLeft;
        own[3 * band + 1] += towardsRight;
        own[3 * band + 4] += towardsRight;
      }
      loss += grid[row].weight * (sum + this.evaluateBins(responses, row, own));
    }
    return loss;
  }

  /** One direction's terms that go bin by bin, and its gradient with that of the bands' terms. */
  private evaluateBins(responses: Float32Array, row: number, slopes: Float64Array): number {
    const { target, magnitudes, cellOf, widths } = this;
    const { magnitude, phaseDifference, bass } = this.binWeights;
    const { weight } = this.grid[row];
    let loss = 0;
    for (let i = 0, at = row * this.rowLength; i < widths.length; i++, at += 4) {
      const a = responses[at];
      const b = responses[at + 1];
      const c = responses[at + 2];
      const d = responses[at + 3];
      const left = Math.sqrt(a * a + b * b) + 1e-12;
      const right = Math.sqrt(c * c + d * d) + 1e-12;
      const leftError = left - magnitudes[at >> 1];
      const rightError = right - magnitudes[(at >> 1) + 1];
      loss += 0.5 * magnitude[i] * (leftError * leftError + rightError * rightError);
      const cell = 3 * cellOf[i];
      const alongLeft = (magnitude[i] * leftError) / left + 2 * widths[i] * slopes[cell];
      const alongRight = (magnitude[i] * rightError) / right + 2 * widths[i] * slopes[cell + 1];
      const across = widths[i] * slopes[cell + 2];
      responses[at] = weight * (alongLeft * a + across * c);
      responses[at + 1] = weight * (alongLeft * b + across * d);
      responses[at + 2] = weight * (alongRight * c + across * a);
      responses[at + 3] = weight * (alongRight * d + across * b);
      if (phaseDifference[i] === 0) continue;

      const e = target[at];
      const f = target[at + 1];
      const g = target[at + 2];
      const h = target[at + 3];
      const size = left * right * (magnitudes[at >> 1] * magnitudes[(at >> 1) + 1] + 1e-24);
      const cosine = ((a * c + b * d) * (e * g + f * h) + (b * c - a * d) * (f * g - e * h)) / size;
      const sine = ((b * c - a * d) * (e * g + f * h) - (a * c + b * d) * (f * g - e * h)) / size;
      const turn = phaseDifference[i] * sine;
      loss +=
        phaseDifference[i] * (1 - cosine) + 0.5 * bass[i] * ((a - e) ** 2 + (b - f) ** 2 + (c - g) ** 2 + (d - h) ** 2);
      responses[at] += weight * (bass[i] * (a - e) - (turn * b) / (left * left));
      responses[at + 1] += weight * (bass[i] * (b - f) + (turn * a) / (left * left));
      responses[at + 2] += weight * (bass[i] * (c - g) + (turn * d) / (right * right));
      responses[at + 3] += weight * (bass[i] * (d - h) - (turn * c) / (right * right));
    }
    return loss;
  }

  /** Each direction's band powers, and the diffuse field's: `[band][left, right, cross]`. */
  private bandsOf(responses: Float32Array): { powers: Float64Array; diffuse: Float64Array } {
    const { grid, bins, cellOf, widths } = this;
    const bands = this.cells - 1;
    const [powers, diffuse, sums] = [2 * grid.length * bands, 3 * bands, 3 * this.cells].map(
      (size) => new Float64Array(size),
    );
    for (let row = 0; row < grid.length; row++) {
      sums.fill(0);
      for (let i = 0, at = row * this.rowLength; i < bins.length; i++, at += 4) {
        const cell = 3 * cellOf[i];
        sums[cell] += widths[i] * (responses[at] * responses[at] + responses[at + 1] * responses[at + 1]);
        sums[cell + 1] += widths[i] * (responses[at + 2] * responses[at + 2] + responses[at + 3] * responses[at + 3]);
        sums[cell + 2] += widths[i] * (responses[at] * responses[at + 2] + responses[at + 1] * responses[at + 3]);
      }
      for (let band = 0; band < bands; band++) {
        for (let part = 0; part < 3; part++) {
          // What is 45 dB under the mean is not heard, and not worth fitting.
          const sum = sums[3 * band + part] + sums[3 * band + 3 + part] + (part < 2 ? 1e-5 : 0);
          if (part < 2) powers[2 * (row * bands + band) + part] = sum;
          diffuse[3 * band + part] += grid[row].weight * sum;
        }
      }
    }
    return { powers, diffuse };
  }
}
