import type { Quaternion } from "../../ambisonics/pose.ts";
import { FrameSplitter, parseRazorLine } from "./razor-text.ts";
import type { SerialConversation, SerialProtocol } from "./serial-link.ts";

function textConversation(send: (bytes: string) => void): SerialConversation {
  const lines = new FrameSplitter(/[\r\n]/);
  return {
    receive: (chunk) =>
      lines
        .push(chunk)
        .map(parseRazorLine)
        .filter((pose): pose is Quaternion => pose !== null),
    // A board that was not reset may have been left in binary mode, or with its stream off.
    prompt: () => send("#ot#o1"),
  };
}

/** The Razor AHRS firmware's text mode. */
export const RAZOR: SerialProtocol = {
  name: "Razor",
  baudRate: 57_600,
  usualInterval: 0.02,
  silenceRemedy: "Check that this is the tracker's port, and that it runs the Razor AHRS firmware at 57600 baud",
  converse: textConversation,
};
