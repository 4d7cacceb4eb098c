import { createWriteStream } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileError } from "../../../core/file-error.ts";
import { UserError } from "../../../core/user-error.ts";
import { MAX_UPLOAD_BYTES } from "./limits.ts";

export function checkUploadSize(name: string, bytes: number): void {
  if (bytes <= MAX_UPLOAD_BYTES) return;
  throw new UserError(
    name,
    "it is too large to copy, and a browser does not tell where a dropped file is",
    "Choose it with Open",
  );
}

/** Copies of dropped files whose place on the disk could not be found. They last as long as the server. */
export class Uploads {
  readonly paths: string[] = [];
  private folder: Promise<string> | null = null;

  /** The copy keeps its name, which may tell its convention. */
  async receive(request: IncomingMessage, name: string): Promise<string> {
    checkUploadSize(name, Number(request.headers["content-length"]));
    this.folder ??= mkdtemp(join(tmpdir(), "periphon-dropped-"));
    const folder = await mkdtemp(join(await this.folder, "file-"));
    const path = join(folder, name.replace(/[\\/:\p{Cc}]|^\.+$/gu, "_").slice(-200) || "dropped");
    try {
      await pipeline(request, createWriteStream(path));
    } catch (error) {
      await rm(folder, { recursive: true, force: true });
      throw fileError(name, "write", error);
    }
    this.paths.push(path);
    return path;
  }

  async close(): Promise<void> {
    if (this.folder) await rm(await this.folder, { recursive: true, force: true });
  }
}
