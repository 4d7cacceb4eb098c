import { expect } from "vitest";
import { RATE, responseAt, tone } from "./signals.ts";

const hertzOf = (channel) => 300 + 110 * channel;

/** A different tone in each channel, by which their order can be proved. */
export const toneChannels = (channels, seconds = 1) =>
  Array.from({ length: channels }, (_, channel) => tone(hertzOf(channel), seconds * RATE, 0.2));

/** Expects each plane's strongest tone to be that of the same channel, or of the channel that `order` names. */
export function expectTones(planes, order = planes.map((_, channel) => channel)) {
  const strongest = planes.map((plane) => {
    const powers = planes.map((_, channel) => responseAt(plane.subarray(10_000, 14_800), hertzOf(channel)).power);
    return powers.indexOf(Math.max(...powers));
  });
  expect(strongest).toEqual(order);
}
