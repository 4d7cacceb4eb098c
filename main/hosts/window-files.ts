import { readdir, readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { installedFile } from "../../media/installed-files.ts";

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".woff2": "font/woff2",
};

export interface WindowFile {
  readonly body: Uint8Array<ArrayBuffer>;
  readonly headers: Readonly<Record<string, string>>;
}

/** The built window's files by URL path. Requests are looked up here, so none ever becomes a path on disk. */
export async function loadWindowFiles(policy: string): Promise<Map<string, WindowFile>> {
  const folder = installedFile("dist/window");
  const files = new Map<string, WindowFile>();
  for (const name of await readdir(folder)) {
    const headers = {
      "Content-Type": TYPES[extname(name)] ?? "text/plain; charset=utf-8",
      "Content-Security-Policy": policy,
      "X-Content-Type-Options": "nosniff",
      "Referrer-Policy": "no-referrer",
      "Cache-Control": "no-store",
    };
    files.set(name === "index.html" ? "/" : `/${name}`, { body: await readFile(join(folder, name)), headers });
  }
  return files;
}
