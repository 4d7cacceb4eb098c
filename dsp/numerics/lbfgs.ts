/** Writes the gradient at `point`, and returns the value. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number;

const MEMORY = 6;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function addScaled(target: Float64Array, source: Float64Array, gain: number): Float64Array {
  for (let i = 0; i < target.length; i++) target[i] += gain * source[i];
  return target;
}

/** Limited-memory BFGS from the origin, with backtracking (Nocedal and Wright, algorithm 7.4). The value never rises. */
export function minimise(objective: Objective, size: number, evaluations: number): Float64Array {
  let [point, gradient] = [new Float64Array(size), new Float64Array(size)];
  let value = objective(point, gradient);
  const history: { step: Float64Array; change: Float64Array; curvature: number }[] = [];
  let scale = (0.02 * value) / dot(gradient, gradient);
  for (let used = 1; used < evaluations && Number.isFinite(scale); ) {
    const direction = gradient.slice();
    const alphas = history.map(({ step, change, curvature }) => {
      const alpha = dot(step, direction) / curvature;
      addScaled(direction, change, -alpha);
      return alpha;
    });
    for (let i = 0; i < size; i++) direction[i] *= scale;
    for (let index = history.length - 1; index >= 0; index--) {
      const { step, change, curvature } = history[index];
      addScaled(direction, step, alphas[index] - dot(change, direction) / curvature);
    }
    const slope = dot(direction, gradient);
    for (let length = 1; used++ < evaluations; length /= 3) {
      const [next, nextGradient] = [addScaled(point.slice(), direction, -length), new Float64Array(size)];
      const nextValue = objective(next, nextGradient);
      if (!(nextValue <= value - 1e-4 * length * slope)) continue;
      const [step, change] = [addScaled(next.slice(), point, -1), addScaled(nextGradient.slice(), gradient, -1)];
      const curvature = dot(step, change);
      if (curvature > 0) {
        history.unshift({ step, change, curvature });
        history.length = Math.min(history.length, MEMORY);
        scale = curvature / dot(change, change);
      }
      [point, gradient, value] = [next as typeof point, nextGradient, nextValue];
      break;
    }
  }
  return point;
}
