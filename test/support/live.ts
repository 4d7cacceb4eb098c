import { onTestFinished, vi } from "vitest";
import { anglesOfPose } from "../../ambisonics/rotation/pose.ts";
import { Session } from "../../main/session/session.ts";
import { startPeriphon } from "./rig/child.ts";
import { Headphones, Recorder } from "./rig/headphones.ts";
import { VirtualPort } from "./rig/virtual-port.ts";
import { leftOverRightDb, levelDb } from "./signals.ts";

/** A sound card for this test, which its own process and its children use. `hear` records it. */
export async function soundCard() {
  const headphones = await new Headphones().plugIn();
  for (const [name, value] of Object.entries(headphones.env)) vi.stubEnv(name, value);
  onTestFinished(async () => {
    vi.unstubAllEnvs();
    await headphones.close();
  });
  return { headphones, ...listeningTo(headphones.env) };
}

export function listeningTo(env) {
  const hear = async (seconds = 0.3) => {
    const recorder = new Recorder(env);
    return recorder.take(seconds).finally(() => recorder.stop());
  };
  return { hear, balance: async () => leftOverRightDb(await hear()), level: async () => levelDb((await hear())[0]) };
}

export async function serialPort() {
  const port = await new VirtualPort().plugIn();
  onTestFinished(() => port.close());
  return port;
}

export function running(words, env?) {
  const program = startPeriphon(words.map(String), env);
  onTestFinished(() => program.stop());
  return program;
}

/** A session for this test, with its live state, and the head's angles in whole degrees. */
export async function openSession(options?) {
  const session = await Session.create(options);
  onTestFinished(() => session.close());
  const latest = () => {
    let live = null;
    session.subscribe((event) => {
      live = event.live;
    })();
    return live;
  };
  const angles = () => Object.values(anglesOfPose(latest().pose)).map((angle) => Math.round(angle) + 0);
  return { session, live: latest, angles, notices: () => session.state.notices.map(({ text }) => text).join("\n") };
}
