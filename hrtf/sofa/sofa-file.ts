/** The little of a netCDF file that reading SOFA needs. */
export interface SofaFile {
  readonly path: string;
  /** A global attribute, or "" where there is none. */
  attribute(name: string): string;
  variable(name: string): SofaVariable | null;
}

export interface SofaVariable {
  readonly shape: readonly number[];
  attribute(name: string): string;
  /** Reads the whole variable, last dimension fastest. */
  values(): Float64Array | Float32Array;
}
