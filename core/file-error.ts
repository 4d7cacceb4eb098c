import { messageOf, UserError } from "./user-error.ts";

export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** Puts an error of the file system into a user's terms. Errors that did not come from it pass through unchanged. */
export function fileError(path: string, action: "read" | "write", error: unknown): unknown {
  switch (codeOf(error)) {
    case undefined:
    case "ABORT_ERR":
      return error;
    case "ENOENT":
    case "ENOTDIR":
      return action === "read"
        ? new UserError(path, "there is no such file", "Check the name and the folder")
        : new UserError(path, "its folder does not exist", "Create the folder, or choose another");
    case "EACCES":
    case "EPERM":
    case "EROFS":
      return new UserError(path, `you have no permission to ${action} it`, "Change its permissions or its place");
    case "EISDIR":
      return new UserError(path, "it is a folder", "Name a file");
    case "ENOSPC":
    case "EDQUOT":
      return new UserError(path, "the disk is full", "Free some space, or write to another disk");
    case "EFBIG":
      return new UserError(path, "the file is larger than this disk allows", "Write to another disk");
    default:
      return new UserError(path, `could not ${action} it (${messageOf(error)})`, "Check the name and the disk");
  }
}
