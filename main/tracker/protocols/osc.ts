import { fromBuffer, type OscMessageOutput, type OscPacketOutput } from "osc-min";
import { inverse, poseFromAngles, type Quaternion } from "../../../ambisonics/rotation/pose.ts";
import type { UdpProtocol } from "../links/udp-link.ts";
import { fromRightHandedAngles, unitQuaternion } from "./frames.ts";

/** One way of sending a pose: whole at `address`, or one value at a time at `parts`. */
interface Dialect {
  readonly address: string;
  readonly parts: readonly string[];
  readonly rest: readonly number[];
  poseOf(values: readonly number[]): Quaternion | null;
}

const ANGLES = ["yaw", "pitch", "roll"];
const under = (prefix: string, names: readonly string[]): string[] => names.map((name) => `${prefix}/${name}`);

function sceneQuaternion([w, x, y, z]: readonly number[]): Quaternion | null {
  const scene = unitQuaternion(w, x, y, z);
  return scene && inverse(scene);
}

const DIALECTS: readonly Dialect[] = [
  // SPARTA's angles are the head's. Its quaternion is what senders fill with the scene's rotation.
  { address: "/ypr", parts: under("", ANGLES), rest: [0, 0, 0], poseOf: ([y, p, r]) => fromRightHandedAngles(y, p, r) },
  { address: "/quaternion", parts: [], rest: [1, 0, 0, 0], poseOf: sceneQuaternion },
  // IEM's values turn the scene.
  {
    address: "/SceneRotator/ypr",
    parts: under("/SceneRotator", ANGLES),
    rest: [0, 0, 0],
    poseOf: ([y, p, r]) => inverse(fromRightHandedAngles(y, p, r)),
  },
  {
    address: "/SceneRotator/quaternions",
    parts: under("/SceneRotator", ["qw", "qx", "qy", "qz"]),
    rest: [1, 0, 0, 0],
    poseOf: sceneQuaternion,
  },
  // ADM-OSC's are the head's, with the nose up.
  {
    address: "/adm/lis/ypr",
    parts: [],
    rest: [0, 0, 0],
    poseOf: ([yaw, pitch, roll]) => poseFromAngles({ yaw, pitch, roll }),
  },
];

const MAX_DATAGRAM_BYTES = 8192;

const messagesIn = (packet: OscPacketOutput): OscMessageOutput[] =>
  packet.oscType === "bundle" ? packet.elements.flatMap(messagesIn) : [packet];

function decode(datagram: Buffer): OscMessageOutput[] {
  try {
    return datagram.length <= MAX_DATAGRAM_BYTES ? messagesIn(fromBuffer(datagram)) : [];
  } catch {
    // Anything may arrive at an open port. If nothing else does, the link's silence says so.
    return [];
  }
}

/** The address of a message tells its dialect. */
export const OSC: UdpProtocol = {
  name: "OSC",
  expected: DIALECTS.map(({ address }) => address).join(", "),
  listen() {
    const memories = DIALECTS.map(({ rest }) => [...rest]);
    return (datagram) => {
      let pose: Quaternion | null = null;
      for (const { address, args } of decode(datagram)) {
        const values = args.map(({ value }) => (typeof value === "number" ? value : Number.NaN));
        if (!values.every((value) => Math.abs(value) <= 3600)) continue;
        DIALECTS.forEach((dialect, index) => {
          const [memory, part] = [memories[index], dialect.parts.indexOf(address)];
          if (address === dialect.address && values.length === memory.length)
            memory.splice(0, memory.length, ...values);
          else if (part >= 0 && values.length === 1) memory[part] = values[0];
          else return;
          pose = dialect.poseOf(memory) ?? pose;
        });
      }
      return pose;
    };
  },
};
