import { scaleLinear } from "d3-scale";
import { cross, dot, normalised, scaled, toVector, type Vector3 } from "../../ambisonics/direction.ts";
import { clamp, toRadians } from "../../core/numbers.ts";
import { type Curve, type Plot, type Report, upTo } from "../report.ts";
import {
  axes,
  COLOURS,
  FRAME,
  gridLine,
  label,
  legend,
  round,
  SIZE,
  type SvgNode,
  svgNode,
  tickText,
  toMarkup,
} from "./drawing.ts";

type PlotOf<Kind> = Extract<Plot, { kind: Kind }>;

function curves(list: readonly Curve[], place: (x: number, y: number) => readonly [number, number]): SvgNode[] {
  const drawn = list.map(({ points, style }, index) => {
    const steps = points.map(([x, y], i) => {
      if (y === null || !Number.isFinite(y)) return "";
      const at = place(x, y).map(round).join(" ");
      if (style) return `M${at}m-3 0a3 3 0 1 0 6 0a3 3 0 1 0 -6 0`;
      return `${Number.isFinite(points[i - 1]?.[1]) ? "L" : "M"}${at}`;
    });
    const colour = COLOURS[index % COLOURS.length];
    return svgNode("path", {
      d: steps.join(""),
      stroke: colour,
      strokeWidth: 1.6,
      strokeLinejoin: "round",
      fill: style === "dots" ? colour : "none",
    });
  });
  return [...drawn, ...legend(list.map(({ name }) => name))];
}

function lines(plot: PlotOf<"lines">): SvgNode[] {
  const { x, y, shapes } = axes(plot.x, plot.y);
  return [
    ...shapes,
    ...curves(plot.curves, (across, up) => [x(across), y(plot.y.log ? Math.max(up, plot.y.range[0]) : up)]),
  ];
}

/** Seen from above with the front at the top, from −30 dB in the middle to +10 dB. */
function polar(plot: PlotOf<"polar">): SvgNode[] {
  const place = (azimuth: number, decibels: number, beyond = 0): [number, number] => {
    const radius = 2.8 * (clamp(decibels, -30, 10) + 30) + beyond;
    return [SIZE.width / 2 - radius * Math.sin(toRadians(azimuth)), 156 - radius * Math.cos(toRadians(azimuth))];
  };
  const rings = [-20, -10, 0, 10].flatMap((level) => [
    gridLine(
      `M${upTo(72)
        .map((step) =>
          place(5 * step, level)
            .map(round)
            .join(" "),
        )
        .join("L")}`,
    ),
    label(...place(-105, level - 1), level === 10 ? "+10 dB" : tickText(level), "middle", { fontSize: 9 }),
  ]);
  const spokes = upTo(11).flatMap((step) => {
    const [x, y] = place(30 * step, 10, step % 6 === 3 ? 30 : 12);
    const name = { 0: "0° front", 3: "90° left", 9: "270° right" }[step] ?? `${30 * step}°`;
    return [
      gridLine(
        `M${place(0, -30).join(" ")}L${place(30 * step, 10)
          .map(round)
          .join(" ")}`,
      ),
      label(x, y + 4, name),
    ];
  });
  return [...rings, ...spokes, ...curves(plot.curves, place)];
}

const LEVELS = 32;

function picture({ x, y, scale, values }: PlotOf<"picture">): SvgNode[] {
  const frame = { left: 96, right: 350, top: FRAME.top, bottom: 282 };
  const [low, high] = scale.range;
  const colour = scaleLinear<string>()
    .domain([0, LEVELS / 2, LEVELS])
    .range(low === -high ? ["#1f5fa8", "#f4f2ec", "#c2480c"] : ["#141b38", "#1b9e9a", "#ffe9a0"]);
  const [width, height] = [(frame.right - frame.left) / values[0].length, (frame.bottom - frame.top) / values.length];
  // One path for each colour keeps a large picture small.
  const paths = upTo(LEVELS).map(() => "");
  values.forEach((row, down) => {
    row.forEach((value, across) => {
      if (value === null) return;
      const level = Math.round(LEVELS * clamp((value - low) / (high - low), 0, 1));
      paths[level] +=
        `M${round(frame.left + across * width)} ${round(frame.top + down * height)}h${round(width + 0.4)}v${round(height + 0.4)}h-${round(width + 0.4)}z`;
    });
  });
  const step = (frame.bottom - frame.top) / (LEVELS + 1);
  return [
    ...paths.map((d, level) =>
      svgNode("path", {
        d: `${d}M366 ${round(frame.bottom - (level + 1) * step)}h12v${round(step + 0.4)}h-12z`,
        fill: colour(level),
        shapeRendering: "crispEdges",
      }),
    ),
    ...[0, 0.5, 1].map((fraction) =>
      label(
        383,
        frame.bottom + 4 - fraction * (frame.bottom - frame.top),
        tickText(low + fraction * (high - low)),
        "start",
      ),
    ),
    label(0, 0, scale.label, "middle", { transform: "translate(424 155) rotate(-90)" }),
    ...axes(x, y, frame).shapes,
  ];
}

