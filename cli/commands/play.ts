import { checkBlockSize, DEFAULT_BLOCK_SIZE } from "../../dsp/block-size.ts";
import { effectiveEq } from "../../hrtf/eq/settings.ts";
import { settingsOf } from "../../main/jobs/eq-jobs.ts";
import type { Setup } from "../../main/protocol/settings.ts";
import { hrtfName } from "../../main/session/hrtf-list.ts";
import { Player } from "../../main/session/player.ts";
import { Store } from "../../main/session/store.ts";
import { resolveHearing } from "../hearing.ts";
import { type HearingFlags, readingOf } from "../options.ts";
import { KEYS_HELP, keyActions, onKey } from "../play/keys.ts";
import { reportChanges, statusLine } from "../play/report.ts";
import { aborted, clearStatus, interruption, say, showStatus, warn } from "../terminal.ts";

export interface PlayFlags extends HearingFlags {
  readonly tracker?: string;
  readonly invert?: readonly string[];
  readonly yawOnly?: boolean;
  readonly device?: string;
  readonly block?: number;
  readonly loop?: boolean;
}

const RETRY_MS = 1000;

/** After a device is lost, plays on from the same place as soon as it is back. */
function resumeWhenDeviceReturns({ store, playback }: Player, finished: AbortSignal): void {
  const retry = (): void => {
    if (!finished.aborted && !store.state.stream) playback.play().catch(() => setTimeout(retry, RETRY_MS).unref());
  };
  store.subscribe(({ stream }) => {
    if (stream !== null || finished.aborted) return;
    say("Waiting for the device to come back; q or Ctrl-C quits");
    setTimeout(retry, RETRY_MS).unref();
  });
}

export async function play(path: string, flags: PlayFlags): Promise<void> {
  const { block: blockSize = DEFAULT_BLOCK_SIZE, device = null, gain: volumeDb = 0, loop: looping = false } = flags;
  checkBlockSize(blockSize);
  const { decoderOptions, eq } = await resolveHearing(flags);
  const setup: Setup = {
    decoding: { hrtf: flags.hrtf ?? null, ...decoderOptions },
    eq: settingsOf(flags.eq ?? "", eq),
  };
  const player = new Player(new Store({ setups: { a: setup, b: setup }, blockSize, device, volumeDb, looping }));
  const { playback, listening, head } = player;
  const end = new AbortController();
  const finished = AbortSignal.any([end.signal, interruption()]);
  let lateBlocks = 0;
  playback.onEnd = () => end.abort();
  playback.onStatus = (status) => {
    lateBlocks = status.lateBlocks;
  };
  reportChanges(player);
  const actions = keyActions(player);
  const timer = setInterval(() => player.store.state.stream && showStatus(statusLine(player, lateBlocks)), 100);
  let stopKeys = (): void => {};
  try {
    const inverts = (what: string): boolean => flags.invert?.includes(what) ?? false;
    const [invertYaw, invertPitch, invertRoll, sendsScene] = ["yaw", "pitch", "roll", "scene"].map(inverts);
    head.setOptions({ invertYaw, invertPitch, invertRoll, sendsScene, yawOnly: flags.yawOnly ?? false });
    if (flags.tracker !== undefined) await head.connect(flags.tracker);
    await playback.open({ path, ...readingOf(flags), order: flags.order });
    const { warnings, design } = await listening.design(setup.decoding);
    for (const warning of [...warnings, ...design.notes]) warn(`${flags.hrtf ?? hrtfName(null)}: ${warning}`);
    const headroom = effectiveEq(setup.eq).preampDb - eq.preampDb;
    if (headroom < 0) say(`The EQ is lowered by ${(-headroom).toFixed(1)} dB, so that its boosts do not clip`);
    if (finished.aborted) return;
    await playback.play();
    resumeWhenDeviceReturns(player, finished);
    stopKeys = onKey((name) => (name === "q" ? end.abort() : Object.hasOwn(actions, name) && actions[name]()));
    if (process.stdin.isTTY) say(KEYS_HELP);
    await aborted(finished);
    say(`Stopped; ${lateBlocks} late block${lateBlocks === 1 ? "" : "s"}`);
  } finally {
    end.abort();
    stopKeys();
    clearInterval(timer);
    clearStatus();
    await player.close();
  }
}
