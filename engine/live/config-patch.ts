// A configuration crosses to the audio thread as what has changed. So its filters cross once, and on arrival the parts
// that did not change are the very same objects as before, which is how `Engine.update` tells.
import type { EngineConfig, FieldConfig } from "../config.ts";

export interface ConfigPatch extends Omit<EngineConfig, "fields"> {
  readonly fields: readonly { readonly channels: number; readonly changes: Partial<FieldConfig> }[];
}

const fieldOf = (config: EngineConfig | null, channels: number): FieldConfig | undefined =>
  config?.fields.find(({ filters }) => filters.channels === channels);

export function patchBetween(
  from: EngineConfig | null,
  to: EngineConfig,
  isEqual: (a: unknown, b: unknown) => boolean,
): ConfigPatch {
  const fields = to.fields.map((field) => {
    const { channels } = field.filters;
    const old = fieldOf(from, channels);
    const changed = Object.entries(field).filter(
      ([key, part]) => !old || !isEqual(old[key as keyof FieldConfig], part),
    );
    return { channels, changes: Object.fromEntries(changed) };
  });
  return { ...to, fields };
}

export function applyPatch(from: EngineConfig | null, patch: ConfigPatch): EngineConfig {
  const fields = patch.fields.map(({ channels, changes }) => {
    const old = fieldOf(from, channels);
    // Where there is no old field, `patchBetween` has sent every part.
    return old && Object.keys(changes).length === 0 ? old : ({ ...old, ...changes } as FieldConfig);
  });
  return { ...patch, fields };
}
