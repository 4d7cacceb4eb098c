import { messageOf, UserError } from "../../core/user-error.ts";
import { commandSchema, requestSchema } from "../protocol/commands.ts";
import type { Command, Reply, ResultOf, SessionEvent, SessionState, Settings } from "../protocol/index.ts";
import { Storage } from "../settings/storage.ts";
import { Displays } from "./displays.ts";
import { Exporter } from "./exporter.ts";
import { createHandlers, type Handlers } from "./handlers.ts";
import { Lab } from "./lab.ts";
import { Playlist } from "./playback/playlist.ts";
import { Player } from "./player.ts";
import { HrtfList } from "./setups/hrtf-list.ts";
import { Store } from "./store.ts";

export interface SessionOptions {
  /** Where settings and presets are kept. If left out, nothing is read or saved. */
  readonly settingsFolder?: string;
  /** The settings to start from where none are stored. */
  readonly settings?: Partial<Settings>;
}

const LIVE_MS = 33;

/** Their failures are shown where they were asked for, and not as notices. */
const QUERIES: ReadonlySet<Command["type"]> = new Set(["listFolder", "responseAt"]);

/** The player as a window sees it: commands in, state out. Both hosts carry the same one. */
export class Session {
  private readonly player: Player;
  private readonly displays: Displays;
  private readonly exporter: Exporter;
  private readonly lab: Lab;
  private readonly handlers: Handlers;
  private readonly listeners = new Set<(event: SessionEvent) => void>();
  private readonly timer: NodeJS.Timeout;
  private readonly restored: Promise<unknown>;
  private lastLive = "";
  private closing: Promise<void> | null = null;

  private constructor(
    private readonly store: Store,
    private readonly storage: Storage | null,
  ) {
    const player = new Player(store);
    const playlist = new Playlist(store, player.playback);
    const hrtfs = new HrtfList(store, player.listening);
    this.player = player;
    this.displays = new Displays(player);
    this.exporter = new Exporter(store, player);
    this.lab = new Lab(store);
    this.handlers = createHandlers({ player, lab: this.lab, playlist, hrtfs, exporter: this.exporter, storage });
    player.playback.onEnd = () => playlist.skip(1, true).catch(store.fail);
    store.subscribe((patch) => this.emit({ type: "state", patch }));
    this.timer = setInterval(() => this.emitLive(), LIVE_MS);
    const { address } = store.state.tracker;
    this.restored = Promise.all([hrtfs.restore(), address !== null && player.head.connect(address)]).catch(store.fail);
  }

  static async create({ settingsFolder, settings }: SessionOptions = {}): Promise<Session> {
    const store = new Store(settings);
    const storage = settingsFolder === undefined ? null : new Storage(settingsFolder, store);
    await storage?.attach();
    return new Session(store, storage);
  }

  get state(): SessionState {
    return this.store.state;
  }

  /** Sends the whole state at once, and every change after it, until the returned function is called. */
  subscribe(listener: (event: SessionEvent) => void): () => void {
    listener({ type: "state", patch: this.state });
    listener({ type: "live", live: this.displays.live() });
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Carries out a command, and throws if it is refused. */
  async run<Given extends Command>(given: Given): Promise<ResultOf<Given["type"]>> {
    const parsed = commandSchema.safeParse(given);
    if (!parsed.success) {
      const [{ path, message }] = parsed.error.issues;
      throw new UserError("Command", `"${path.join(".")}" is wrong (${message})`, "See docs/protocol.md");
    }
    await this.restored;
    if (this.closing) throw new Error("Periphon is closing");
    // The table is checked key by key where it is written; looked up by a union, the pairing is lost.
    const handler = this.handlers[parsed.data.type] as (command: Command) => Promise<ResultOf<Given["type"]>>;
    return handler(parsed.data);
  }

  /** Like `run`, but a refusal becomes a notice in the window. */
  async attempt(command: Command): Promise<void> {
    await this.run(command).catch(this.store.fail);
  }

  /** Answers a request from outside, whatever it holds. */
  async answer(message: unknown): Promise<Reply> {
    const { id = -1, command } = requestSchema.safeParse(message).data ?? {};
    try {
      return { type: "reply", id, result: await this.run(command as Command) };
    } catch (error) {
      const valid = commandSchema.safeParse(command).data;
      if (!valid || !QUERIES.has(valid.type)) this.store.fail(error);
      return { type: "refusal", id, message: messageOf(error) };
    }
  }

  /** Fades the sound out, drops a running export, lets go of the devices and saves the settings. */
  close(): Promise<void> {
    this.closing ??= (async () => {
      clearInterval(this.timer);
      this.listeners.clear();
      await this.restored;
      await Promise.all([this.exporter.cancel(), this.lab.close(), this.displays.close(), this.player.close()]);
      await this.storage?.flush();
    })();
    return this.closing;
  }

  private emit(event: SessionEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  private emitLive(): void {
    if (this.listeners.size === 0) return;
    const live = this.displays.live();
    const text = live.field ? "" : JSON.stringify(live);
    if (live.field || text !== this.lastLive) this.emit({ type: "live", live });
    this.lastLive = text;
  }
}
