import { FORMAT_NAMES, type Format } from "../../ambisonics/formats/formats.ts";

export interface ConventionChoice {
  readonly convention: Format;
  readonly conventionSource: "option" | "header" | "name" | "assumed";
  /** The same for people, such as "from the header (.amb GUID)". */
  readonly conventionEvidence: string;
}

/** A recording as it is stored. */
export interface FieldInfo extends ConventionChoice {
  readonly order: number;
  readonly sampleRate: number;
  readonly channels: number;
  readonly frames: number;
  /** Whether two channels of stereo follow the field, to be heard whichever way the head points. */
  readonly headLocked: boolean;
  /** The name of the microphone whose raw capsules it holds; null for a field. */
  readonly microphone: string | null;
  /** The files that hold it, in channel order. */
  readonly parts: readonly string[];
  readonly encoding: string;
  readonly warnings: readonly string[];
}

/** Such as "order 1, FuMa, from the name". */
export function describeField({ order, convention, conventionEvidence, headLocked, parts }: FieldInfo): string {
  const extras = [headLocked && "with head-locked stereo", parts.length > 1 && `joined from ${parts.length} files`];
  return [`order ${order}`, FORMAT_NAMES[convention], conventionEvidence, ...extras].filter(Boolean).join(", ");
}
