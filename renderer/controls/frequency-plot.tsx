import { type ReactNode, useId } from "react";
import { PLOT_FREQUENCIES } from "../../dsp/spectral/response-curve.ts";
import { signed } from "../format.ts";
import { useSize } from "./use-size.ts";

export interface Series {
  readonly name: string;
  /** Class names that give its colour and dashes. */
  readonly look: string;
  /** dB at `PLOT_FREQUENCIES`. */
  readonly values: readonly number[];
}

/** Between values and pixels. */
export interface Scales {
  x(frequency: number): number;
  y(decibels: number): number;
  /** The values under a pointer. */
  at(event: { clientX: number; clientY: number }): { frequency: number; decibels: number };
}

interface PlotProps {
  readonly label: string;
  readonly range: readonly [lowDb: number, highDb: number];
  readonly series: readonly Series[];
  readonly children?: (scales: Scales) => ReactNode;
  onDoubleClick?(place: ReturnType<Scales["at"]>): void;
}

const MARGIN = { left: 42, right: 16, top: 22, bottom: 24 };
const LOWEST = PLOT_FREQUENCIES[0];
const SPAN = Math.log(PLOT_FREQUENCIES[PLOT_FREQUENCIES.length - 1] / LOWEST);
const TICKS = [20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000];

export function FrequencyPlot({ label, range: [low, high], series, children, onDoubleClick }: PlotProps) {
  const [box, size] = useSize<HTMLDivElement>();
  const clip = useId();
  const width = Math.max(1, size.width - MARGIN.left - MARGIN.right);
  const height = Math.max(1, size.height - MARGIN.top - MARGIN.bottom);
  const scales: Scales = {
    x: (frequency) => MARGIN.left + (width * Math.log(frequency / LOWEST)) / SPAN,
    y: (decibels) => MARGIN.top + (height * (high - decibels)) / (high - low),
    at({ clientX, clientY }) {
      const { left = 0, top = 0 } = box.current?.getBoundingClientRect() ?? {};
      const frequency = LOWEST * Math.exp((SPAN * (clientX - left - MARGIN.left)) / width);
      return { frequency, decibels: high - ((high - low) * (clientY - top - MARGIN.top)) / height };
    },
  };
  const { x, y } = scales;
  const step = (height * 6) / (high - low) > 26 ? 6 : 12;
  const levels = Array.from(
    { length: Math.floor(high / step) - Math.ceil(low / step) + 1 },
    (_, i) => step * (Math.ceil(low / step) + i),
  );
  const pointsOf = (values: readonly number[]): string =>
    values.map((value, i) => `${x(PLOT_FREQUENCIES[i]).toFixed(1)},${y(Math.max(-200, value)).toFixed(1)}`).join(" ");

  return (
    <figure className="plot">
      <div ref={box} className="plot-area">
        <svg role="img" aria-label={label} onDoubleClick={(event) => onDoubleClick?.(scales.at(event))}>
          <clipPath id={clip}>
            <rect x={MARGIN.left} y={MARGIN.top} width={width} height={height} />
          </clipPath>
          {TICKS.map((frequency) => (
            <g key={frequency}>
              <line className="grid" x1={x(frequency)} x2={x(frequency)} y1={y(high)} y2={y(low)} />
              <text x={x(frequency)} y={y(low) + 17} textAnchor="middle">
                {frequency < 1000 ? frequency : `${frequency / 1000}k`}
                {frequency === LOWEST && " Hz"}
              </text>
            </g>
          ))}
          {levels.map((level) => (
            <g key={level}>
              <line
                className={level === 0 ? "grid strong" : "grid"}
                x1={MARGIN.left}
                x2={MARGIN.left + width}
                y1={y(level)}
                y2={y(level)}
              />
              <text x={MARGIN.left - 8} y={y(level) + 4} textAnchor="end">
                {signed(level)}
              </text>
            </g>
          ))}
          <text x={MARGIN.left - 8} y={10} textAnchor="end">
            dB
          </text>
          {series.map(({ name, look, values }) => (
            <polyline key={name} className={`curve ${look}`} points={pointsOf(values)} clipPath={`url(#${clip})`} />
          ))}
        </svg>
        {size.width > 0 && children?.(scales)}
      </div>
      <figcaption className="legend">
        {series.map(({ name, look }) => (
          <span key={name}>
            <svg width="22" height="8" aria-hidden="true">
              <line className={`curve ${look}`} x1="1" x2="21" y1="4" y2="4" />
            </svg>
            {name}
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
