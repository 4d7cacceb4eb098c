import { useRef } from "react";
import { clamp, dbFromGain } from "../../core/numbers.ts";
import { signed } from "../format.ts";
import { useLive } from "../state/session.ts";

const FLOOR_DB = -60;
const FALL_DB_PER_UPDATE = 1;
const LIMITER_RANGE_DB = 12;

function Meter({
  label,
  name,
  decibels,
  limiter = false,
}: {
  label: string;
  name: string;
  decibels: number;
  limiter?: boolean;
}) {
  const fraction = clamp(limiter ? -decibels / LIMITER_RANGE_DB : 1 - decibels / FLOOR_DB, 0, 1);
  const hot = limiter || decibels > -1.5;
  return (
    <div className="meter">
      <span aria-hidden="true">{label}</span>
      <meter
        aria-label={name}
        aria-valuetext={`${signed(decibels)} dB`}
        className={hot ? "hot" : ""}
        value={fraction}
      />
      <span aria-hidden="true">{fraction > 0.004 ? signed(decibels, limiter ? 1 : 0, false) : ""}</span>
    </div>
  );
}

/** Peak levels in dBFS: of the field's loudest channel, and of each ear. Below them, what the limiter takes off. */
export function Meters() {
  const { field, peaks, limiterGain } = useLive();
  const held = useRef([FLOOR_DB, FLOOR_DB, FLOOR_DB]);
  const fall = field ? FALL_DB_PER_UPDATE : -FLOOR_DB;
  held.current = [Math.max(...(field?.peaks ?? [0])), ...peaks].map((peak, i) =>
    Math.max(FLOOR_DB, dbFromGain(peak), held.current[i] - fall),
  );
  const [input, left, right] = held.current;
  return (
    <div className="meters">
      <Meter label="In" name="Input level" decibels={input} />
      <Meter label="Left" name="Left output level" decibels={left} />
      <Meter label="Right" name="Right output level" decibels={right} />
      <Meter label="Limiter" name="Limiter" decibels={dbFromGain(limiterGain)} limiter />
    </div>
  );
}
