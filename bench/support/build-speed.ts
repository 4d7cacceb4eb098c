// Prints the block renderer's speed in the build at some root, at one order, with filters of the default 256 taps.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type * as Periphon from "../../index.ts";
import { blockRunner, speedOf } from "./block-timer.ts";
import { noiseFilters } from "./common.ts";

const [root, order] = process.argv.slice(2);
const build: typeof Periphon = await import(pathToFileURL(join(root, "dist/index.js")).href);
const channels = (Number(order) + 1) ** 2;
console.log(speedOf(await blockRunner(noiseFilters(channels, 256), undefined, build), Math.round(3200 / channels)));
