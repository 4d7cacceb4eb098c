import { resolve } from "node:path";

import { defineConfig } from "vitest/config";

// Tests leave the user's own cache alone.
process.env.PERIPHON_CACHE_DIR = resolve("node_modules/.cache/periphon");

const live = "test/**/*.live.test.ts";
const patience = { testTimeout: 90_000, hookTimeout: 60_000, expect: { poll: { timeout: 20_000 } } };

export default defineConfig({
  test: {
    reporters: ["verbose"],
    projects: [
      { test: { name: "offline", include: ["test/**/*.test.ts"], exclude: [live], maxWorkers: 2, ...patience } },
      // These play in real time, so each gets the machine to itself.
      { test: { name: "live", include: [live], fileParallelism: false, sequence: { groupOrder: 1 }, ...patience } },
    ],
  },
});
