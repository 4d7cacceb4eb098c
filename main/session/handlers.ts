import { basename, dirname, resolve } from "node:path";
import { UserError } from "../../core/user-error.ts";
import { EQ_PRESETS } from "../../eq/presets.ts";
import { writeEqFile } from "../../media/eq-file.ts";
import { readLayout } from "../../media/text/layout-file.ts";
import { MIC_PRESETS } from "../../microphone/presets.ts";
import { listSoundDevices } from "../../native-audio/sound-output.ts";
import type { Command, CommandOf, Preset, ResultOf } from "../protocol/index.ts";
import type { Storage } from "../settings/storage.ts";
import { listMidiInputs } from "../tracker/links/midi-ports.ts";
import { listSerialPorts } from "../tracker/links/serial-ports.ts";
import type { Exporter } from "./exporter.ts";
import { listFolder, locateFile } from "./folders.ts";
import type { Lab } from "./lab.ts";
import type { Playlist } from "./playback/playlist.ts";
import type { Player } from "./player.ts";
import { BlindTest } from "./setups/blind-test.ts";
import type { HrtfList } from "./setups/hrtf-list.ts";

type Outcome<Type extends Command["type"]> = ResultOf<Type> extends undefined ? unknown : Promise<ResultOf<Type>>;

export type Handlers = { [Type in Command["type"]]: (command: CommandOf<Type>) => Outcome<Type> };

interface Parts {
  readonly player: Player;
  readonly playlist: Playlist;
  readonly hrtfs: HrtfList;
  readonly exporter: Exporter;
  readonly lab: Lab;
  readonly storage: Storage | null;
}

