import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stopChild } from "./child.ts";
import { until } from "./wait.ts";

/** The device's end of a serial port, on a socat pseudo-terminal. */
export class VirtualPort {
  readonly folder = mkdtempSync(join(tmpdir(), "periphon-port-"));
  readonly path = join(this.folder, "tty");
  /** All that the host has sent. */
  received = "";
  private socat: ChildProcessWithoutNullStreams | null = null;
  private timer: NodeJS.Timeout | undefined;

  async plugIn(): Promise<this> {
    this.socat = spawn("socat", ["-", `pty,raw,echo=0,link=${this.path}`]);
    this.socat.stdin.on("error", () => {});
    this.socat.stdout.setEncoding("latin1").on("data", (text: string) => {
      this.received += text;
    });
    await until(() => existsSync(this.path), "socat");
    return this;
  }

  write(bytes: string | Uint8Array): void {
    this.socat?.stdin.write(typeof bytes === "string" ? Buffer.from(bytes, "latin1") : bytes);
  }

  /** Sends whatever `frame` returns, fifty times a second, in place of any earlier stream. */
  stream(frame: () => string | Uint8Array): this {
    clearInterval(this.timer);
    this.timer = setInterval(() => this.write(frame()), 20);
    return this;
  }

  async unplug(): Promise<void> {
    const { socat } = this;
    this.socat = null;
    if (socat) await stopChild(socat);
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    await this.unplug();
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** A line of the Razor's, in its own angles: +yaw is to the right. */
export const razorLine = (yaw: number, pitch = 0, roll = 0): string =>
  `#YPR=${[yaw, pitch, roll].map((angle) => angle.toFixed(2))}\r\n`;
