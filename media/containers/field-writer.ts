import { extname } from "node:path";
import { channelMap } from "../../ambisonics/formats/conventions.ts";
import { FORMAT_NAMES, type Format } from "../../ambisonics/formats/formats.ts";
import { isTenSignal, toTenSignals } from "../../ambisonics/formats/zheh.ts";
import { channelsOfOrder } from "../../ambisonics/harmonics.ts";
import { UserError } from "../../core/user-error.ts";
import { createPlanes, slicePlanes } from "../../dsp/planes.ts";
import type { SampleSource } from "../../dsp/sample-source.ts";
import { type OutputOptions, writeAtomically } from "../output-file.ts";
import { mixed } from "../sources/mixed.ts";
import { cafContainer } from "./caf/container.ts";
import { CONTAINERS, type ContainerName } from "./output-encoding.ts";
import type { Container } from "./pcm/pcm-format.ts";
import { type AudioWriter, PcmWriter } from "./pcm/pcm-writer.ts";
import { type Metadata, wavContainer, wave64Container } from "./wav/container.ts";
import { type FieldFormat, retag } from "./wav/retag.ts";

const CHUNK_FRAMES = 16_384;

export interface WriteOptions extends OutputOptions {
  readonly signal?: AbortSignal;
  /** Called with the fraction that is done, from 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
}

export function containerNamedBy(path: string): ContainerName {
  const name = CONTAINERS.find((known) => `.${known}` === extname(path).toLowerCase());
  if (!name)
    throw new UserError(
      path,
      "its ending names no container that can be written",
      `End it in .${CONTAINERS.join(", .")}`,
    );
  return name;
}

export function pcmContainer(name: Exclude<ContainerName, "flac">, format: FieldFormat, old: Metadata = []): Container {
  if (name === "caf" && !isTenSignal(format.convention)) return cafContainer(format, format.convention);
  const metadata = retag(old, format);
  if (name === "w64") return wave64Container(format, metadata);
  return wavContainer(format, {
    metadata,
    amb: name === "amb",
    large: name === "rf64" ? "RF64" : name === "bw64" ? "BW64" : undefined,
  });
}

/** Copies a source into a writer, and finishes it. Returns warnings. */
export async function writeSource(
  source: SampleSource,
  writer: AudioWriter,
  { signal, onProgress }: WriteOptions,
): Promise<string[]> {
  const buffer = createPlanes(source.channels, CHUNK_FRAMES);
  try {
    for (let start = 0; start < source.frames; start += CHUNK_FRAMES) {
      signal?.throwIfAborted();
      const planes = slicePlanes(buffer, 0, Math.min(CHUNK_FRAMES, source.frames - start));
      await source.read(start, planes);
      await writer.write(planes);
      onProgress?.((start + planes[0].length) / source.frames);
    }
  } finally {
    await writer.finish();
  }
  const clipped = writer.clippedSamples;
  return clipped > 0 ? [`${clipped} samples passed full scale and were clipped; float32 would hold them`] : [];
}

/** ACN/SN3D as `convention` stores it. A ten-signal format takes nine channels, or those and Cotterell's extra signal. */
function stored(path: string, source: SampleSource, convention: Format, order: number): SampleSource {
  if (isTenSignal(convention)) {
    if (source.channels === 9 || source.channels === 10)
      return mixed(source, toTenSignals(convention, source.channels));
    throw new UserError(
      path,
      `${convention} holds a second-order field and nothing else`,
      order > 2 ? "Add --order 2" : "Write AmbiX",
    );
  }
  const map = channelMap(convention, channelsOfOrder(order));
  if (!map)
    throw new UserError(
      path,
      `FuMa ends at order 3, and the field is of order ${order}`,
      "Add --order 3, or write AmbiX",
    );
  if (convention === "ambix") return source;
  return mixed(
    source,
    map.routes.map(({ acn, gain }) => map.routes.map((_, column) => (column === acn ? 1 / gain : 0))),
    true,
  );
}

/** Writes an ACN/SN3D source in some convention, in the container that `path` ends in. Returns warnings. */
export async function writeField(
  path: string,
  field: SampleSource,
  { convention, order, encoding }: Pick<FieldFormat, "convention" | "order" | "encoding">,
  metadata: Metadata,
  options: WriteOptions,
): Promise<string[]> {
  const name = containerNamedBy(path);
  const source = stored(path, field, convention, order);
  const format = { convention, order, encoding, sampleRate: source.sampleRate, channels: source.channels };
  if (name === "amb" && convention !== "fuma")
    throw new UserError(path, `an .amb file is FuMa, not ${FORMAT_NAMES[convention]}`, "End it in .wav");
  if (name === "caf" && isTenSignal(convention))
    throw new UserError(path, `CAF has no name for ${convention}`, "End it in .wav");
  const warnings: string[] = [];
  if (convention === "fuma" && [6, 11].includes(format.channels))
    warnings.push(`${format.channels} channels of FuMa read as a mixed order; open it with --head-locked`);
  if (metadata.length > 0 && (name === "caf" || name === "flac"))
    warnings.push(`${name.toUpperCase()} has no place for its bext and iXML, which are left out`);

  const written = await writeAtomically(path, options, async (handle, temporary) => {
    if (name !== "flac")
      return writeSource(source, new PcmWriter(handle, format, pcmContainer(name, format, metadata)), options);
    const { flacWriter } = await import("./ffmpeg/flac-writer.ts");
    return writeSource(source, await flacWriter(path, temporary, format), options);
  });
  return [...warnings, ...written];
}
