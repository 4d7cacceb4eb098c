/** A refusal that the user can act on. Its message is one line: what it concerns, the cause, the remedy. */
export class UserError extends Error {
  override readonly name = "UserError";

  constructor(
    /** The file, port, device or option at fault. */
    readonly subject: string,
    readonly problem: string,
    readonly remedy: string,
  ) {
    super(printable(`${subject}: ${problem}. ${remedy}.`));
  }
}

/** Keeps a file's or user's text on one line, and keeps terminal escape codes in it from acting. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An error as plain data, to cross to another thread or process. */
export type PackedError = { subject: string; problem: string; remedy: string } | { message: string };

export function packError(error: unknown): PackedError {
  if (error instanceof UserError) return { subject: error.subject, problem: error.problem, remedy: error.remedy };
  return { message: messageOf(error) };
}

export function unpackError(packed: PackedError): Error {
  return "message" in packed ? new Error(packed.message) : new UserError(packed.subject, packed.problem, packed.remedy);
}
