// Builds everything into dist/. With --types, the library's declarations too.
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildKernels } from "./build-kernels.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
await buildKernels();
rmSync("dist", { recursive: true, force: true });

/** Every command loads these, and Node takes a tenth of a second longer to find and read them one by one. */
const INLINED = ["ml-matrix", "complex.js", "fft.js", "csv-parse"];
const { dependencies, optionalDependencies } = JSON.parse(readFileSync("package.json", "utf8"));

/** @type {import("esbuild").BuildOptions} */
const common = { absWorkingDir: process.cwd(), bundle: true, logLevel: "warning" };
const [nodeBuild, , windowBuild] = await Promise.all([
  build({
    ...common,
    entryPoints: {
      index: "index.ts",
      cli: "cli/main.ts",
      "electron-main": "main/hosts/electron/main.ts",
      "job-worker": "main/jobs/job-worker.ts",
      "sound-process": "native-audio/sound-process.ts",
      "audio-worker": "native-audio/audio-worker.ts",
    },
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    platform: "node",
    target: "node20",
    format: "esm",
    splitting: true,
    external: Object.keys({ ...dependencies, ...optionalDependencies, electron: "" }).filter(
      (name) => !INLINED.includes(name),
    ),
    metafile: true,
  }),
  // A sandboxed preload script cannot be a module, and can require nothing but Electron.
  build({
    ...common,
    entryPoints: ["main/hosts/electron/preload.ts"],
    outfile: "dist/preload.cjs",
    format: "cjs",
    external: ["electron"],
  }),
  build({
    ...common,
    entryPoints: { window: "renderer/main.tsx" },
    outdir: "dist/window",
    format: "esm",
    splitting: true,
    target: "es2022",
    minify: true,
    metafile: true,
    loader: { ".woff2": "file" },
    define: { "process.env.NODE_ENV": '"production"' },
  }),
]);
copyFileSync("renderer/index.html", "dist/window/index.html");
copyFileSync("assets/icon.svg", "dist/window/icon.svg");
chmodSync("dist/cli.js", 0o755);

// The packages whose code or fonts were copied into the build ask that their licences go with them.
const bundled = Object.keys({ ...nodeBuild.metafile.inputs, ...windowBuild.metafile.inputs }).flatMap(
  (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
);
const licences = [...new Set([...bundled, "node_modules/@echogarden/pffft-wasm"])].sort().flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => /^(licen[cs]e|copying)/i.test(name))
    .map((name) => `== ${folder.split("node_modules/").at(-1)}\n\n${readFileSync(join(folder, name), "utf8")}`),
);
writeFileSync("dist/licences.txt", licences.join("\n"));

execFileSync(process.execPath, ["scripts/run-typescript.mjs", "scripts/build-designs.ts"], { stdio: "inherit" });

if (process.argv.includes("--types")) {
  const typescript = dirname(createRequire(import.meta.url).resolve("typescript/package.json"));
  execFileSync(process.execPath, [join(typescript, "bin/tsc"), "-p", "tsconfig.types.json"], { stdio: "inherit" });
}
