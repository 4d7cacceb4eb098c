/** A spherical Bessel function of the orders 0 to `order`, and its derivative. */
export interface BesselSeries {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/** `series` runs one order further than the result. */
function withSlopes(series: Float64Array): BesselSeries {
  const values = series.subarray(0, -1);
  return { values, slopes: values.map((_, n) => (n * (series[n - 1] ?? 0) - (n + 1) * series[n + 1]) / (2 * n + 1)) };
}

/** jₙ(x) for x > 0. The recurrence is stable only downwards, so ratios are run down from far above (Miller's method). */
export function sphericalJ(order: number, x: number): BesselSeries {
  const series = new Float64Array(order + 2);
  const ratios = new Float64Array(order + 2);
  let ratio = 0;
  for (let n = Math.ceil(Math.max(order, x) + 20 + 4 * Math.sqrt(x)); n >= 1; n--) {
    ratio = x / (2 * n + 1 - x * ratio);
    if (n < ratios.length) ratios[n] = ratio;
  }
  series[0] = Math.sin(x) / x;
  // At a zero of j₀, the first ratio is all rounding error.
  series[1] = x < 1 ? series[0] * ratios[1] : (series[0] - Math.cos(x)) / x;
  for (let n = 2; n < series.length; n++)
    series[n] = n < x ? ((2 * n - 1) / x) * series[n - 1] - series[n - 2] : series[n - 1] * ratios[n];
  return withSlopes(series);
}

/** yₙ(x) for x > 0. High orders of a small x overflow. */
export function sphericalY(order: number, x: number): BesselSeries {
  const series = new Float64Array(order + 2);
  series[0] = -Math.cos(x) / x;
  series[1] = (series[0] - Math.sin(x)) / x;
  for (let n = 2; n < series.length; n++) series[n] = ((2 * n - 1) / x) * series[n - 1] - series[n - 2];
  return withSlopes(series);
}
