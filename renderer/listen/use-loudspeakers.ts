import { useMemo } from "react";
import type { Direction } from "../../ambisonics/direction.ts";
import { feedMeter } from "../../ambisonics/field-power.ts";
import { loudspeakersOf } from "../../ambisonics/layouts.ts";
import { designSpeakerDecoder } from "../../ambisonics/speaker-decoder.ts";
import { activeSetup, useLive, useSession } from "../state/session.ts";
import { brightnessOf, useCovariance } from "./energy.ts";

const RANGE_DB = 15;

export interface Loudspeakers {
  /** In the head's axes. */
  readonly directions: readonly Direction[];
  /** Each one's feed just now, from 0 to 1. */
  brightness(): number[];
}

/** The active set-up's virtual loudspeakers. */
export function useLoudspeakers(): Loudspeakers {
  // As text, since every change of the set-up brings a new array of the same directions.
  const layoutText = useSession((state) => JSON.stringify(activeSetup(state).decoding.layout));
  const maxRe = useSession((state) => activeSetup(state).decoding.weighting !== "basic");
  const order = useSession((state) => state.recording?.order ?? 1);
  return useMemo(() => {
    const directions = loudspeakersOf(JSON.parse(layoutText), order);
    const meter = feedMeter(designSpeakerDecoder(directions, order), maxRe);
    const brightness = (): number[] => {
      const covariance = useCovariance.getState();
      return covariance.order === order
        ? brightnessOf(meter(covariance.values, useLive.getState().pose), RANGE_DB)
        : directions.map(() => 0);
    };
    return { directions, brightness };
  }, [layoutText, maxRe, order]);
}
