import type { Quaternion } from "../../../ambisonics/rotation/pose.ts";
import type { SerialProtocol } from "../links/serial-link.ts";
import { FrameSplitter, fromRightFrontUp, isPose } from "./frames.ts";

/** Four decimals each, so that half a frame does not pass. Boot text may come before it, as there are no line ends. */
const FRAME = /(-?\d\.\d{4}), *(-?\d\.\d{4}), *(-?\d\.\d{4}), *(-?\d\.\d{4})$/;

function parseFrame(frame: string): Quaternion | null {
  const [w, x, y, z] = FRAME.exec(frame)?.slice(1).map(Number) ?? [];
  return w === undefined ? null : fromRightFrontUp(w, x, y, z);
}

export const NVSONIC: SerialProtocol = {
  name: "nvsonic",
  baudRate: 115_200,
  defaultInterval: 0.02,
  silenceRemedy: "Check that this is the tracker's port, and close the nvsonic bridge",
  converse() {
    const frames = new FrameSplitter(/;/);
    return { receive: (chunk) => frames.push(chunk).map(parseFrame).filter(isPose) };
  },
};
