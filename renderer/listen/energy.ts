import { create } from "zustand";
import { maxReBeams, powerOf } from "../../ambisonics/field-power.ts";
import { clamp } from "../../core/numbers.ts";
import type { LiveState } from "../../main/protocol/index.ts";
import { useLive, useSession } from "../state/session.ts";
import type { Theme } from "../state/theme.ts";

export const MAP_WIDTH = 72;
export const MAP_HEIGHT = 36;

/** Left to right from azimuth +180°, top to bottom from elevation +90°. */
const CELLS = Array.from({ length: MAP_WIDTH * MAP_HEIGHT }, (_, cell) => ({
  azimuth: 180 - (360 * ((cell % MAP_WIDTH) + 0.5)) / MAP_WIDTH,
  elevation: 90 - (180 * (Math.floor(cell / MAP_WIDTH) + 0.5)) / MAP_HEIGHT,
}));

/** The weight of each new measurement in the running average: about a quarter of a second of memory. */
const SMOOTHING = 0.14;

/** Fifth order's beams are already as narrow as a few cells. */
const MAX_MAP_ORDER = 5;

/** The field's covariance, averaged over time. */
export const useCovariance = create<{ order: number; values: Float64Array }>(() => ({
  order: 1,
  values: new Float64Array(10),
}));

function take({ peaks, covariance }: NonNullable<LiveState["field"]>): void {
  const { values } = useCovariance.getState();
  const from = covariance.length === values.length ? values : new Float64Array(covariance.length);
  useCovariance.setState({
    order: Math.sqrt(peaks.length) - 1,
    values: from.map((value, i) => value + SMOOTHING * (covariance[i] - value)),
  });
}

// While paused, the picture stays, so that it can be studied.
useLive.subscribe(({ field }, before) => field && field !== before.field && take(field));
useSession.subscribe(
  ({ recording }, before) => recording !== before.recording && useCovariance.setState(useCovariance.getInitialState()),
);

/** Powers as brightness from 0 to 1, against the strongest. Near silence, everything dims. */
export function brightnessOf(powers: readonly number[], rangeDb: number): number[] {
  const strongest = Math.max(1e-12, ...powers);
  const audible = clamp((10 * Math.log10(strongest) + 90) / 20, 0, 1);
  return powers.map((power) => audible * clamp(1 + (10 * Math.log10(power / strongest)) / rangeDb, 0, 1));
}

/** A low order's beam is so wide that only its top few decibels say where a source is. */
export const mapRangeDb = (order: number): number => Math.min(15, 5 * order);

/** RGB from faint to strongest. */
const COLOURS: Record<Theme, readonly (readonly number[])[]> = {
  dark: [
    [40, 110, 130],
    [70, 150, 150],
    [240, 169, 75],
    [255, 236, 200],
  ],
  light: [
    [120, 190, 185],
    [110, 175, 160],
    [235, 150, 50],
    [190, 70, 10],
  ],
};

const beamsByOrder = new Map<number, Float64Array[]>();

/** Paints where the sound's energy comes from, in the room's axes, on a canvas of the map's size. */
export function paintEnergy(canvas: HTMLCanvasElement, theme: Theme): void {
  const { order: fieldOrder, values } = useCovariance.getState();
  const order = Math.min(fieldOrder, MAX_MAP_ORDER);
  const beams = beamsByOrder.get(order) ?? maxReBeams(order, CELLS);
  beamsByOrder.set(order, beams);
  const image = new ImageData(MAP_WIDTH, MAP_HEIGHT);
  const colours = COLOURS[theme];
  brightnessOf(
    beams.map((beam) => powerOf(beam, values)),
    mapRangeDb(order),
  ).forEach((brightness, cell) => {
    const position = Math.min(brightness ** 1.5 * (colours.length - 1), colours.length - 1.001);
    const [from, to] = colours.slice(Math.floor(position));
    for (let part = 0; part < 3; part++)
      image.data[4 * cell + part] = from[part] + (position % 1) * (to[part] - from[part]);
    image.data[4 * cell + 3] = 240 * brightness ** 1.3;
  });
  canvas.getContext("2d", { willReadFrequently: true })?.putImageData(image, 0, 0);
}
