import type { Quaternion } from "../../../ambisonics/rotation/pose.ts";
import type { SerialConversation, SerialProtocol } from "../links/serial-link.ts";
import { FrameSplitter, isPose } from "./frames.ts";
import { BinaryFrames } from "./razor-binary.ts";
import { parseRazorLine } from "./razor-text.ts";

/** A line of the firmware that the Razor M0 is sold with: numbers joined by a comma and a space. */
const FACTORY_LINE = /^-?[\d.]{1,12}(, -?[\d.]{1,12}){2,}$/;

const FACTORY_DIAGNOSIS = {
  problem: "the board runs SparkFun's factory firmware, which sends raw sensor values and no #YPR angles",
  remedy: "Flash the Razor AHRS firmware",
};

/** Watches for the factory firmware, and sends it nothing: it would take each letter as a key that changes a setting. */
function guarded(converse: SerialProtocol["converse"]): SerialProtocol["converse"] {
  return (send): SerialConversation => {
    const lines = new FrameSplitter(/[\r\n]/);
    const inner = converse(send);
    let factoryLines = 0;
    return {
      receive(chunk): Quaternion[] {
        const poses = inner.receive(chunk);
        factoryLines =
          poses.length > 0 ? 0 : factoryLines + lines.push(chunk).filter((line) => FACTORY_LINE.test(line)).length;
        return poses;
      },
      prompt: () => factoryLines === 0 && inner.prompt?.(),
      diagnosis: () => (factoryLines >= 3 ? FACTORY_DIAGNOSIS : null),
    };
  };
}

function textConversation(send: (bytes: string) => void): SerialConversation {
  const lines = new FrameSplitter(/[\r\n]/);
  return {
    receive: (chunk) => lines.push(chunk).map(parseRazorLine).filter(isPose),
    // A board that was not reset may have been left in binary mode, or with its stream off.
    prompt: () => send("#ot#o1"),
  };
}

/** The Razor AHRS firmware's text mode. */
export const RAZOR: SerialProtocol = {
  name: "Razor",
  baudRate: 57_600,
  defaultInterval: 0.02,
  silenceRemedy: "Check that this is the tracker's port, and that it runs the Razor AHRS firmware at 57600 baud",
  converse: guarded(textConversation),
};

export const RAZOR_BINARY: SerialProtocol = { ...RAZOR, converse: guarded((send) => new BinaryFrames(send)) };
