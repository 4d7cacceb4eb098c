// Prints the block renderer's speed at one order. Like the peer, and like the player's, it has a process to itself.
import { DEFAULT_DECODER_OPTIONS } from "../../hrtf/decoder-options.ts";
import { atSampleRate } from "../../hrtf/design.ts";
import { finalDesign } from "../../main/jobs/hrtf-jobs.ts";
import { blockRunner, speedOf } from "./block-timer.ts";
import { RATE } from "./common.ts";

const { design } = await finalDesign({
  decoding: { hrtf: null, ...DEFAULT_DECODER_OPTIONS },
  order: Number(process.argv[2]),
});
console.log(speedOf(await blockRunner(atSampleRate(design, RATE)), 200));
