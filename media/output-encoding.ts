export const OUTPUT_ENCODINGS = ["float32", "int24", "int16"] as const;
export type OutputEncoding = (typeof OUTPUT_ENCODINGS)[number];
