import { Complex } from "complex.js";
import { clamp, gainFromDb } from "../core/numbers.ts";
import { UserError } from "../core/user-error.ts";
import { aToBMatrix, leakageOf, rowsOfOrder } from "./a-to-b.ts";
import { aliasingHz, type MicArray, type Shell, shellsOf, wavenumberOf } from "./array.ts";
import type { CompensationName } from "./compensation.ts";
import { modeStrengths, ordersFor } from "./mode-strength.ts";

export interface FilterOptions {
  readonly order: number;
  readonly compensation: Exclude<CompensationName, "measured">;
  /** The most that any SN3D channel's noise may exceed one capsule's. */
  readonly maxNoiseGainDb: number;
  /** The highest frequency that will be asked for. */
  readonly topHz: number;
}

/** One shell's part of an encoder, as theory has it. */
export interface ShellEncoder {
  readonly shell: Shell;
  /** `[channel][capsule of the array]`. */
  readonly matrix: number[][];
  /** The noisiest channel's gain for uncorrelated capsule noise, for each order, before its filter. */
  readonly noiseGains: readonly number[];
  /** Each order's filter at a frequency. */
  filtersAt(frequency: number): Complex[];
}

/** From 0 at the aliasing limit to 1 half an octave above it. */
export function diffuseFraction(frequency: number, limitHz: number): number {
  return 0.5 - 0.5 * Math.cos(Math.PI * clamp(2 * Math.log2(frequency / limitHz), 0, 1));
}

/** g / (1 + (g / knee)⁴) is g until near the knee, peaks at this fraction of it, and then falls: nothing is gained by lifting noise. */
const PEAK_OF_KNEE = 3 ** 0.75 / 4;

/** A shell's gain at a frequency. Crossovers have no phase, and the gains sum to 1. */
function crossoverGain({ crossoversHz }: MicArray, shell: number, frequency: number): number {
  const below = (index: number): number =>
    index < 0 ? 0 : index >= crossoversHz.length ? 1 : 1 / (1 + (frequency / crossoversHz[index]) ** 12);
  return below(shell) - below(shell - 1);
}

export function shellEncoders(
  array: MicArray,
  { order, compensation, maxNoiseGainDb, topHz }: FilterOptions,
): ShellEncoder[] {
  return shellsOf(array).map((shell, index) => {
    const placement = { ...shell, bodyRadius: array.bodyRadius };
    const matrix = aToBMatrix(array, shell, order);
    const orders = Array.from({ length: order + 1 }, (_, n) => rowsOfOrder(matrix, n));
    const noiseGains = orders.map((rows) => Math.max(...rows.map((row) => Math.hypot(...row))));
    if (compensation === "none") {
      const gains = modeStrengths(order, 0, placement).map((strength, n) => 1 / ((2 * n + 1) * strength.re));
      if (!gains.every((gain) => Math.abs(gain) < 100)) {
        throw new UserError(
          array.name,
          `without filters, its capsules give no order ${order}`,
          "Choose another compensation",
        );
      }
      return {
        shell,
        matrix,
        noiseGains,
        filtersAt: (frequency) => gains.map((gain) => new Complex(gain * crossoverGain(array, index, frequency), 0)),
      };
    }

    const highest = Math.max(order, ordersFor(wavenumberOf(topHz) * shell.radius));
    const leakages = orders.map((rows) => leakageOf(array, rows, highest));
    const filtersAt = (frequency: number): Complex[] => {
      const crossover = crossoverGain(array, index, frequency);
      if (crossover < 1e-9) return orders.map(() => Complex.ZERO);
      const k = wavenumberOf(frequency);
      const strengths = modeStrengths(Math.min(highest, Math.max(order, ordersFor(k * shell.radius))), k, placement);
      const toDiffuse = diffuseFraction(frequency, aliasingHz(shell, array.order));
      return leakages.map((leakage, n) => {
        const own = strengths[n].mul(2 * n + 1);
        // Against the power that a true harmonic of this order has in a diffuse field.
        const diffusePower =
          (2 * n + 1) *
          strengths.reduce((sum, strength, other) => sum + (2 * other + 1) * strength.abs() ** 2 * leakage[other], 0);
        const direct = compensation === "gerzon" ? 1 / own.abs() : own.abs() / diffusePower;
        const wanted = direct ** (1 - toDiffuse) * diffusePower ** (-toDiffuse / 2);
        const knee = gainFromDb(maxNoiseGainDb) / noiseGains[n] / PEAK_OF_KNEE;
        const gain = (crossover * wanted) / (1 + (wanted / knee) ** 4);
        return Number.isFinite(gain) ? new Complex({ abs: gain, arg: -own.arg() }) : Complex.ZERO;
      });
    };
    return { shell, matrix, noiseGains, filtersAt };
  });
}
