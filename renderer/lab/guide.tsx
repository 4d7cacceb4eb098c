import { useEffect } from "react";
import { Button } from "../controls/button.tsx";
import { Panel } from "../controls/panel.tsx";
import { chooseFiles } from "../file-actions.ts";
import { InputChoice } from "../microphone/input-panel.tsx";
import { act, useSession } from "../state/session.ts";
import { runTool, setValue, useLab } from "./lab-state.ts";

const TAKES = [
  [
    "free",
    "Measure the free field",
    "Stand the microphone away from all surfaces, with the loudspeaker straight behind it.",
  ],
  [
    "sample",
    "Measure the sample",
    "Keep both as they are, and bring the microphone's front close to the sample, facing it.",
  ],
] as const;

async function measure(take: "free" | "sample"): Promise<void> {
  const [out] = await chooseFiles({
    title: "Save the response",
    mode: "save",
    kind: { name: "WAV", extensions: ["wav"] },
    suggestion: `${take}.wav`,
  });
  if (!out) return;
  const { device, input } = useSession.getState();
  const values = {
    out,
    device: device ?? undefined,
    input: input.device ?? undefined,
    inputChannels: input.channels,
    rate: input.sampleRate,
  };
  if (!(await runTool("measure", values))) return;
  setValue("absorption", take, out);
  setValue("absorption", "sweep", undefined);
}

/** The steps of an absorption measurement. Each fills in one of the form's files. */
export function Guide() {
  const values = useLab((lab) => lab.values.absorption);
  const busy = useSession((state) => state.labShare !== null);
  useEffect(() => void act({ type: "listDevices" }), []);
  const next = TAKES.find(([take]) => !values?.[take])?.[0];
  return (
    <Panel title="Guided measurement" className="guide scrolls">
      <p className="muted">
        Choose two recordings on the left, or make them here. A sweep of three seconds plays on the sound output, so
        connect the loudspeaker to that, and take your headphones off.
      </p>
      <InputChoice />
      <ol className="steps">
        {TAKES.map(([take, name, text]) => (
          <li key={take} aria-current={take === next ? "step" : undefined}>
            {text}
            <Button disabled={busy} onClick={() => measure(take)}>
              {name}
            </Button>
          </li>
        ))}
        <li aria-current={next ? undefined : "step"}>
          Enter both distances from the sample, choose the microphone if it sends A-format, and press Run.
        </li>
      </ol>
    </Panel>
  );
}
