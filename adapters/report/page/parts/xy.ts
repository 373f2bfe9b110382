// Lines and points against one variable: a move's forces and wall, and every chart of a study.
import uPlot from "uplot";
import { axis, type ChartFrame, FONT } from "./chart";
import { INK, OVER } from "./colours";
import { fill } from "./dom";
import { number, type Quantity, units } from "./units";

export interface Dimension {
  label: string;
  quantity: Quantity;
  /** It counts something, so no tick stands between two whole numbers. */
  counts?: boolean;
}

export interface Curve {
  label: string;
  colour: string;
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** Rings can be seen under dots. */
  points?: "dot" | "ring";
  width?: number;
}

export interface Xy {
  title: string;
  x: Dimension;
  y: Dimension;
  curves: Curve[];
  marks?: { label: string; x: number; y: number }[];
  /** Dashed lines at these values of y. */
  limits?: number[];
  logY?: boolean;
  /** x runs upward, as a height does. */
  upright?: boolean;
}

const WHOLE_STEPS = [0, 1, 2, 3, 4, 5, 6].flatMap((power) => [1, 2, 5].map((step) => step * 10 ** power));

/** uPlot wants one rising x for all curves. Null is a gap in a curve; undefined is another curve's sample. */
function aligned({ curves, x, y, logY }: Xy): uPlot.AlignedData {
  const shown = (value: number) =>
    Number.isNaN(value) || (logY && value <= 0) ? null : units.convert(y.quantity, value);
  const samples = curves.flatMap((curve, index) =>
    Array.from(curve.x, (at, i) => ({ at, index, value: shown(curve.y[i] ?? NaN) })),
  );
  const xs: number[] = [];
  const columns = curves.map((): (number | null | undefined)[] => []);
  for (const { at, index, value } of samples
    .filter(({ at }) => !Number.isNaN(at))
    .sort((a, b) => a.at - b.at)) {
    if (xs.at(-1) !== at || columns[index].length === xs.length) xs.push(at);
    columns[index][xs.length - 1] = value;
  }
  for (const column of columns) column.length = xs.length;
  return [xs.map((at) => units.convert(x.quantity, at)), ...columns];
}

function series(curve: Curve): uPlot.Series {
  const dots = curve.points !== undefined || curve.x.length === 1;
  const size = curve.x.length > 50 ? 4 : 7;
  const look =
    curve.points === "ring" ? { size: 1.8 * size, width: 1.5, fill: "white" } : { size, fill: curve.colour };
  return {
    stroke: curve.colour,
    width: curve.width ?? 1.6,
    ...(dots && { paths: () => null }),
    points: { show: dots, ...look },
  };
}

/** The canvas pixel of a point in the shown units. */
function pixel(plot: uPlot, xy: Xy, x: number, y: number): [number, number] {
  const along = plot.valToPos(x, "x", true);
  const across = plot.valToPos(y, "y", true);
  return xy.upright ? [across, along] : [along, across];
}

function drawLimits(plot: uPlot, xy: Xy, limits: number[]): void {
  const { ctx, scales } = plot;
  ctx.strokeStyle = OVER;
  ctx.lineWidth = 1.5 * uPlot.pxRatio;
  ctx.setLineDash([6 * uPlot.pxRatio, 4 * uPlot.pxRatio]);
  ctx.beginPath();
  for (const limit of limits) {
    ctx.moveTo(...pixel(plot, xy, scales.x.min ?? 0, limit));
    ctx.lineTo(...pixel(plot, xy, scales.x.max ?? 0, limit));
  }
  ctx.stroke();
  ctx.setLineDash([]);
}

/** Its left, top, right and bottom, in the canvas's pixels. */
type Area = [number, number, number, number];

function overlap(a: Area, b: Area): boolean {
  return a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
}

/** Each label takes the first corner of its dot that is on the chart and still free. */
function drawMarks({ ctx, bbox }: uPlot, marks: { at: [number, number]; label: string }[]): void {
  const scale = uPlot.pxRatio;
  const [dot, gap, height, right] = [5 * scale, 8 * scale, 14 * scale, bbox.left + bbox.width];
  const shown = marks.filter(({ at: [x] }) => x >= bbox.left - 1 && x <= right + 1);
  const taken = shown.map(({ at: [x, y] }): Area => [x - dot, y - dot, x + dot, y + dot]);
  Object.assign(ctx, { strokeStyle: "white", lineWidth: 4 * scale, lineJoin: "round", fillStyle: INK });
  Object.assign(ctx, { textAlign: "left", textBaseline: "middle" });
  ctx.font = `600 ${FONT.replace("12px", `${12 * scale}px`)}`;
  for (const { at, label } of shown) {
    const [[x, y], { width }] = [at, ctx.measureText(label)];
    const corners = [Math.max(y - 17 * scale, 0), y + 3 * scale].flatMap((top) =>
      [x + gap, x - gap - width].map((left): Area => [left, top, left + width, top + height]),
    );
    const within = corners.filter((area) => area[0] >= bbox.left && area[2] <= right);
    const place =
      within.find((area) => !taken.some((other) => overlap(area, other))) ?? within.at(0) ?? corners[0];
    taken.push(place);
    ctx.beginPath();
    ctx.arc(x, y, dot, 0, 2 * Math.PI);
    ctx.stroke();
    ctx.fill();
    ctx.strokeText(label, place[0], place[1] + height / 2);
    ctx.fillText(label, place[0], place[1] + height / 2);
  }
}

