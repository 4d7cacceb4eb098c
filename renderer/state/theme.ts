import { create } from "zustand";
import { useSession } from "./session.ts";

export type Theme = "dark" | "light";

// The query is read once and then only from its events: Chromium sends none for a change that has already been read.
const query = matchMedia("(prefers-color-scheme: dark)");
const useSystemIsDark = create(() => query.matches);
query.addEventListener("change", ({ matches }) => useSystemIsDark.setState(matches, true));

/** The theme in effect: the user's choice, or else the system's. */
export function useTheme(): Theme {
  const chosen = useSession((state) => state.theme);
  const system = useSystemIsDark() ? "dark" : "light";
  return chosen === "system" ? system : chosen;
}
