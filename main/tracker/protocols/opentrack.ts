import { poseFromAngles } from "../../../ambisonics/rotation/pose.ts";
import type { UdpProtocol } from "../links/udp-link.ts";

/** Six doubles: a position, which is not used, then yaw (+ is right), pitch (+ is up) and roll (+ is left ear down). */
export const OPENTRACK: UdpProtocol = {
  name: "OpenTrack",
  expected: 'the output "UDP over network"',
  listen: () => (datagram) => {
    if (datagram.length !== 48) return null;
    const [yaw, pitch, roll] = [24, 32, 40].map((at) => datagram.readDoubleLE(at));
    return [yaw, pitch, roll].every((angle) => Math.abs(angle) <= 360)
      ? poseFromAngles({ yaw: -yaw, pitch, roll: -roll })
      : null;
  },
};
