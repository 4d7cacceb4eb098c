import { Crosshair, RefreshCw } from "lucide-react";
import { type SubmitEvent, useState } from "react";
import type { TrackerStatus } from "../../main/protocol/index.ts";
import { Button, IconButton } from "../controls/button.tsx";
import { Labelled } from "../controls/fields.tsx";
import { Facts, Panel } from "../controls/panel.tsx";
import { HeadAngles } from "../listen/head-angles.tsx";
import { recentre } from "../player-actions.ts";
import { act, useSession } from "../state/session.ts";

export const TRACKER_STATES: Record<TrackerStatus["state"], string> = {
  off: "No tracker",
  waiting: "Waiting for the tracker",
  tracking: "Tracking",
  trouble: "Tracker needs attention",
};

function Connection() {
  const address = useSession((state) => state.tracker.address);
  const ports = useSession((state) => state.ports);
  const [typed, setTyped] = useState(address?.replace(/^[^:]*:/, ""));
  const port = typed ?? ports[0]?.path ?? "";
  const wanted = `razor:${port.trim()}`;
  const connect = (event: SubmitEvent): void => {
    event.preventDefault();
    void act({ type: "connectTracker", address: wanted });
  };
  return (
    <form className="column" onSubmit={connect}>
      <Labelled label="Port">
        <input
          aria-label="Port"
          placeholder="/dev/ttyUSB0 or COM3"
          spellCheck={false}
          value={port}
          onChange={({ target }) => setTyped(target.value)}
        />
        <IconButton icon={RefreshCw} label="Look for ports again" onClick={() => act({ type: "listDevices" })} />
      </Labelled>
      {ports.length === 0 && <p className="muted">No serial port was found. Plug the tracker in, and look again.</p>}
      <ul className="list ports" aria-label="Serial ports">
        {ports.map(({ path, description }) => (
          <li key={path} aria-current={path === port}>
            <button type="button" className="item" onClick={() => setTyped(path)}>
              {path} <span className="muted">{description}</span>
            </button>
          </li>
        ))}
      </ul>
      <div className="row">
        <Button type="submit" kind="primary" disabled={port.trim() === "" || wanted === address}>
          Connect
        </Button>
        <Button disabled={address === null} onClick={() => act({ type: "disconnectTracker" })}>
          Disconnect
        </Button>
      </div>
    </form>
  );
}

export function TrackerPanel() {
  const { state, message, rate } = useSession((session) => session.trackerStatus);
  return (
    <Panel title="Head tracker" className="scrolls">
      <Connection />
      <hr />
      <Facts facts={{ State: TRACKER_STATES[state], Rate: rate > 0 ? `${rate} poses a second` : "–" }} />
      <p role="status" className="caution">
        {state === "trouble" && message}
      </p>
      <HeadAngles className="readouts" />
      <div className="row">
        <Button icon={Crosshair} onClick={recentre}>
          Recentre
        </Button>
        <p className="muted">Look straight ahead, and press C.</p>
      </div>
    </Panel>
  );
}
