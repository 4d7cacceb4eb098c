import { LIMITS } from "../../core/limits.ts";
import { UserError } from "../../core/user-error.ts";
import type { SofaFile, SofaVariable } from "./sofa-file.ts";

export function malformed(file: SofaFile, problem: string): UserError {
  return new UserError(file.path, problem, "Export or download the SOFA file again");
}

export function requireVariable(file: SofaFile, name: string): SofaVariable {
  const variable = file.variable(name);
  if (!variable) throw malformed(file, `it has no ${name}`);
  return variable;
}

/** A variable's values, refused before they are read if there are too many, and afterwards if any is no number. */
export function finiteValues(file: SofaFile, name: string): Float64Array | Float32Array {
  const variable = requireVariable(file, name);
  const count = variable.shape.reduce((product, size) => product * size, 1);
  if (count > LIMITS.sofaValues) {
    const problem = `${name} holds ${count} values, and the limit is ${LIMITS.sofaValues}`;
    throw new UserError(file.path, problem, "Use a version with fewer directions or shorter responses");
  }
  const values = variable.values();
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) throw malformed(file, `${name} holds ${values[i]} where a number belongs`);
  }
  return values;
}

/** Rows of `width` values. SOFA stores either one row per measurement or a single row for them all. */
export function rowsOf(file: SofaFile, name: string, width: number, measurements: number): (index: number) => number[] {
  const { shape } = requireVariable(file, name);
  const count = shape.reduce((product, size) => product * size, 1);
  if (count !== width && (count !== width * measurements || shape[0] !== measurements)) {
    throw malformed(file, `${name} has the shape [${shape}], not [1,${width}] or [${measurements},${width}]`);
  }
  const values = finiteValues(file, name);
  return (index) => {
    const start = count === width ? 0 : index * width;
    return [...values.subarray(start, start + width)];
  };
}
