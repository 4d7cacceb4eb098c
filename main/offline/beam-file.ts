import { type Beam, beamWeights } from "../../ambisonics/beams.ts";
import { writeSource } from "../../media/containers/field-writer.ts";
import { PcmWriter } from "../../media/containers/pcm/pcm-writer.ts";
import { writeAtomically } from "../../media/output-file.ts";
import { mixed } from "../../media/sources/mixed.ts";
import { openShaped, orderOf } from "../../media/sources/source.ts";
import type { ConvertOptions, ConvertResult } from "./convert-file.ts";

export interface BeamOptions extends Omit<ConvertOptions, "to"> {
  readonly beam: Beam;
}

/** Writes what a virtual microphone, or a pair, picks up from a recording, as WAV. `input` is null for the demo scene. */
export async function beamFile(input: string | null, output: string, options: BeamOptions): Promise<ConvertResult> {
  const { beam, encoding = "float32", inputs = [] } = options;
  const field = await openShaped({ ...options, path: input });
  try {
    const { info } = field;
    options.onOpen?.(info);
    const source = mixed(field, beamWeights(orderOf(field), beam));
    const warnings = await writeAtomically(output, { ...options, inputs: [...inputs, ...info.parts] }, (handle) =>
      writeSource(source, new PcmWriter(handle, { ...source, encoding }), options),
    );
    return { info, order: orderOf(field), warnings: warnings.map((text) => `${output}: ${text}`) };
  } finally {
    await field.close();
  }
}
