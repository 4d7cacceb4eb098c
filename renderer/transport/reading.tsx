import { CONVENTION_NAMES, CONVENTIONS, channelMap } from "../../ambisonics/conventions.ts";
import { Button } from "../controls/button.tsx";
import { Segmented } from "../controls/segmented.tsx";
import { act, useSession } from "../state/session.ts";

/** The order and convention in use, where each came from, and a click to override either. */
export function Reading() {
  const recording = useSession((state) => state.recording);
  if (!recording) return null;
  const { info, order, path } = recording;
  const chosenFormat = info.conventionSource === "option" ? info.convention : undefined;
  const chosenOrder = order < info.order ? order : undefined;
  const conventions = CONVENTIONS.filter(
    (convention) =>
      channelMap(convention, info.channels) ||
      (info.headLocked && channelMap(convention, info.channels - 2)) ||
      convention === info.convention,
  );

  return (
    <div className="row reading">
      <span aria-hidden="true">Order</span>
      <Segmented
        label="Order"
        options={Array.from({ length: info.order }, (_, index) => [index + 1, String(index + 1)] as const)}
        value={order}
        onChange={(to) => act({ type: "readAs", format: chosenFormat, order: to })}
      />
      <span className="muted">
        {chosenOrder ? "as chosen" : `from ${info.channels} channels`}
        {info.headLocked && ", two head-locked"}
        {info.parts.length > 1 && `, in ${info.parts.length} files`}
      </span>
      <Segmented
        label="Convention"
        options={conventions.map((convention) => [convention, CONVENTION_NAMES[convention]] as const)}
        value={info.convention}
        disabled={path === null}
        onChange={(format) => act({ type: "readAs", format, order: chosenOrder })}
      />
      <span className={info.conventionSource === "assumed" ? "caution" : "muted"} title={info.conventionEvidence}>
        {info.conventionEvidence}
      </span>
      {(chosenFormat || chosenOrder) && (
        <Button kind="quiet" title="Go back to what the file says" onClick={() => act({ type: "readAs" })}>
          Reset
        </Button>
      )}
    </div>
  );
}
