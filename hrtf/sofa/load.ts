import { isUtf8 } from "node:buffer";
import { open, stat } from "node:fs/promises";
import type { Dataset, File as Hdf5File } from "h5wasm/node";
import { fileError } from "../../core/file-error.ts";
import { UserError } from "../../core/user-error.ts";
import type { HrirSet } from "../hrir-set.ts";
import { interpretSofa } from "./interpret.ts";
import type { SofaFile } from "./sofa-file.ts";

const HDF5_SIGNATURE = "\x89HDF\r\n\x1a\n";

export const startsAsHdf5 = (head: Buffer): boolean => head.toString("latin1", 0, 8) === HDF5_SIGNATURE;

async function checkSignature(path: string): Promise<void> {
  const head = Buffer.alloc(64);
  try {
    if (!(await stat(path)).isFile()) throw new UserError(path, "it is not a regular file", "Choose a .sofa file");
    const handle = await open(path);
    await handle.read(head, 0, head.length, 0).finally(() => handle.close());
  } catch (error) {
    throw fileError(path, "read", error);
  }
  if (startsAsHdf5(head)) return;
  if (head.includes("git-lfs")) {
    throw new UserError(path, "it is a Git LFS pointer, not the SOFA file itself", "Fetch it with git lfs pull");
  }
  throw new UserError(
    path,
    "it is not a SOFA file (it has no HDF5 signature)",
    "Choose a .sofa file, or download it again",
  );
}

function textOf(owner: Hdf5File | Dataset, name: string): string {
  const value = owner.attrs[name]?.value;
  const text = Array.isArray(value) ? value.join("") : value;
  if (typeof text !== "string") return "";
  // netCDF marks all text as ASCII, so it arrives as Latin-1. Some writers meant that, and others meant UTF-8.
  const bytes = Buffer.from(text, "latin1");
  return bytes.toString("latin1") === text && isUtf8(bytes) ? bytes.toString("utf8") : text;
}

/** Opens a SOFA file for as long as `read` runs. */
export async function withSofaFile<Result>(path: string, read: (file: SofaFile) => Result): Promise<Result> {
  await checkSignature(path);
  // Four megabytes of WebAssembly, loaded only by those who need it.
  const h5wasm = await import("h5wasm/node");
  (await h5wasm.ready).activate_throwing_error_handler();
  let root: Hdf5File | undefined;
  try {
    const opened = new h5wasm.File(path, "r");
    root = opened;
    const names = opened.keys();
    return read({
      path,
      attribute: (name) => textOf(opened, name),
      variable(name) {
        const dataset = names.includes(name) ? opened.get(name) : null;
        if (!(dataset instanceof h5wasm.Dataset)) return null;
        return {
          shape: dataset.shape ?? [0],
          attribute: (attribute) => textOf(dataset, attribute),
          values() {
            const { value } = dataset;
            if (value instanceof Float64Array || value instanceof Float32Array) return value;
            return ArrayBuffer.isView(value)
              ? Float64Array.from<number | bigint>(value, Number)
              : Float64Array.of(Number(value));
          },
        };
      },
    });
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(path, "it is damaged or cut short (HDF5 could not read it)", "Download or export it again");
  } finally {
    root?.close();
  }
}

/** Reads a set of head-related responses from a SOFA file. */
export function loadSofa(path: string): Promise<HrirSet> {
  return withSofaFile(path, interpretSofa);
}
