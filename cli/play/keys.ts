import { emitKeypressEvents, type Key } from "node:readline";
import { VOLUME_RANGE } from "../../core/limits.ts";
import { clamp } from "../../core/numbers.ts";
import type { LiveState } from "../../main/protocol/index.ts";
import type { Session } from "../../main/session/session.ts";
import { say } from "../terminal.ts";

export const keysHelp = (isList: boolean): string =>
  `Keys: space pauses, c recentres, left and right seek, up and down set the volume, ${isList ? "n and p skip, " : ""}l loops, q quits`;

const SEEK_SECONDS = 5;
const VOLUME_STEP_DB = 2;

/** With a list of files, it is the list that loops. */
export function keyActions(session: Session, live: () => LiveState, isList: boolean): Record<string, () => unknown> {
  const changeVolume = (step: number): unknown =>
    session.attempt({
      type: "setVolume",
      decibels: clamp(session.state.volumeDb + step, VOLUME_RANGE.min, VOLUME_RANGE.max),
    });
  const seekBy = (seconds: number): unknown =>
    session.attempt({ type: "seek", seconds: Math.max(0, live().seconds + seconds) });
  const recentre = (): unknown => session.attempt({ type: "recentre" }).then(() => say("Recentred"));
  return {
    space: () =>
      session.attempt({ type: session.state.playing || session.state.stoppedBy === "lost-device" ? "pause" : "play" }),
    c: recentre,
    r: recentre,
    l: () =>
      session.attempt(
        isList
          ? { type: "setRepeating", repeating: !session.state.repeating }
          : { type: "setLooping", looping: !session.state.looping },
      ),
    n: () => session.attempt({ type: "skip", by: 1 }),
    p: () => session.attempt({ type: "skip", by: -1 }),
    left: () => seekBy(-SEEK_SECONDS),
    right: () => seekBy(SEEK_SECONDS),
    up: () => changeVolume(VOLUME_STEP_DB),
    down: () => changeVolume(-VOLUME_STEP_DB),
  };
}

/** Reports single keys from a terminal or a pipe, until the returned function is called. Ctrl-C arrives as `q`. */
export function onKey(listener: (name: string) => void): () => void {
  const { stdin } = process;
  emitKeypressEvents(stdin);
  if (stdin.isTTY) stdin.setRawMode(true);
  stdin.on("keypress", (_text: string | undefined, { name, ctrl }: Key) => {
    if (ctrl && name === "c") listener("q");
    else if (name && !ctrl) listener(name);
  });
  return () => {
    if (stdin.isTTY) stdin.setRawMode(false);
    stdin.destroy();
  };
}
