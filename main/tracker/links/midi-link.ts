import type { Quaternion } from "../../../ambisonics/rotation/pose.ts";
import { messageOf, UserError } from "../../../core/user-error.ts";
import type { TrackerDriver, TrackerSink } from "../driver.ts";
import type { MidiProtocol } from "../protocols/midi-trackers.ts";
import { type MidiPort, openMidiByName, openMidiDevice } from "./midi-ports.ts";

const CHECK_MS = 500;

/** The controllers of one pose come as several messages, which are given this long to arrive. */
const GATHER_MS = 2;

/** A tracker on a MIDI input, by its name or by the path of a raw device. It is looked for as long as it is missing. */
export class MidiLink implements TrackerDriver {
  readonly defaultInterval = 0.02;
  readonly centred: boolean;
  readonly steady: boolean;
  private port: MidiPort | null = null;
  private timer: NodeJS.Timeout | undefined;
  private gathering: NodeJS.Timeout | undefined;
  private checking: Promise<void> = Promise.resolve();
  private stopped = false;
  private heardPose = false;

  constructor(
    private readonly place: string,
    private readonly protocol: MidiProtocol,
  ) {
    this.centred = protocol.centred;
    this.steady = !protocol.centred;
  }

  silence(): UserError {
    return new UserError(
      `MIDI input "${this.place}"`,
      `it sends no ${this.protocol.name} poses`,
      "Move the tracker, and check that this is its input",
    );
  }

  start(sink: TrackerSink): void {
    this.checking = this.check(sink)
      .catch((error: unknown) =>
        sink.trouble(
          error instanceof UserError ? error : new UserError(this.place, messageOf(error), "Check the MIDI device"),
        ),
      )
      .then(() => {
        if (!this.stopped) this.timer = setTimeout(() => this.start(sink), CHECK_MS);
      });
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await this.checking;
    clearTimeout(this.timer);
    clearTimeout(this.gathering);
    if (this.protocol.goodbye) this.port?.send(this.protocol.goodbye);
    this.port?.close();
  }

  private async check(sink: TrackerSink): Promise<void> {
    if (this.port && !this.port.isPresent()) {
      this.port.close();
      this.port = null;
      throw new UserError(this.place, "the tracker was unplugged", "Plug it in again; it is being retried");
    }
    if (!this.port) {
      const receive = this.receiver(sink);
      this.port = this.place.startsWith("/")
        ? openMidiDevice(this.place, receive)
        : await openMidiByName(this.place, receive);
      sink.connected();
    }
    if (!this.heardPose && this.protocol.hello) this.port.send(this.protocol.hello);
    this.heardPose = false;
  }

  private receiver(sink: TrackerSink): (message: readonly number[]) => void {
    const parse = this.protocol.listen();
    let newest: Quaternion | null = null;
    return (message) => {
      newest = parse(message) ?? newest;
      this.gathering ??= setTimeout(() => {
        this.gathering = undefined;
        if (newest) sink.orientation(newest, 1);
        this.heardPose ||= newest !== null;
        newest = null;
      }, GATHER_MS);
    };
  }
}
