// PortAudio runs in a process of its own. When a device is lost, naudiodon's write never returns, and a process with
// such a write in flight can neither close the stream nor exit; it can only be killed. It also prints to stdout.
import { packError } from "../core/user-error.ts";
import type { FromSoundProcess, ToSoundProcess } from "./messages.ts";
import { outputDevices } from "./portaudio.ts";
import { Stream } from "./stream.ts";

const die = (): void => void process.kill(process.pid, "SIGKILL");
const send = (message: FromSoundProcess): void => void process.send?.(message, (error: Error | null) => error && die());
const failed = (error: unknown): void => send({ type: "failed", error: packError(error) });

let stream: Stream | undefined;

async function receive(message: ToSoundProcess): Promise<void> {
  if (message.type === "list") return send({ type: "devices", devices: outputDevices() });
  if (message.type !== "open") return stream?.control(message);
  stream = await Stream.open(message, { status: (status) => send({ type: "status", status }), failed });
  send({ type: "opened", stream: stream.opened });
}

process.on("message", (message: ToSoundProcess) => receive(message).catch(failed));
process.on("uncaughtException", failed);
process.on("disconnect", die);
// Ctrl-C reaches the whole process group. The parent fades the sound out first, and then ends this process.
process.on("SIGINT", () => {});
if (!process.connected) die();
