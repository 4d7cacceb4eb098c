import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { WebSocket } from "ws";
import { type Command, DEFAULT_HRTF_PATH, type SessionEvent } from "../index.ts";
import { Running, startPeriphon } from "../test/support/rig/child.ts";
import { launchChromium } from "../test/support/rig/chromium.ts";
import { Headphones } from "../test/support/rig/headphones.ts";
import { razorLine, VirtualPort } from "../test/support/rig/virtual-port.ts";
import { sleep, until } from "../test/support/rig/wait.ts";
import { type Finding, median } from "./support/common.ts";
import { writeThirdOrder } from "./support/recordings.ts";

const MINUTES = Number(process.env.SOAK_MINUTES ?? 20);

/** Of the player and its sound process. */
function residentMegabytes(pid: number | undefined): number {
  const sizes = execFileSync("ps", ["-o", "rss=", "-p", String(pid), "--ppid", String(pid)], { encoding: "utf8" });
  return sizes.split("\n").reduce((sum, kilobytes) => sum + Number(kilobytes) / 1024, 0);
}

function flatness(name: string, sizes: readonly number[]): Finding {
  const [early, late] = [1, 3].map((quarter) =>
    median(sizes.slice((quarter * sizes.length) / 4, ((quarter + 1) * sizes.length) / 4)),
  );
  return {
    name: `${name}, last quarter against second`,
    measured: `${late.toFixed(0)} against ${early.toFixed(0)} MB`,
    target: "within 10 %",
    met: late <= 1.1 * early,
  };
}

/** Third order with the tracker streaming and the window open. Every 20 s: five seeks, an EQ drag, an HRTF swap, and the tracker unplugged. */
export async function* soak(folder: string): AsyncGenerator<Finding> {
  const [recording, otherHrtf] = [
    await writeThirdOrder(join(folder, "noise_ambix.wav"), 60),
    join(folder, "other.sofa"),
  ];
  copyFileSync(DEFAULT_HRTF_PATH, otherHrtf);
  const headphones = await new Headphones().plugIn();
  const razor = (await new VirtualPort().plugIn()).stream(() =>
    razorLine(60 * Math.sin(performance.now() / 400), 10 * Math.sin(performance.now() / 900)),
  );
  const server = startPeriphon(["serve"], {
    ...headphones.env,
    PERIPHON_CONFIG_DIR: folder,
    PERIPHON_CACHE_DIR: folder,
  });
  const bare = new Running(
    process.execPath,
    ["scripts/run-typescript.mjs", "bench/support/bare-tone.ts"],
    headphones.env,
  );
  const browser = await launchChromium({ webGl: false });
  try {
    const address = await until(() => server.stdout.trim());
    const page = await browser.newPage();
    await page.goto(address);
    const inspector = await page.context().newCDPSession(page);
    const socket = new WebSocket(address.replace("http", "ws").replace("/?", "/session?"));
    let [underruns, refusals, reconnections, isPlaying] = [0, 0, 0, false];
    let trackerState = "off";
    socket.on("message", (data) => {
      const event = JSON.parse(String(data)) as SessionEvent;
      if (event.type === "live") underruns = event.live.underruns;
      if (event.type === "refusal") refusals++;
      if (event.type !== "state") return;
      isPlaying = event.patch.playing ?? isPlaying;
      const { state = trackerState } = event.patch.trackerStatus ?? {};
      if (state === "tracking" && trackerState !== state) reconnections++;
      trackerState = state;
    });
    await once(socket, "open");
    const send = (command: Command): void => socket.send(JSON.stringify({ id: 0, command }));
    send({ type: "setLooping", looping: true });
    send({ type: "connectTracker", address: `razor:${razor.path}` });
    send({ type: "open", paths: [recording], play: true });
    await until(() => isPlaying);
    await sleep(3000);

    const bareLate = (): number => bare.stdout.split("late").length - 1;
    const [oursBefore, bareBefore, start] = [underruns, bareLate(), performance.now()];
    const [sizes, heaps]: number[][] = [[], []];
    for (let round = 0; round < 3 * MINUTES; round++) {
      await page.getByRole("tab", { name: ["Listen", "Equaliser", "HRTF"][round % 3] }).click();
      for (let seek = 0; seek < 5; seek++)
        await sleep(600).then(() => send({ type: "seek", seconds: (7 * round + 11 * seek) % 60 }));
      for (let step = 0; step < 90; step++)
        await sleep(33).then(() =>
          send({ type: "setEq", eq: { bands: [{ type: "peak", frequency: 200 + 50 * step, gainDb: 6, q: 1 }] } }),
        );
      send({ type: "useHrtf", path: round % 2 === 0 ? otherHrtf : null });
      await sleep(4000);
      await razor.unplug();
      await sleep(1500);
      await razor.plugIn();
      await sleep(Math.max(0, start + 20_000 * (round + 1) - performance.now()));
      sizes.push(residentMegabytes(server.child.pid));
      heaps.push((await inspector.send("Runtime.getHeapUsage")).usedSize / 2 ** 20);
    }
    const [ours, theirs] = [underruns - oursBefore, bareLate() - bareBefore];
    socket.close();
    if (bare.child.exitCode !== null) throw new Error(`The bare tone ended early: ${bare.stderr}`);
    yield {
      name: `After ${MINUTES} minutes`,
      measured: `${isPlaying ? "playing" : "stopped"}, ${refusals} refusals, ${reconnections} tracker connections`,
      target: "playing, with no refusal",
      met: isPlaying && refusals === 0,
    };
    yield flatness("The player's memory", sizes);
    yield flatness("The window's heap", heaps);
    yield {
      name: "Late blocks against a bare tone's, at the same time",
      measured: `${ours} against ${theirs}`,
      target: "no more",
      met: ours <= theirs,
    };
  } finally {
    await Promise.all([browser.close(), server.stop(), bare.stop("SIGKILL"), razor.close()]);
    await headphones.close();
  }
}
