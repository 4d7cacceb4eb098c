import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { expect, onTestFinished } from "vitest";
import { copyOfProject, readWav, scratch } from "../support/files.ts";
import { needing } from "../support/needs.ts";
import { Running } from "../support/rig/child.ts";
import { until } from "../support/rig/wait.ts";
import { firstOrder, leftOverRightDb, noise } from "../support/signals.ts";

const SLOW_MS = 600_000;

const inFolder =
  (cwd) =>
  (program, ...words) =>
    execFileSync(program, words, { cwd, encoding: "utf8", stdio: "pipe" });

/** Installs into an empty project, and uses the command there. */
async function installAndUse(file, ...specification) {
  file("package.json", '{"type": "module"}');
  inFolder(file())("npm", "install", "--prefer-offline", ...specification);
  const periphon = file("node_modules/.bin/periphon");
  inFolder(file())(periphon, "render", file("in.wav", firstOrder(noise(4800), 90)), "out.wav");
  expect(leftOverRightDb(readWav(file("out.wav")).planes)).toBeGreaterThan(6);

  const server = new Running(periphon, ["serve", "in.wav"], { PERIPHON_CONFIG_DIR: file("settings") }, file());
  onTestFinished(() => server.stop());
  const url = await until(() => server.stdout.trim());
  expect(await (await fetch(url)).text()).toContain("window.js");
  expect((await fetch(new URL("/window.js", url))).status).toBe(200);
  await server.stop();
  return periphon;
}

needing("npm", "git")(
  "from npm pack, even without PortAudio, it renders, serves, and is a typed library",
  async () => {
    const file = scratch();
    const project = copyOfProject(file);
    symlinkSync(resolve("node_modules"), `${project}/node_modules`);
    const tarball = inFolder(project)("npm", "pack", "--silent").trim().split("\n").at(-1);
    const user = scratch();
    const periphon = await installAndUse(user, `${project}/${tarball}`, "--omit=optional");
    expect(() => inFolder(user())(periphon, "play", "in.wav")).toThrow(/naudiodon, is not installed/);

    mkdirSync(user("src"));
    user(
      "src/use.ts",
      `import { openField, planeWaveGains } from "periphon";
    import { Engine } from "periphon/engine";
    export const create: typeof Engine.create = Engine.create;
    export const order: number = (await openField("in.wav")).info.order;
    // @ts-expect-error A direction needs both angles.
    planeWaveGains(1, { azimuth: 0 });`,
    );
    inFolder(user())(resolve("node_modules/.bin/tsc"), "--noEmit", "--strict", "--module", "nodenext", "src/use.ts");
    const gains = inFolder(user())(
      "node",
      "-e",
      'import("periphon").then((library) => console.log(library.planeWaveGains(1, { azimuth: 0, elevation: 0 }).join()))',
    );
    expect(gains.trim()).toBe("1,0,0,1");
  },
  SLOW_MS,
);

needing("npm", "git")(
  "from a git URL, it builds itself, renders and serves",
  async () => {
    await installAndUse(scratch(), `git+file://${copyOfProject(scratch())}`);
  },
  SLOW_MS,
);
