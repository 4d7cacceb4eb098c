import { appendFileSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, onTestFinished } from "vitest";
import { copyOfProject, scratch } from "../support/files.ts";
import { needing } from "../support/needs.ts";
import { Running } from "../support/rig/child.ts";
import { until } from "../support/rig/wait.ts";
import { newPage } from "../support/window.ts";

needing("chromium", "git")(
  "npm run dev reloads the window after a change to it, and restarts the player after a change to that",
  async () => {
    const file = scratch();
    const project = copyOfProject(file);
    symlinkSync(resolve("node_modules"), `${project}/node_modules`);
    const dev = new Running(process.execPath, ["scripts/dev.mjs"], { PERIPHON_CONFIG_DIR: file("settings") }, project);
    onTestFinished(() => dev.stop());
    const page = await newPage();
    await page.goto(await until(() => dev.stdout.trim(), "its address", 120_000));
    await page.waitForResponse(/built.txt/);
    const header = `${project}/renderer/header.tsx`;
    writeFileSync(header, readFileSync(header, "utf8").replace('"Listen"', '"Hearken"'));
    await page.getByRole("tab", { name: "Hearken" }).waitFor();
    expect(dev.stdout).not.toMatch(/started again/);
    appendFileSync(`${project}/main/session/session.ts`, 'console.log("Changed");\n');
    await expect.poll(() => dev.stdout).toMatch(/Changed\nThe player was started again/);
  },
  240_000,
);
