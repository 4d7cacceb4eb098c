function product(term: usize): f32 {
  return load<f32>(term) * load<f32>(load<usize>(term, 4)) * load<f32>(load<usize>(term, 8));
}

/**
 * Runs an unrolled recursion of `count` steps. A step is 68 bytes: five terms, each a weight and the addresses of two
 * factors, then the address of a value to add, and that of the result. Equal steps need no branch, and overlap in the processor.
 */
export function sumProducts(steps: usize, count: i32): void {
  for (let step = steps; step < steps + 68 * (count as usize); step += 68) {
    const sum = product(step) + product(step + 12) + (product(step + 24) + product(step + 36)) + product(step + 48);
    store<f32>(load<usize>(step, 64), sum + load<f32>(load<usize>(step, 60)));
  }
}
