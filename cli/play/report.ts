import { anglesOfPose } from "../../ambisonics/rotation/pose.ts";
import { clockText } from "../../core/clock-text.ts";
import { clamp, dbFromGain } from "../../core/numbers.ts";
import type { StreamStatus } from "../../engine/live/status.ts";
import type { Player } from "../../main/session/player.ts";
import { describeField } from "../../media/identify/field-info.ts";
import { say, warn } from "../terminal.ts";

/** Prints what a window would show: the recording, the device, the tracker's state and every notice. */
export function reportChanges({ store }: Player): void {
  let lastNotice = 0;
  let trackerLine = "";
  store.subscribe(({ notices, recording, stream, trackerStatus }) => {
    if (recording) say(`${recording.path ?? recording.name}: ${describeField(recording.info)}`);
    for (const { id, level, text, offeredBlockSize } of notices ?? [])
      if (id > lastNotice)
        (level === "warning" ? warn : say)(
          offeredBlockSize ? `${text} Start again with --block ${offeredBlockSize}` : text,
        );
    lastNotice = Math.max(lastNotice, ...(notices ?? []).map(({ id }) => id));
    if (stream) {
      const fileRate = store.state.recording?.info.sampleRate;
      const resampling = fileRate === stream.sampleRate ? "" : `, resampled from ${fileRate} Hz, which it refuses`;
      say(`Playing on "${stream.device}" at ${stream.sampleRate} Hz in blocks of ${stream.blockSize}${resampling}`);
    }
    const line = trackerStatus?.state === "tracking" ? "following the head" : trackerStatus?.message;
    if (line && line !== trackerLine) say(`Tracker: ${line}`);
    trackerLine = line ?? trackerLine;
  });
}

/** One bar for each channel, from −60 dBFS up; "!" at full scale. */
const meterBars = (peaks: readonly number[]): string =>
  peaks.map((peak) => (peak > 0.99 ? "!" : "_▁▂▃▄▅▆▇█"[clamp(Math.ceil(8 + dbFromGain(peak) / 7.5), 0, 8)])).join("");

export function statusLine(
  { store, playback, head }: Player,
  { lateBlocks, input }: Pick<StreamStatus, "lateBlocks" | "input">,
): string {
  const { playing, looping, volumeDb, recording, trackerStatus } = store.state;
  const angles = Object.entries(anglesOfPose(head.pose)).map(([name, degrees]) => `${name} ${Math.round(degrees)}°`);
  const time = `${playing ? "Playing" : "Paused"} ${clockText(playback.seconds)} / ${clockText(recording?.seconds ?? 0)}`;
  const parts = [
    input
      ? `${input.recordedSeconds === null ? "Live" : `Recording ${clockText(input.recordedSeconds)}`} ${meterBars(input.peaks)}`
      : time,
    looping && "loop",
    `${volumeDb} dB`,
    trackerStatus.state === "tracking" && angles.join(" "),
    `${lateBlocks} late`,
  ];
  return parts.filter(Boolean).join("   ");
}
