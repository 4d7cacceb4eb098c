import { emitKeypressEvents, type Key } from "node:readline";
import { VOLUME_RANGE } from "../../core/limits.ts";
import { clamp } from "../../core/numbers.ts";
import type { Player } from "../../main/session/player.ts";
import { say } from "../terminal.ts";

export const KEYS_HELP =
  "Keys: space pauses, c recentres, left and right seek, up and down set the volume, l loops, q quits";
const SEEK_SECONDS = 5;
const VOLUME_STEP_DB = 2;

export function keyActions({ store, playback, head }: Player): Record<string, () => unknown> {
  const changeVolume = (step: number): void =>
    playback.setVolume(clamp(store.state.volumeDb + step, VOLUME_RANGE.min, VOLUME_RANGE.max));
  const recentre = (): void => {
    head.recentre();
    say("Recentred");
  };
  return {
    space: () => (store.state.playing ? playback.pause() : playback.play()).catch(store.fail),
    c: recentre,
    r: recentre,
    l: () => playback.setLoop(!store.state.looping, null),
    left: () => playback.seek(playback.seconds - SEEK_SECONDS),
    right: () => playback.seek(playback.seconds + SEEK_SECONDS),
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
