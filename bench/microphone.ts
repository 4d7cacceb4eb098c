import {
  createPlanes,
  DEFAULT_HRTF_PATH,
  designEncoder,
  designFilters,
  Encoder,
  loadMicrophone,
  loadSofa,
} from "../index.ts";
import { BLOCK, blockRunner, costRatio } from "./support/block-timer.ts";
import { type Finding, noisePlanes, RATE } from "./support/common.ts";

/** The live path, whose blocks are short. A file is encoded in longer ones, for less. */
export async function* microphone(): AsyncGenerator<Finding> {
  const play = await blockRunner(designFilters(await loadSofa(DEFAULT_HRTF_PATH), { order: 4, sampleRate: RATE }));
  const encoder = await Encoder.create(designEncoder(await loadMicrophone("em32"), RATE), BLOCK);
  const [capsules, field] = [noisePlanes(32, BLOCK), createPlanes(25, BLOCK)];
  const encodeAndPlay = (): void => {
    encoder.process(capsules, field);
    play(field);
  };
  yield costRatio("em32 to fourth order to binaural, against fourth-order playback", encodeAndPlay, play, 4);
}
