import { channelMap } from "../../ambisonics/formats/conventions.ts";
import { FORMAT_NAMES, FORMATS } from "../../ambisonics/formats/formats.ts";
import { isTenSignal } from "../../ambisonics/formats/zheh.ts";
import { Button } from "../controls/button.tsx";
import { Segmented } from "../controls/segmented.tsx";
import { act, useSession } from "../state/session.ts";

/** The order and convention in use, where each came from, and a click to override either. */
export function Reading() {
  const recording = useSession((state) => state.recording);
  const capsules = useSession((state) => state.microphone?.array.capsules.length);
  if (!recording) return null;
  const { info, order, path, live } = recording;
  const isDemo = path === null && !live;
  const raw = info.microphone !== null;
  const chosenFormat = info.conventionSource === "option" && !raw ? info.convention : undefined;
  const chosenOrder = order < info.order ? order : undefined;
  const formats = FORMATS.filter((format) =>
    isTenSignal(format)
      ? info.channels === 10
      : channelMap(format, info.channels) ||
        (info.headLocked && channelMap(format, info.channels - 2)) ||
        (format === info.convention && !raw),
  ).map((format) => [format, FORMAT_NAMES[format]] as const);
  const mayBeRaw = raw || (info.channels === capsules && !isDemo);

  return (
    <div className="row reading">
      <span aria-hidden="true">Order</span>
      <Segmented
        label="Order"
        options={Array.from({ length: info.order }, (_, index) => [index + 1, String(index + 1)] as const)}
        value={order}
        onChange={(to) => act({ type: "readAs", format: chosenFormat, order: to, raw })}
      />
      <span className="muted">
        {chosenOrder ? "as chosen" : `from ${info.channels} channels`}
        {info.headLocked && ", two head-locked"}
        {info.parts.length > 1 && `, in ${info.parts.length} files`}
      </span>
      <Segmented
        label="Convention"
        options={mayBeRaw ? [...formats, ["raw", "Raw"] as const] : formats}
        value={raw ? "raw" : info.convention}
        disabled={isDemo}
        onChange={(to) =>
          act({ type: "readAs", order: chosenOrder, ...(to === "raw" ? { raw: true } : { format: to }) })
        }
      />
      <span className={info.conventionSource === "assumed" ? "caution" : "muted"} title={info.conventionEvidence}>
        {info.conventionEvidence}
      </span>
      {(chosenFormat || chosenOrder) && (
        <Button kind="quiet" title="Go back to what the file says" onClick={() => act({ type: "readAs", raw })}>
          Reset
        </Button>
      )}
    </div>
  );
}
