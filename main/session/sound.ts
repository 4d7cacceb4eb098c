import type { OpenedStream } from "../../engine/live/status.ts";
import type { Control, PlayedSource, RecordingRequest, StreamOptions } from "../../native-audio/messages.ts";
import { type OutputListener, SoundOutput } from "../../native-audio/sound-output.ts";

type Standing = Exclude<Control, { type: "seek" | "playing" }>;

/** The sound output through all its comings and goings. It remembers each control, and a new stream starts with them all. */
export class Sound {
  private output: SoundOutput | null = null;
  private readonly standing = new Map<Standing["type"], Standing>();

  get isOpen(): boolean {
    return this.output !== null;
  }

  control(control: Control): void {
    if (control.type !== "seek" && control.type !== "playing") this.standing.set(control.type, control);
    this.output?.control(control);
  }

  /** Opens a paused stream with the design last given. */
  async open(
    source: PlayedSource,
    device: Pick<StreamOptions, "device" | "blockSize">,
    listener: OutputListener,
  ): Promise<OpenedStream> {
    const first = this.standing.get("design");
    if (first?.type !== "design") throw new Error("A stream needs filters before it opens");
    const output = await SoundOutput.open(
      { source, device: device.device, blockSize: device.blockSize, design: first.design },
      {
        ...listener,
        failed: (error) => {
          this.output = null;
          listener.failed(error);
        },
      },
    );
    this.output = output;
    for (const control of this.standing.values()) if (control !== first) output.control(control);
    return output.stream;
  }

  /** Forgets a control, so that the next stream starts without it. */
  forget(type: Standing["type"]): void {
    this.standing.delete(type);
  }

  async record(requests: readonly RecordingRequest[]): Promise<void> {
    await this.output?.record(requests);
  }

  async close(): Promise<void> {
    const { output } = this;
    this.output = null;
    await output?.close();
  }
}
