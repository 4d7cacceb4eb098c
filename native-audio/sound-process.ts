// PortAudio runs in a process of its own. When a device is lost, naudiodon's write never returns, and a process with
// such a write in flight can neither close the stream nor exit; it can only be killed. It also prints to stdout.
import { messageOf, packError } from "../core/user-error.ts";
import { playAndRecord } from "./measurement.ts";
import type { FromSoundProcess, ToSoundProcess } from "./messages.ts";
import { inputDevices, outputDevices } from "./portaudio.ts";
import { Stream } from "./stream.ts";

const die = (): void => void process.kill(process.pid, "SIGKILL");
const send = (message: FromSoundProcess): void => void process.send?.(message, () => {});
const failed = (error: unknown): void => send({ type: "failed", error: packError(error) });

let stream: Stream | undefined;

async function receive(message: ToSoundProcess): Promise<void> {
  switch (message.type) {
    case "list":
      return send({ type: "devices", outputs: outputDevices(), inputs: inputDevices() });
    case "measure":
      return send({ type: "measured", recorded: await playAndRecord(message) });
    case "record":
      return send({ type: "recording", error: (await stream?.record(message.requests).catch(packError)) ?? null });
    case "open":
      stream = await Stream.open(message, {
        status: (status) => send({ type: "status", status }),
        notice: (level, error) => send({ type: "notice", level, text: messageOf(error) }),
        failed,
      });
      return send({ type: "opened", stream: stream.opened });
    default:
      return stream?.control(message);
  }
}

process.on("message", (message: ToSoundProcess) => receive(message).catch(failed));
process.on("uncaughtException", failed);
// If the parent has crashed, a recording is completed first.
process.on("disconnect", () => (stream ? stream.record([]).finally(die) : die()));
// Ctrl-C reaches the whole process group. The parent fades the sound out first, and then ends this process.
process.on("SIGINT", () => {});
if (!process.connected) die();
