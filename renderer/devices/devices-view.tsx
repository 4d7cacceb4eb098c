import { useEffect } from "react";
import { act } from "../state/session.ts";
import { MountingPanel } from "./mounting-panel.tsx";
import { OutputPanel } from "./output-panel.tsx";
import { TrackerPanel } from "./tracker-panel.tsx";

export function DevicesView() {
  useEffect(() => void act({ type: "listDevices" }), []);
  return (
    <>
      <TrackerPanel />
      <MountingPanel />
      <OutputPanel />
    </>
  );
}
