import type { Beam } from "../../ambisonics/beams.ts";
import { beamFile } from "../../main/offline/beam-file.ts";
import type { OutputEncoding } from "../../media/containers/output-encoding.ts";
import { runOnFile } from "../file-jobs.ts";
import { type ReadingFlags, readingOf } from "../flags/field-options.ts";

export interface BeamFlags extends ReadingFlags, Partial<Pick<Beam, "azimuth" | "elevation" | "pattern" | "order">> {
  readonly weights?: readonly number[];
  readonly pair?: number;
  readonly encoding?: OutputEncoding;
  readonly force?: boolean;
}

export function beam(input: string, output: string, flags: BeamFlags): Promise<void> {
  const { azimuth = 0, elevation = 0, pattern = flags.weights ?? "max-re", order, pair, encoding, force } = flags;
  const options = {
    ...readingOf(flags),
    beam: { azimuth, elevation, pattern, order, pairAngle: pair },
    encoding,
    force,
  };
  return runOnFile(input, output, {
    doing: "Writing",
    here: (from, to, hooks) => beamFile(from, to, { ...options, ...hooks }),
    summary: () =>
      `${pair === undefined ? "one microphone" : `a pair ${pair}° apart`} at azimuth ${azimuth}°, elevation ${elevation}°`,
  });
}
