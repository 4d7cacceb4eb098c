import { basename } from "node:path";
import { channelsOfOrder } from "../../../ambisonics/harmonics.ts";
import type { PlayedSource } from "../../../media/sources/live-input.ts";
import type { SourceItem } from "../../../native-audio/calls.ts";
import type { JobRunner } from "../../jobs/job-runner.ts";
import type { Recording } from "../../protocol/state.ts";

/** A place in the playlist. The index tells repeats of one file apart. */
export interface Entry {
  readonly path: string;
  readonly index: number;
}

/** A recording or a live input that has been looked at, and is ready to be queued. */
export interface Track extends SourceItem {
  readonly recording: Recording;
  /** Null for the demo scene and a live input. */
  readonly entry: Entry | null;
}

export const nameOf = ({ path, input }: PlayedSource): string =>
  input ? "Live input" : path === null ? "Demo scene" : basename(path);

let lastId = 0;

export async function loadTrack(jobs: JobRunner, given: PlayedSource, entry: Entry | null): Promise<Track> {
  const source = { ...given, capsules: undefined };
  const { info, order, capsules } = await jobs.run("inspect", source);
  const { sampleRate, frames } = info;
  const live = source.input !== undefined;
  return {
    id: ++lastId,
    source: { ...source, capsules },
    sampleRate,
    frames,
    channels: channelsOfOrder(order) + (info.headLocked ? 2 : 0),
    recording: { path: info.parts[0] ?? null, name: nameOf(source), live, info, order, seconds: frames / sampleRate },
    entry,
  };
}