/** What each command does. */
export function createHandlers({ player, playlist, hrtfs, exporter, lab, storage }: Parts): Handlers {
  const { store, playback, listening, head, shaping, designJobs, fileJobs } = player;
  const blindTest = new BlindTest(store, listening, hrtfs);

  const micIf = (raw: boolean | undefined) => (raw ? store.state.mic : undefined);
  const importEq = async (path: string): Promise<void> => {
    const { eq, warnings } = await designJobs.run("importEq", path);
    listening.setEq(eq);
    store.notify("info", `${basename(path)} is now the EQ.`);
    for (const warning of warnings) store.notify("warning", `${path}: ${warning}.`);
  };
  const changePresets = async (change: (presets: readonly Preset[]) => Preset[]): Promise<void> =>
    storage ? storage.changePresets(change) : store.patch({ presets: change(store.state.presets) });

  return {
    async open({ paths, play, type: _, raw, ...stated }) {
      const reading = raw || Object.values(stated).some(Boolean) ? { ...stated, mic: micIf(raw) } : undefined;
      const recordings: string[] = [];
      for (const path of paths) {
        // A file that cannot even be looked at gets its message from the attempt to use it.
        const purpose = await fileJobs.run("purpose", path).catch(() => (/\.sofa$/i.test(path) ? "hrtf" : "recording"));
        if (purpose === "recording") recordings.push(path);
        else await (purpose === "hrtf" ? hrtfs.use(path) : importEq(path)).catch(store.fail);
      }
      await playlist.open(recordings, play, reading);
    },
    openDemo: () => playback.open({ path: null }).then(() => playback.play()),
    async readAs({ format, order, headLocked, raw }) {
      await playback.readAs({ format, order, headLocked, mic: micIf(raw) });
      playlist.remember();
    },
    enqueue: ({ paths }) => playlist.enqueue(paths),
    removeFromPlaylist: ({ path }) => playlist.remove(path),
    moveInPlaylist: ({ path, to }) => playlist.move(path, to),
    clearPlaylist: () => store.patch({ playlist: [] }),
    clearRecent: () => store.patch({ recent: [] }),
    forgetFile({ path }) {
      playlist.remove(path);
      store.patch({ recent: store.state.recent.filter((other) => other !== path) });
      return hrtfs.forget(path);
    },
    skip: ({ by }) => playlist.skip(by, store.state.playing),
    play: () => playback.play(),
    pause: () => playback.pause(),
    seek: ({ seconds }) => playback.seek(seconds),
    setLooping: ({ looping }) => playback.setLoop(looping, store.state.loopRegion),
    setLoopRegion: ({ region }) => playback.setLoop(region !== null, region),
    setVolume: ({ decibels }) => playback.setVolume(decibels),

    async setMicrophone({ mic: given }) {
      const mic = { ...given, model: MIC_PRESETS.has(given.model) ? given.model : resolve(given.model) };
      const microphone = await fileJobs.run("describeMicrophone", mic);
      const { source } = playback;
      const isNew = JSON.stringify(source?.mic ?? mic) !== JSON.stringify(mic);
      if (isNew && store.state.recording?.info.channels === microphone.array.capsules.length) {
        await playback.readAs({ mic });
        playlist.remember();
      }
      store.patch({ mic, microphone });
    },
    async setInput({ input }) {
      if (playback.source?.input) await playback.readAs({ input });
      store.patch({ input });
    },
    listenLive: ({ raw }) =>
      playback.open({ path: null, input: store.state.input, mic: micIf(raw) }).then(() => playback.play()),
    startRecording: ({ path, raw, replace }) => playback.record([{ path: resolve(path), raw, replace }]),
    stopRecording: () => playback.record([]),
    setShape: ({ shape }) => shaping.set({ ...store.state.shape, ...shape }, store.state.beam),
    setBeam: ({ beam }) => shaping.set(store.state.shape, beam),

    setDecoding: ({ decoding }) => hrtfs.change(decoding),
    useHrtf: ({ path }) => hrtfs.use(path),
    loadLayout: async ({ path }) => listening.setDecoding({ decoder: "speakers", layout: await readLayout(path) }),
    responseAt: ({ direction }) => designJobs.run("directionResponse", { ...listening.request, direction }),
    selectSetup: ({ slot }) => listening.choose(() => ({ activeSetup: slot, comparing: true })),
    setComparing: ({ comparing }) => listening.choose(() => ({ comparing })),
    copySetup: ({ to }) =>
      listening.choose(({ setups }) => ({ setups: { ...setups, [to]: setups[to === "a" ? "b" : "a"] } })),
    startBlindTest: ({ among }) => blindTest.start(among),
    hearBlind: ({ side }) => blindTest.hear(side),
    preferBlind: ({ side }) => blindTest.prefer(side),
    endBlindTest: ({ useWinner }) => blindTest.end(useWinner),

    setEq: ({ eq }) => listening.setEq(eq),
    async fitEq() {
      const slot = store.state.activeSetup;
      const bands = await designJobs.run("fitEq", listening.request);
      listening.setEq({ bands, autoHeadroom: true, bypass: false }, slot);
      if (bands.length === 0)
        store.notify("info", "The renderer already follows the reference, so no bands are needed.");
    },
    importEq: ({ path }) => importEq(path),
    async exportEq({ path, replace }) {
      const { correction } = listening.setup.eq;
      await writeEqFile(path, await listening.equalisation(), {
        force: replace,
        inputs: correction ? [correction.path] : [],
      });
      store.notify("info", `Exported ${path}`);
    },
    savePreset({ name }) {
      if (EQ_PRESETS.has(name.toLowerCase()))
        throw new UserError(`Preset "${name}"`, "that name is built in", "Choose another");
      const { bypass: _, ...eq } = listening.setup.eq;
      return changePresets((presets) => [...presets.filter((preset) => preset.name !== name), { name, ...eq }]);
    },
    deletePreset: ({ name }) => changePresets((presets) => presets.filter((preset) => preset.name !== name)),

    connectTracker: ({ address }) => head.connect(address),
    disconnectTracker: () => head.disconnect(),
    setTrackerOptions: ({ options }) => head.setOptions(options),
    recentre: () => head.recentre(),
    turnHead: (angles) => head.turn(angles),
    guideMounting: ({ step }) => head.guideMounting(step),

    listDevices: () =>
      Promise.all([
        listSerialPorts().then((ports) => store.patch({ ports })),
        listMidiInputs().then((midiInputs) => store.patch({ midiInputs })),
        listSoundDevices().then(({ outputs, inputs }) => store.patch({ devices: outputs, inputs })),
      ]).then(() => undefined),
    setOutput: (choice) => playback.setOutput(choice),

    export: (command) => exporter.run(command),
    cancelExport: () => exporter.cancel(),
    clearMovement: () => playback.movement.clear(),

    runTool: (command) => lab.run(command),
    cancelTool: () => lab.cancel(),
    saveReport: (command) => lab.save(command),

    listFolder({ path }) {
      const [last] = store.state.recent;
      if (path !== null) return listFolder(path);
      return listFolder(last ? dirname(last) : ".").catch(() => listFolder("~"));
    },
    locateFile: (file) => locateFile(file, [...store.state.recent, ...store.state.hrtfs.map(({ path }) => path)]),
    setTheme: ({ theme }) => store.patch({ theme }),
    dismissNotice: ({ id }) => store.dismiss(id),
  };
}
