import { copyFileSync } from "node:fs";
import { basename, join } from "node:path";
import { DEFAULT_HRTF_PATH, Session } from "../index.ts";
import { until } from "../test/support/rig/wait.ts";
import type { Finding } from "./support/common.ts";
import { writeThirdOrder } from "./support/recordings.ts";

/** From choosing a set that no cache knows, to its first filters and to its refined ones. `BENCH_HRTF` names another than KEMAR. */
export async function* newHrtf(folder: string): AsyncGenerator<Finding> {
  const [original, path] = [process.env.BENCH_HRTF ?? DEFAULT_HRTF_PATH, join(folder, "new.sofa")];
  copyFileSync(original, path);
  process.env.PERIPHON_CACHE_DIR = folder;
  const session = await Session.create();
  try {
    await session.run({ type: "open", paths: [await writeThirdOrder(join(folder, "in_ambix.wav"), 1)], play: false });
    await until(() => session.state.eqCurves);
    const start = performance.now();
    const seconds = (): number => (performance.now() - start) / 1000;
    await session.run({ type: "useHrtf", path });
    const heard = seconds();
    await until(() => !session.state.refining);
    yield {
      name: `A new HRTF at order 3 (${basename(original)})`,
      measured: `heard after ${heard.toFixed(2)} s, refined after ${seconds().toFixed(1)} s`,
      target: "heard within 1 s",
      met: heard <= 1,
    };
  } finally {
    delete process.env.PERIPHON_CACHE_DIR;
    await session.close();
  }
}
