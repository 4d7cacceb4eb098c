import { existsSync } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, dirname, join, parse, resolve, sep } from "node:path";
import { fileError } from "../../core/file-error.ts";
import type { FolderListing } from "../protocol/index.ts";

const MAX_ENTRIES = 3000;
const SEARCH_DEPTH = 3;
const SEARCH_MS = 1500;

function standardPlaces(): FolderListing["places"] {
  const home = homedir();
  const places = [
    ...["Music", "Downloads", "Desktop", "Documents"].map((name) => ({ name, path: join(home, name) })),
    { name: "Home", path: home },
    { name: "Working folder", path: process.cwd() },
    { name: "Computer", path: parse(home).root },
  ];
  return places.filter(
    ({ path }, index) => existsSync(path) && places.findIndex((other) => other.path === path) === index,
  );
}

/** A folder for the browser window's file chooser, which has no other way to learn a path. `bytes` is null for folders. */
export async function listFolder(given: string): Promise<FolderListing> {
  const path = resolve(given.replace(/^~(?=$|[\\/])/, () => homedir()));
  const names = await readdir(path).catch((error: unknown) => {
    throw fileError(path, "read", error);
  });
  const visible = names
    .filter((name) => !name.startsWith("."))
    .sort(new Intl.Collator("en", { numeric: true }).compare);
  const entries: FolderListing["entries"][number][] = [];
  // One at a time: the serial port shares Node's few file threads with this.
  for (const name of visible.slice(0, MAX_ENTRIES)) {
    const status = await stat(join(path, name)).catch(() => null);
    if (status?.isFile() || status?.isDirectory())
      entries.push({ name, path: join(path, name), bytes: status.isFile() ? status.size : null });
  }
  return {
    path,
    parent: dirname(path) === path ? null : dirname(path),
    separator: sep,
    entries: entries.sort((a, b) => Number(b.bytes === null) - Number(a.bytes === null)),
    omitted: Math.max(0, visible.length - MAX_ENTRIES),
    places: standardPlaces(),
  };
}

/**
 * Finds a file that was dropped on a browser window, which tells its name, size and time but never its place.
 * Looks beside `known` files and a few levels under the standard folders, and takes only a match on all three.
 */
export async function locateFile(
  file: { name: string; size: number; modified: number },
  known: readonly string[],
): Promise<string | null> {
  const deadline = performance.now() + SEARCH_MS;
  const seen = new Set<string>();
  const standard = standardPlaces().filter(({ name }) => name !== "Computer");
  let folders = [...known.map(dirname), ...standard.map(({ path }) => path)];
  for (let depth = 0; depth <= SEARCH_DEPTH; depth++) {
    const deeper: string[] = [];
    for (const folder of folders) {
      if (performance.now() > deadline) return null;
      if (seen.has(folder)) continue;
      seen.add(folder);
      const candidate = join(folder, basename(file.name));
      const status = await stat(candidate).catch(() => null);
      if (status?.isFile() && status.size === file.size && Math.abs(status.mtimeMs - file.modified) < 2)
        return candidate;
      for (const entry of depth < SEARCH_DEPTH ? await readdir(folder, { withFileTypes: true }).catch(() => []) : []) {
        if (entry.isDirectory() && !/^(\.|node_modules$|Library$|AppData$)/.test(entry.name))
          deeper.push(join(folder, entry.name));
      }
    }
    folders = deeper;
  }
  return null;
}
