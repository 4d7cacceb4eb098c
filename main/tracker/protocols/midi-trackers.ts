import { poseFromAngles, type Quaternion } from "../../../ambisonics/rotation/pose.ts";
import { toDegrees } from "../../../core/numbers.ts";
import { fromRightFrontUp, fromRightHandedAngles, unitQuaternion } from "./frames.ts";

export interface MidiProtocol {
  readonly name: string;
  /** Whether it sends poses against its own idea of ahead, and only when they change. */
  readonly centred: boolean;
  /** What turns its stream on, and off. */
  readonly hello?: readonly number[];
  readonly goodbye?: readonly number[];
  /** Returns a parser with a memory of its own. It gives the pose that a whole message completes, or null. */
  listen(): (message: readonly number[]) => Quaternion | null;
}

const CONTROL_CHANGE = 0xb0;
const [FIRST_MSB, FIRST_LSB] = [16, 48];

/** 14-bit controllers: yaw, pitch and roll, or w, x, y and z. Only the fourth controller tells the two modes apart. */
export const MR_HEAD_TRACKER: MidiProtocol = {
  name: "MrHeadTracker",
  centred: true,
  listen() {
    const lows = [0, 0, 0, 0];
    /** From −1 to 1. */
    const values = [0, 0, 0, 0];
    let isQuaternion = false;
    return ([status, controller, value]) => {
      if ((status & 0xf0) !== CONTROL_CHANGE) return null;
      if (controller >= FIRST_LSB && controller < FIRST_LSB + 4) lows[controller - FIRST_LSB] = value;
      const index = controller - FIRST_MSB;
      if (index < 0 || index > 3) return null;
      values[index] = (128 * value + lows[index]) / 8192 - 1;
      isQuaternion ||= index === 3;
      const [a, b, c, d] = values;
      return isQuaternion ? unitQuaternion(a, b, c, d) : fromRightHandedAngles(180 * a, 180 * b, 180 * c);
    };
  },
};

const SUPPERWARE_PREFIX = [0xf0, 0x00, 0x21, 0x42];
const SUPPERWARE_DATA = 0x40;

export const SUPPERWARE: MidiProtocol = {
  name: "Supperware",
  centred: false,
  // Sensors on at 50 Hz, as quaternions.
  hello: [...SUPPERWARE_PREFIX, 0x00, 0x00, 0x08, 0x01, 0x05, 0x03, 0x40, 0xf7],
  goodbye: [...SUPPERWARE_PREFIX, 0x00, 0x00, 0x40, 0xf7],
  listen: () => (message) => {
    if (![...SUPPERWARE_PREFIX, SUPPERWARE_DATA].every((byte, index) => message[index] === byte)) return null;
    const value = (index: number): number => {
      const unsigned = 128 * message[6 + 2 * index] + message[7 + 2 * index];
      return (unsigned < 8192 ? unsigned : unsigned - 16_384) / 2048;
    };
    if (message[5] === 1 && message.length === 15) return fromRightFrontUp(value(0), value(1), value(2), value(3));
    if (message[5] !== 0 || message.length !== 13) return null;
    return poseFromAngles({ yaw: toDegrees(value(0)), pitch: toDegrees(value(1)), roll: toDegrees(value(2)) });
  },
};