/** A surface whose distance from the middle is the gain, seen from the front left and above. */
function balloon({ gains }: PlotOf<"balloon">): SvgNode[] {
  const eye = toVector({ azimuth: 55, elevation: 22 });
  const right = normalised(cross([0, 0, 1], eye));
  const up = cross(eye, right);
  const largest = Math.max(1e-9, ...gains.flat().map(Math.abs));
  const place = (point: Vector3): [number, number] => [
    round(SIZE.width / 2 + 105 * dot(point, right)),
    round(165 - 105 * dot(point, up)),
  ];
  const corner = (row: number, column: number): Vector3 =>
    scaled(
      toVector({ azimuth: (360 * column) / (gains[0].length - 1), elevation: 90 - (180 * row) / (gains.length - 1) }),
      Math.abs(gains[row][column]) / largest,
    );
  const faces = gains.slice(1).flatMap((values, row) =>
    values.slice(1).map((gain, column) => ({
      gain,
      corners: [corner(row, column), corner(row, column + 1), corner(row + 1, column + 1), corner(row + 1, column)],
    })),
  );
  const depth = ({ corners }: (typeof faces)[number]): number => dot(corners[0], eye) + dot(corners[2], eye);
  const directions = { Front: [1.25, 0, 0], Left: [0, 1.25, 0], Up: [0, 0, 1.2] } as const;
  return [
    ...faces
      .sort((a, b) => depth(a) - depth(b))
      .map(({ gain, corners }) =>
        svgNode("path", {
          d: `M${corners.map((point) => place(point).join(" ")).join("L")}z`,
          fill: COLOURS[Number(gain < 0)],
          stroke: "#000",
          strokeOpacity: 0.3,
          strokeWidth: 0.5,
        }),
      ),
    ...Object.entries(directions).flatMap(([name, end]) => [
      svgNode("path", {
        d: `M${place([0, 0, 0]).join(" ")}L${place(end).join(" ")}`,
        stroke: "currentColor",
        strokeDasharray: "2 3",
      }),
      label(...place(scaled(end, name === "Up" ? 1.05 : 1.2)), name),
    ]),
    ...legend(["In phase", "Out of phase"]),
    label(FRAME.left, 321, `Distance from the middle is linear gain; the largest is ${largest.toFixed(2)}`, "start"),
  ];
}

export function drawPlot(plot: Plot): SvgNode {
  const body =
    plot.kind === "lines"
      ? lines(plot)
      : plot.kind === "polar"
        ? polar(plot)
        : plot.kind === "picture"
          ? picture(plot)
          : balloon(plot);
  return svgNode(
    "g",
    { fontSize: 11 },
    label(SIZE.width / 2, 15, plot.title, "middle", { fontSize: 13, fontWeight: 600 }),
    ...body,
  );
}

/** All of a report's plots on one white sheet. */
export function reportSvg({ title, plots }: Report): string {
  const columns = Math.min(2, plots.length);
  const [width, height] = [columns * SIZE.width, 36 + Math.ceil(plots.length / columns) * SIZE.height];
  const placed = plots.map((plot, index) =>
    svgNode(
      "g",
      { transform: `translate(${(index % columns) * SIZE.width} ${36 + Math.floor(index / columns) * SIZE.height})` },
      drawPlot(plot),
    ),
  );
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    color: "#1d2126",
    fontFamily: "sans-serif",
  };
  return `${toMarkup(svgNode("svg", attributes, svgNode("rect", { width, height, fill: "#fff" }), label(12, 22, title, "start", { fontSize: 14 }), ...placed))}\n`;
}
