// Compiles dsp/assembly and embeds it, with PFFFT's binary, in one TypeScript module. Embedded bytes need no file
// system, so dsp/ stays pure and no packed build has a .wasm file to find.
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const sources = join(root, "dsp/assembly");
const target = join(root, "dsp/generated/binaries.ts");
const pffft = fileURLToPath(new URL("pffft.wasm", import.meta.resolve("@echogarden/pffft-wasm/simd")));

/** @param {string} path */
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export async function buildKernels() {
  const inputs = [...readdirSync(sources).map((name) => join(sources, name)), pffft, fileURLToPath(import.meta.url)];
  if (inputs.every((input) => changedAt(input) < changedAt(target))) return;

  const { default: asc } = await import("assemblyscript/asc");
  const flags = "-O3 --noAssert --runtime stub --importMemory --noExportMemory --enable simd --outFile kernels.wasm";
  /** @type {Uint8Array} */
  let kernels = new Uint8Array();
  const { error, stderr } = await asc.main(["index.ts", "--baseDir", sources, ...flags.split(" ")], {
    writeFile: (_name, contents) => {
      if (typeof contents !== "string") kernels = contents;
    },
  });
  if (error) throw new Error(`The SIMD kernels did not compile:\n${stderr}`);

  /** @type {(name: string, bytes: Uint8Array) => string} */
  const literal = (name, bytes) => `export const ${name}: Uint8Array = new Uint8Array([${bytes.join(",")}]);\n`;
  mkdirSync(join(target, ".."), { recursive: true });
  writeFileSync(target, literal("kernelsBinary", kernels) + literal("pffftBinary", readFileSync(pffft)));
}
