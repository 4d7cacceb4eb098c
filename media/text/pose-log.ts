import { poseFromAngles } from "../../ambisonics/rotation/pose.ts";
import type { PoseTrack } from "../../ambisonics/rotation/pose-track.ts";
import { UserError } from "../../core/user-error.ts";
import { readNumberTable } from "./number-table.ts";
import { readLines } from "./text-file.ts";

const COLUMNS = [["seconds", "time"], ["yaw"], ["pitch"], ["roll"]];

export function parsePoseLog(path: string, lines: readonly string[]): PoseTrack {
  const rows = readNumberTable(path, lines, { columns: COLUMNS, headerOptional: false });
  return rows.map(({ line, values: [seconds, yaw, pitch, roll] }, index) => {
    const before = rows[index - 1]?.values[0] ?? seconds;
    if (seconds < before) {
      throw new UserError(
        path,
        `line ${line} goes back in time, from ${before} s to ${seconds} s`,
        "Sort the rows by time",
      );
    }
    return { seconds, pose: poseFromAngles({ yaw, pitch, roll }) };
  });
}

/** Reads head movement from CSV with the header `seconds,yaw,pitch,roll`. */
export async function readPoseLog(path: string): Promise<PoseTrack> {
  return parsePoseLog(path, await readLines(path));
}
