import { messageOf } from "../../../core/user-error.ts";
import { type Schedule, SOUND_PARTS } from "../command-queue.ts";
import type { Store } from "../store.ts";

const RETRY_MS = 1000;

/** After a device is lost, plays on from the same place as soon as it is back. A pause ends the wait. */
export class DeviceWait {
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly store: Store,
    private readonly schedule: Schedule,
    private readonly play: () => Promise<void>,
  ) {}

  begin(error: Error): void {
    const { playing, stoppedBy } = this.store.state;
    const promise = playing ? " Playing goes on as soon as it is back." : "";
    this.store.notify("error", messageOf(error) + promise, { topic: "device" });
    this.store.patch({ playing: false, stoppedBy: playing ? "lost-device" : stoppedBy });
    this.retryLater();
  }

  /** Takes back what was said of the device, which is playing. */
  succeed(): void {
    for (const { id, topic } of this.store.state.notices) if (topic === "device") this.store.dismiss(id);
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private retryLater(): void {
    const retry = async (): Promise<void> => {
      // The notice has said why it does not play.
      if (this.store.state.stoppedBy === "lost-device") await this.play().catch(() => this.retryLater());
    };
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.schedule.unasked(SOUND_PARTS, retry), RETRY_MS);
  }
}
