import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { DEFAULT_HRTF_PATH } from "../../index.ts";
import { periphon, readWav, scratch } from "../support/files.ts";
import { needing } from "../support/needs.ts";
import { errorDb, firstOrder, noise } from "../support/signals.ts";
import { newPage } from "../support/window.ts";

const FILES = {
  "/engine.js": "dist/engine/index.js",
  "/h5wasm/hdf5_hl.js": "node_modules/h5wasm/dist/esm/hdf5_hl.js",
  "/h5wasm/hdf5_util.js": "node_modules/h5wasm/dist/esm/hdf5_util.js",
  "/mine.sofa": DEFAULT_HRTF_PATH,
};

// iMagLS is a search, and each JavaScript engine's rounding takes it along a slightly different path.
for (const [decoder, mostDb] of [
  ["magls", -100],
  ["imagls", -50],
]) {
  needing("chromium")(
    `the manual's example of periphon/engine runs in a browser, and gives what render gives with ${decoder}`,
    async () => {
      const file = scratch();
      const field = firstOrder(noise(6400), 60, 20);
      const flags = ["--eq", "thesis", "--rotate", 20, "--gain", -6, "--yaw", 30, "--decoder", decoder];
      expect(periphon("render", file("in.wav", field), file("ears.wav"), ...flags).status).toBe(0);
      const [, example] = /```js\n([^`]*periphon\/engine[^`]*)```/.exec(readFileSync("docs/library.md", "utf8"));
      const imports = { "periphon/engine": "/engine.js", h5wasm: "/h5wasm/hdf5_hl.js" };
      const html = `<script type="importmap">${JSON.stringify({ imports })}</script><script type="module">
    const [field, sampleRate, heard] = [${JSON.stringify(field.map((plane) => [...plane]))}.map((plane) => Float32Array.from(plane)), 48000, [[], []]];
    const use = (ears) => ears.forEach((ear, index) => heard[index].push(...ear));
    ${example.replace("{ order: 1 }", `{ order: 1, decoder: "${decoder}" }`)}
    window.heard = heard;
  </script>`;
      const page = await newPage();
      await page.route("**/*", (route) => {
        const path = FILES[new URL(route.request().url()).pathname];
        return route.fulfill(path ? { path } : { contentType: "text/html", body: html });
      });
      await page.goto("http://localhost/");
      const heard = await (await page.waitForFunction("window.heard", null, { timeout: 60_000 })).jsonValue();
      expect(errorDb(heard, readWav(file("ears.wav")).planes)).toBeLessThan(mostDb);
    },
  );
}
