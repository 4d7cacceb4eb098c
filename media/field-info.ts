import { CONVENTION_NAMES, type Convention } from "../ambisonics/conventions.ts";

export interface ConventionChoice {
  readonly convention: Convention;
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
  readonly encoding: string;
  readonly warnings: readonly string[];
}

/** Such as "order 1, FuMa, from the name". */
export function describeField({ order, convention, conventionEvidence }: FieldInfo): string {
  return `order ${order}, ${CONVENTION_NAMES[convention]}, ${conventionEvidence}`;
}