function readout(plot: uPlot, xy: Xy): string {
  const index = plot.cursor.idx;
  if (typeof index !== "number") return "";
  const values = plot.data
    .slice(1)
    .flatMap((column) => (typeof column[index] === "number" ? [column[index]] : []));
  const at = `${number(plot.data[0][index], 4)} ${units.symbol(xy.x.quantity)}`;
  return `${at}: ${values.map((value) => number(value)).join(" · ")} ${units.symbol(xy.y.quantity)}`;
}

/** The range that holds the data and `others`; a linear one holds zero too. */
function yRange(xy: Xy, others: number[]): uPlot.Range.Function {
  return (_, min: number | null, max: number | null) => {
    const values = [min ?? 1, max ?? 1, ...others];
    if (xy.logY) return uPlot.rangeLog(Math.min(...values), Math.max(...values), 10, true);
    return uPlot.rangeNum(Math.min(0, ...values), Math.max(0, ...values), 0.08, true);
  };
}

function xRange(data: uPlot.AlignedData, xy: Xy, others: number[]): [number, number] {
  const low = Math.min(data[0][0] ?? 0, ...others);
  const high = Math.max(data[0][data[0].length - 1] ?? 0, ...others);
  const room =
    high === low ? Math.abs(high) / 10 || 1 : xy.curves.some(({ points }) => points) ? (high - low) / 25 : 0;
  return [low - room, high + room];
}

export function drawXy(frame: ChartFrame, xy: Xy): void {
  const data = aligned(xy);
  const limits = (xy.limits ?? [])
    .filter(Number.isFinite)
    .map((limit) => units.convert(xy.y.quantity, limit));
  const marks = (xy.marks ?? []).map(({ label, x, y }) => ({
    label,
    x: units.convert(xy.x.quantity, x),
    y: units.convert(xy.y.quantity, y),
  }));
  const whole = xRange(
    data,
    xy,
    marks.map(({ x }) => x),
  );
  const isZoomed = (min: number, max: number) =>
    max > min && (min > data[0][0] || max < data[0][data[0].length - 1]);
  const bottom = { side: 2, size: 22, space: 60 };
  const left = { side: 3, size: 50, space: 28 };
  const keys = xy.curves.map(({ label, colour, points }) => ({ label, colour, style: points }));
  const limitKey = { label: "Limit", colour: OVER, style: "dashed" } as const;
  frame.zoom = xy.upright
    ? undefined
    : (from, to) => frame.plot?.setScale("x", { min: Math.max(from, whole[0]), max: Math.min(to, whole[1]) });
  frame.draw(
    xy.title,
    [...(keys.length > 1 ? keys : []), ...(limits.length > 0 ? [limitKey] : [])],
    {
      padding: [10, 24, 0, 0],
      scales: {
        x: {
          time: false,
          ori: xy.upright ? 1 : 0,
          range: (_, min, max) => (isZoomed(min, max) ? [min, max] : whole),
        },
        y: {
          ori: xy.upright ? 0 : 1,
          distr: xy.logY ? 3 : 1,
          range: yRange(xy, [...limits, ...marks.map(({ y }) => y)]),
        },
      },
      axes: [
        axis({
          label: units.titled(xy.x.label, xy.x.quantity),
          ...(xy.upright ? left : bottom),
          ...(xy.x.counts && { incrs: WHOLE_STEPS }),
        }),
        axis({ label: units.titled(xy.y.label, xy.y.quantity), ...(xy.upright ? bottom : left) }),
      ],
      series: [{}, ...xy.curves.map(series)],
      cursor: { y: false, drag: { dist: 4 } },
      hooks: {
        setCursor: [(plot) => fill(frame.readout, readout(plot, xy))],
        draw: [
          (plot) => {
            plot.ctx.save();
            drawLimits(plot, xy, limits);
            drawMarks(
              plot,
              marks.map(({ label, x, y }) => ({ at: pixel(plot, xy, x, y), label })),
            );
            plot.ctx.restore();
            frame.node.dataset.span = `${plot.scales.x.min} ${plot.scales.x.max}`;
          },
        ],
      },
    },
    data,
  );
}
