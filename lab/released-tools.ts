import type { Parameter } from "./parameters.ts";
import { TOOLS as CURRENT } from "./tools.ts";

type WithUsual<Parameters> = {
  readonly [Key in keyof Parameters]: Parameters[Key] &
    (Parameters[Key] extends { readonly defaultValue: infer Value } ? { readonly usual: Value } : unknown);
};

type Released<Tools extends Record<string, { parameters: object }>> = {
  readonly [Name in keyof Tools]: Omit<Tools[Name], "parameters"> & {
    readonly parameters: WithUsual<Tools[Name]["parameters"]>;
  };
};

const mapValues = <From, To>(record: Readonly<Record<string, From>>, change: (value: From) => To): Record<string, To> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));

const withUsual = (parameter: Parameter): object =>
  parameter.defaultValue === undefined ? parameter : { ...parameter, usual: parameter.defaultValue };

/** The lab's tools and their parameters. Each `defaultValue` also stands under `usual`, the name that it was released with. */
export const TOOLS = mapValues<{ parameters: Record<string, Parameter> }, object>(CURRENT, (tool) => ({
  ...tool,
  parameters: mapValues(tool.parameters, withUsual),
})) as Released<typeof CURRENT>;
