import { type FileHandle, open, stat } from "node:fs/promises";
import { fileError } from "../core/file-error.ts";
import { LIMITS } from "../core/limits.ts";
import { UserError } from "../core/user-error.ts";

/** A regular file open for reading, whose failures are in a user's terms. */
export class ByteFile {
  private constructor(
    readonly path: string,
    readonly size: number,
    private readonly handle: FileHandle,
  ) {}

  static async open(path: string): Promise<ByteFile> {
    try {
      // Checked first, since opening a pipe would wait for ever.
      const status = await stat(path);
      if (status.isDirectory()) throw new UserError(path, "it is a folder", "Name a file");
      if (!status.isFile()) throw new UserError(path, "it is not a regular file", "Save it to a file first");
      if (status.size === 0) throw new UserError(path, "it is empty", "Copy or export it again");
      return new ByteFile(path, status.size, await open(path));
    } catch (error) {
      throw fileError(path, "read", error);
    }
  }

  /** Header bytes: `length` of them, or fewer where the file ends. */
  async bytes(position: number, length: number): Promise<Buffer> {
    const available = Math.max(0, Math.min(length, this.size - position));
    if (available > LIMITS.headerChunkBytes) {
      const problem = `a header chunk of ${available} bytes is past the limit of ${LIMITS.headerChunkBytes}`;
      throw new UserError(this.path, problem, "Export it again with less metadata");
    }
    const bytes = Buffer.alloc(available);
    await this.fill(bytes, position);
    return bytes;
  }

  async fill(bytes: Uint8Array, position: number): Promise<void> {
    try {
      for (let done = 0; done < bytes.length; ) {
        const { bytesRead } = await this.handle.read(bytes, done, bytes.length - done, position + done);
        if (bytesRead === 0) throw new UserError(this.path, "it got shorter while it was being read", "Open it again");
        done += bytesRead;
      }
    } catch (error) {
      throw fileError(this.path, "read", error);
    }
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}
