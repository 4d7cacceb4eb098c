import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

export function findProgram(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

export const findChromium = (): string | undefined =>
  process.env.CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome");

/** With software WebGL, or with none. */
export function launchChromium({ webGl = true } = {}): Promise<Browser> {
  const graphics = webGl
    ? ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
    : ["--disable-gpu", "--disable-3d-apis"];
  return chromium.launch({ executablePath: findChromium(), args: ["--disable-quic", ...graphics] });
}
