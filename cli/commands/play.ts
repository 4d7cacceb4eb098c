import { resolve } from "node:path";
import { isPlain } from "../../ambisonics/shaping.ts";
import { checkBlockSize, DEFAULT_BLOCK_SIZE } from "../../dsp/block-size.ts";
import type { StreamStatus } from "../../engine/live/status.ts";
import { effectiveEq } from "../../eq/settings.ts";
import { settingsOf } from "../../main/jobs/eq-jobs.ts";
import type { Setup } from "../../main/protocol/settings.ts";
import { Player } from "../../main/session/player.ts";
import { hrtfName } from "../../main/session/setups/hrtf-list.ts";
import { Store } from "../../main/session/store.ts";
import type { PlayedSource, RecordingRequest } from "../../native-audio/messages.ts";
import { readingOf } from "../flags/field-options.ts";
import type { HearingFlags } from "../flags/options.ts";
import { resolveHearing } from "../flags/setup.ts";
import { KEYS_HELP, keyActions, onKey } from "../play/keys.ts";
import { reportChanges, statusLine } from "../play/report.ts";
import { aborted, clearStatus, interruption, say, showStatus, warn } from "../terminal.ts";

export interface PlayFlags extends HearingFlags {
  readonly tracker?: string;
  readonly invert?: readonly string[];
  readonly yawOnly?: boolean;
  readonly predict: boolean;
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

export interface ListenFlags extends PlayFlags {
  readonly input?: string;
  readonly inputChannels?: readonly number[];
  readonly rate: number;
  readonly record?: string;
  readonly recordRaw?: string;
  readonly force?: boolean;
}

export const play = (path: string, flags: PlayFlags): Promise<void> => hear({ path }, flags, []);

export function listen(flags: ListenFlags): Promise<void> {
  const { input: device = null, inputChannels: channels, rate: sampleRate, force: replace = false } = flags;
  const takes = [flags.record, flags.recordRaw].flatMap((path, index) =>
    path === undefined ? [] : [{ path: resolve(path), raw: index === 1, replace }],
  );
  return hear({ path: null, input: { device, sampleRate, channels } }, flags, takes);
}

async function hear(source: PlayedSource, flags: PlayFlags, takes: readonly RecordingRequest[]): Promise<void> {
  const { shape, ...reading } = readingOf(flags);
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
  let latest: Pick<StreamStatus, "lateBlocks" | "input"> = { lateBlocks: 0, input: null };
  playback.onEnd = () => end.abort();
  playback.onStatus = (status) => {
    latest = status;
  };
  reportChanges(player);
  const actions = keyActions(player);
  const timer = setInterval(() => player.store.state.stream && showStatus(statusLine(player, latest)), 100);
  let stopKeys = (): void => {};
  try {
    const inverts = (what: string): boolean => flags.invert?.includes(what) ?? false;
    const [invertYaw, invertPitch, invertRoll, sendsScene] = ["yaw", "pitch", "roll", "scene"].map(inverts);
    head.setOptions({
      invertYaw,
      invertPitch,
      invertRoll,
      sendsScene,
      yawOnly: flags.yawOnly ?? false,
      predict: flags.predict,
    });
    if (flags.tracker !== undefined) await head.connect(flags.tracker);
    await playback.open({ ...source, ...reading, order: flags.order });
    if (!isPlain(shape)) player.shaping.set(shape, null);
    const { warnings, design } = await listening.design(setup.decoding);
    for (const warning of [...warnings, ...design.notes]) warn(`${flags.hrtf ?? hrtfName(null)}: ${warning}`);
    const headroom = effectiveEq(setup.eq).preampDb - eq.preampDb;
    if (headroom < 0) say(`The EQ is lowered by ${(-headroom).toFixed(1)} dB, so that its boosts do not clip`);
    if (finished.aborted) return;
    await playback.play();
    if (takes.length > 0) await playback.record(takes);
    for (const { path } of takes) say(`Recording to ${path}`);
    // A take must not seem to go on after its device has gone.
    if (takes.length > 0) player.store.subscribe(({ stream }) => stream === null && end.abort());
    else resumeWhenDeviceReturns(player, finished);
    stopKeys = onKey((name) => (name === "q" ? end.abort() : Object.hasOwn(actions, name) && actions[name]()));
    if (process.stdin.isTTY) say(KEYS_HELP);
    await aborted(finished);
    if (takes.length > 0) await playback.record([]);
    const { lateBlocks } = latest;
    say(`Stopped; ${lateBlocks} late block${lateBlocks === 1 ? "" : "s"}`);
  } finally {
    end.abort();
    stopKeys();
    clearInterval(timer);
    clearStatus();
    await player.close();
  }
}
