import { InvalidArgumentError } from "commander";
import type { Direction } from "../../ambisonics/direction.ts";

/** A parser for an option that takes a number in a range. */
export function numberIn(min: number, max: number, { whole = false } = {}): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${whole ? "whole " : ""}number from ${min} to ${max}.`);
  };
}

/** A parser for an option that takes several values, joined by commas. */
export const several =
  <Value>(parse: (text: string) => Value) =>
  (text: string): Value[] =>
    text.split(",").map((part) => parse(part.trim()));

/** A parser for an option that takes some of `allowed`, joined by commas. */
export const listOf = (allowed: readonly string[]): ((text: string) => string[]) =>
  several((name) => {
    if (allowed.includes(name)) return name;
    throw new InvalidArgumentError(`Choose from ${allowed.join(", ")}.`);
  });

export function direction(text: string): Direction {
  const [azimuth, elevation = 0, ...rest] = several(numberIn(-360, 360))(text);
  if (rest.length > 0 || Math.abs(elevation) > 90)
    throw new InvalidArgumentError("Give AZIMUTH,ELEVATION in degrees, such as 30,-10.");
  return { azimuth, elevation };
}
