import { randomBytes } from "node:crypto";
import type { Stats } from "node:fs";
import { type FileHandle, open, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { codeOf, fileError } from "../core/file-error.ts";
import { UserError } from "../core/user-error.ts";

export interface OutputOptions {
  /** Replaces a file that is already there. */
  readonly force?: boolean;
  /** Files that are never replaced, under any name. */
  readonly inputs?: readonly string[];
}

async function statusOf(path: string): Promise<Stats | null> {
  try {
    return await stat(path);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return null;
    throw error;
  }
}

/** Refuses a destination that must not be written, and returns its real path: a link is followed, not replaced. */
async function checkDestination(path: string, { force, inputs = [] }: OutputOptions): Promise<string> {
  const existing = await statusOf(path);
  if (!existing) return path;
  if (!existing.isFile()) {
    throw new UserError(path, existing.isDirectory() ? "it is a folder" : "it is not a regular file", "Name a file");
  }
  for (const input of await Promise.all(inputs.map(statusOf))) {
    if (input?.dev === existing.dev && input.ino === existing.ino) {
      throw new UserError(path, "it is also an input, and an input is never overwritten", "Choose another name");
    }
  }
  if (!force) throw new UserError(path, "it already exists", "Choose another name, or replace it with --force");
  return realpath(path);
}

/** Writes under a temporary name in the same folder, then renames: the file appears whole or not at all. */
export async function writeAtomically<Result>(
  path: string,
  options: OutputOptions,
  write: (handle: FileHandle, temporaryPath: string) => Promise<Result>,
): Promise<Result> {
  let temporary: string | undefined;
  try {
    const destination = await checkDestination(path, options);
    const name = join(dirname(destination), `.periphon-${randomBytes(6).toString("hex")}.part`);
    const handle = await open(name, "wx");
    temporary = name;
    let result: Result;
    try {
      result = await write(handle, name);
      await handle.datasync();
    } finally {
      await handle.close();
    }
    // Another program may have taken the name meanwhile.
    await checkDestination(path, options);
    await rename(temporary, destination);
    return result;
  } catch (error) {
    if (temporary) await rm(temporary, { force: true });
    throw fileError(path, "write", error);
  }
}

/** Writes all of `bytes`. One call may write only part, and report a full disk on the next. */
export async function writeFully(handle: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    done += (await handle.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
  }
}
