import { type KeyboardEvent, memo, type PointerEvent, useRef } from "react";
import { clockText } from "../../core/clock-text.ts";
import { clamp } from "../../core/numbers.ts";
import type { Waveform as Samples } from "../../main/protocol/index.ts";
import { arrowOf, startDrag } from "../controls/drag.ts";
import { SHORTEST_LOOP_SECONDS, seekTo, setLoopEdge } from "../player-actions.ts";
import { act, useLive, useSession } from "../state/session.ts";

/** Drawn against its own highest peak, so that a quiet recording has a shape too. */
const Outline = memo(({ samples }: { samples: Samples }) => {
  const highest = Math.max(1e-6, ...samples.peaks);
  const shapeOf = (values: readonly number[]): string => {
    const edge = (sign: number): string[] =>
      values.map((value, x) => `${x + 0.5},${(sign * Math.max(0.015, value / highest)).toFixed(3)}`);
    return [...edge(1), ...edge(-1).reverse()].join(" ");
  };
  return (
    <svg viewBox={`0 -1.1 ${samples.peaks.length} 2.2`} preserveAspectRatio="none" aria-hidden="true">
      <polygon points={shapeOf(samples.peaks)} opacity="0.5" />
      <polygon points={shapeOf(samples.rms)} />
    </svg>
  );
});

const sliderOf = (label: string, seconds: number, length: number) => ({
  role: "slider",
  tabIndex: 0,
  "aria-label": label,
  "aria-valuemin": 0,
  "aria-valuemax": Math.round(10 * length) / 10,
  "aria-valuenow": Math.round(10 * seconds) / 10,
  "aria-valuetext": clockText(seconds),
});

/** Click or drag to seek. With Shift, a drag marks a loop region, whose ends can then be dragged. */
export function Waveform() {
  const box = useRef<HTMLDivElement>(null);
  const length = useSession((state) => state.recording?.seconds);
  const samples = useSession((state) => state.waveform);
  const region = useSession((state) => state.loopRegion);
  const looping = useSession((state) => state.looping);
  const seconds = useLive((live) => live.seconds);
  if (length === undefined) return <div className="waveform" />;

  const percent = (time: number): string => `${(100 * time) / length}%`;
  const secondsAt = ({ clientX }: { clientX: number }): number => {
    const { left = 0, width = 1 } = box.current?.getBoundingClientRect() ?? {};
    return length * clamp((clientX - left) / width, 0, 1);
  };
  const onPointerDown = (down: PointerEvent<HTMLElement>): void => {
    const anchor = secondsAt(down);
    if (!down.shiftKey && down.button === 0) seekTo(anchor);
    startDrag(down, (move) => {
      const marked = { start: Math.min(anchor, secondsAt(move)), end: Math.max(anchor, secondsAt(move)) };
      if (!down.shiftKey) seekTo(secondsAt(move));
      else if (marked.end - marked.start >= SHORTEST_LOOP_SECONDS)
        void act({ type: "setLoopRegion", region: marked }, { loopRegion: marked });
    });
  };
  const onKeyDown = ({ key }: KeyboardEvent): unknown =>
    (key === "Home" || key === "End") && seekTo(key === "Home" ? 0 : length);
  const moveEdge = (edge: "start" | "end", to: number): void => {
    if (!region) return;
    setLoopEdge(
      edge,
      edge === "start"
        ? Math.min(to, region.end - SHORTEST_LOOP_SECONDS)
        : Math.max(to, region.start + SHORTEST_LOOP_SECONDS),
    );
  };

  return (
    <div ref={box} className="waveform">
      <div
        {...sliderOf("Position", seconds, length)}
        className="seek"
        title="Click to seek. Shift-drag to mark a loop."
        {...{ onPointerDown, onKeyDown }}
      >
        {samples && <Outline samples={samples} />}
        <div className="played" style={{ clipPath: `inset(0 ${percent(length - seconds)} 0 0)` }}>
          {samples && <Outline samples={samples} />}
        </div>
        <div className="playhead" style={{ left: percent(seconds) }} />
      </div>
      {region && (
        <div
          className={`region ${looping ? "" : "idle"}`}
          style={{ left: percent(region.start), width: percent(region.end - region.start) }}
        >
          {(["start", "end"] as const).map((edge) => {
            const handlers = {
              onPointerDown: (down: PointerEvent<HTMLElement>) =>
                startDrag(down, (move) => moveEdge(edge, secondsAt(move))),
              onKeyDown(event: KeyboardEvent) {
                const [right, up] = arrowOf(event.key) ?? [0, 0];
                if (right + up === 0) return;
                event.preventDefault();
                moveEdge(edge, region[edge] + (right + up) * (event.shiftKey ? 1 : 0.1));
              },
            };
            return (
              <div
                key={edge}
                {...sliderOf(`Loop ${edge}`, region[edge], length)}
                className={`edge ${edge}`}
                {...handlers}
              />
            );
          })}
        </div>
      )}
    </div>
  );
}
