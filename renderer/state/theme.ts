import { useSyncExternalStore } from "react";
import { useSession } from "./session.ts";

const systemDark = matchMedia("(prefers-color-scheme: dark)");

function onSystemChange(changed: () => void): () => void {
  systemDark.addEventListener("change", changed);
  return () => systemDark.removeEventListener("change", changed);
}

export type Theme = "dark" | "light";

/** The theme in force, with "system" resolved. */
export function useTheme(): Theme {
  const chosen = useSession((state) => state.theme);
  const dark = useSyncExternalStore(onSystemChange, () => systemDark.matches);
  if (chosen !== "system") return chosen;
  return dark ? "dark" : "light";
}
