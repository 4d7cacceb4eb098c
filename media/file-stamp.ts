import { stat } from "node:fs/promises";

/** Changes when the file does, so that what was made from it is made again. Null where it cannot be read. */
export async function fileStamp(path: string | null): Promise<string | null> {
  const status = path === null ? null : await stat(path).catch(() => null);
  return status && `${status.size} ${status.mtimeMs} ${status.ctimeMs}`;
}
