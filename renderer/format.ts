export const baseName = (path: string): string => path.split(/[\\/]/).at(-1) ?? path;

export const hrtfLabel = (path: string | null): string =>
  path === null ? "MIT KEMAR" : baseName(path).replace(/\.sofa$/i, "");

/** With a true minus sign, a plus where asked for, and never "−0". */
export function signed(value: number, digits = 0, plus = true): string {
  const text = Math.abs(value).toFixed(digits);
  if (Number(text) === 0) return text;
  return `${value < 0 ? "−" : plus ? "+" : ""}${text}`;
}

export const kilohertz = (hertz: number): string => `${Number((hertz / 1000).toFixed(2))} kHz`;

export function sizeText(bytes: number): string {
  if (bytes < 1e6) return `${Math.ceil(bytes / 1e3)} kB`;
  return bytes < 1e9 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
}
