import { extname } from "node:path";
import { CONVENTION_NAMES, channelMap } from "../ambisonics/conventions.ts";
import { channelsOfOrder } from "../ambisonics/harmonics.ts";
import { UserError } from "../core/user-error.ts";
import { createPlanes, slicePlanes } from "../dsp/planes.ts";
import type { SampleSource } from "./audio-reader.ts";
import { cafContainer } from "./caf/container.ts";
import { CONTAINERS, type ContainerName } from "./output-encoding.ts";
import { type OutputOptions, writeAtomically } from "./output-file.ts";
import { type Container, PcmWriter } from "./pcm-writer.ts";
import { type Metadata, wavContainer, wave64Container } from "./wav/container.ts";
import { type FieldFormat, retag } from "./wav/retag.ts";

const CHUNK_FRAMES = 16_384;

export interface WriteOptions extends OutputOptions {
  readonly signal?: AbortSignal;
  /** Called with the share that is done, from 0 to 1. */
  readonly onProgress?: (share: number) => void;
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
  if (name === "caf") return cafContainer(format, format.convention);
  const metadata = retag(old, format);
  if (name === "w64") return wave64Container(format, metadata);
  return wavContainer(format, {
    metadata,
    amb: name === "amb",
    large: name === "rf64" ? "RF64" : name === "bw64" ? "BW64" : undefined,
  });
}

/** Writes an ACN/SN3D source in another convention, in the container that `path` ends in. Returns warnings. */
export async function writeField(
  path: string,
  source: SampleSource,
  format: FieldFormat,
  metadata: Metadata,
  options: WriteOptions,
): Promise<string[]> {
  const { convention, order, channels } = format;
  const name = containerNamedBy(path);
  const map = channelMap(convention, channelsOfOrder(order));
  if (!map)
    throw new UserError(
      path,
      `FuMa ends at order 3, and the field is of order ${order}`,
      "Add --order 3, or write AmbiX",
    );
  if (name === "amb" && convention !== "fuma")
    throw new UserError(path, `an .amb file is FuMa, not ${CONVENTION_NAMES[convention]}`, "End it in .wav");
  const headLocked = channels > map.routes.length;
  const warnings: string[] = [];
  if (headLocked && convention === "fuma" && order < 3)
    warnings.push(`${channels} channels of FuMa read as a mixed order; open it with --head-locked`);
  if (metadata.length > 0 && (name === "caf" || name === "flac"))
    warnings.push(`${name.toUpperCase()} has no place for its bext and iXML, which are left out`);

  const clipped = await writeAtomically(path, options, async (handle, temporary) => {
    const writer =
      name === "flac"
        ? await (await import("./ffmpeg/flac-writer.ts")).flacWriter(path, temporary, format)
        : new PcmWriter(handle, format, pcmContainer(name, format, metadata));
    const buffer = createPlanes(channels, CHUNK_FRAMES);
    try {
      for (let start = 0; start < source.frames; start += CHUNK_FRAMES) {
        options.signal?.throwIfAborted();
        const planes = slicePlanes(buffer, 0, Math.min(CHUNK_FRAMES, source.frames - start));
        await source.read(start, planes);
        for (const { acn, gain } of map.routes) {
          const plane = planes[acn];
          if (gain !== 1) for (let i = 0; i < plane.length; i++) plane[i] /= gain;
        }
        await writer.write([...map.routes.map(({ acn }) => planes[acn]), ...planes.slice(map.routes.length)]);
        options.onProgress?.((start + planes[0].length) / source.frames);
      }
    } finally {
      await writer.finish();
    }
    return writer.clippedSamples;
  });
  return clipped > 0
    ? [...warnings, `${clipped} samples passed full scale and were clipped; float32 would hold them`]
    : warnings;
}
