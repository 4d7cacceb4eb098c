import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

function findRoot(folder: string): string {
  if (existsSync(join(folder, "package.json"))) return folder;
  if (dirname(folder) === folder) throw new Error("Periphon's own folder was not found; install it again");
  return findRoot(dirname(folder));
}

const root = findRoot(dirname(fileURLToPath(import.meta.url)));

/** A file that ships with Periphon: in a checkout, an npm install or a packed application alike. */
export const installedFile = (relative: string): string => join(root, relative);

export const DEFAULT_HRTF_PATH = installedFile("assets/MIT_KEMAR_normal_pinna.sofa");
