import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { TOOLS } from "../../index.ts";
import { readWav, run } from "../support/files.ts";
import { soundCard } from "../support/live.ts";
import { needing } from "../support/needs.ts";
import { responseAt } from "../support/signals.ts";
import { beforeSurface, miki } from "../support/surface.ts";
import { openWindow } from "../support/window.ts";

needing("sound", "chromium")("the guide plays a sweep and records it, and the form takes files", async () => {
  await soundCard();
  run("pactl", "set-default-source", "headphones.monitor");
  const { page, show, click, choose, field, file } = await openWindow();
  await show("Lab");
  await field("Input channels").fill("1, 2");
  await click("Measure the free field");
  await choose(file("loop.wav"));
  await page.getByText("loop.wav").waitFor();
  // The output is wired straight to the input.
  for (const hertz of [200, 1000, 8000])
    expect(responseAt(readWav(file("loop.wav")).planes[0], hertz).db).toBeCloseTo(0, 0);

  for (const [name, surface] of [
    ["Free field", null],
    ["Sample", miki],
  ]) {
    await page.getByRole("button", { name: new RegExp(`^${name}: `) }).click();
    await choose(file(`${name}.wav`, beforeSurface(surface)));
  }
  await click("Run");
  await page.getByRole("img", { name: "Absorption coefficient" }).waitFor();
  const cells = await page
    .getByRole("row", { name: /^1000 / })
    .getByRole("cell")
    .allTextContents();
  expect(Number(cells[1])).toBeCloseTo(1 - miki(1000).abs() ** 2, 1.5);
  await click("CSV");
  await choose(file("bands.csv"));
  await page.getByText(/Saved .*bands\.csv/).waitFor();
  expect(readFileSync(file("bands.csv"), "utf8")).toMatch(/"Hz","α"/);
});

needing("sound", "chromium")(
  "every other tool draws its plots, and long work is cancelled while the sound plays on",
  async () => {
    const { level } = await soundCard();
    const { page, show, click, field } = await openWindow();
    await click("Loop");
    await click("Play the demo scene");
    await show("Lab");
    for (const tool of Object.keys(TOOLS).filter((name) => /^(mic|array|predict)/.test(name))) {
      await field("Tool").selectOption(tool);
      await click("Run");
      await page.locator(".report .plots svg").first().waitFor();
    }
    await field("Tool").selectOption("mic tolerance");
    await field("Trials").fill("100000");
    await click("Run");
    await expect.poll(() => field("Progress").getAttribute("value")).not.toBe("0");
    expect(await level()).toBeGreaterThan(-60);
    await click("Cancel");
    await page.getByText("Press Run").waitFor();
  },
);
