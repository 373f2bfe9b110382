// The page for cut, lobes and calibrate: figures, charts and tables, each with the unit that its name ends in.
import type { Figure, Named, StudyChart, StudyContents } from "./data/contents";
import type { Arrays } from "./data/unpack";
import { ChartFrame } from "./parts/chart";
import { SERIES } from "./parts/colours";
import { card, element, fill, row, table } from "./parts/dom";
import { type Mood, notesCard, showPage, tile, uncheckedCard, verdict } from "./parts/frame";
import { counted, QUANTITIES, type Quantity, unconverted, units } from "./parts/units";
import { type Curve, drawXy } from "./parts/xy";

/** A longer table is left to its CSV file. */
const MOST_ROWS = 200;

/** The first that fits counts, so an ending comes before any that it ends in. */
const ENDINGS: [string, Quantity][] = [
  ["_um_n_m2", unconverted("µm/(N·m²)")],
  ["_mm_min", QUANTITIES.feed],
  ["_m_min", QUANTITIES.speed],
  ["_n_mm2", QUANTITIES.pressure],
  ["_n_mm", QUANTITIES.stiffness],
  ["_um_n", QUANTITIES.compliance],
  ["_mm3", { metric: "mm³", inch: "in³", ratio: QUANTITIES.length.ratio ** 3 }],
  ["_mm", QUANTITIES.length],
  ["_um", QUANTITIES.fine],
  ["_nm", QUANTITIES.torque],
  ["_n", QUANTITIES.force],
  ["_kw", QUANTITIES.power],
  ["_mpa", QUANTITIES.stress],
  ["_kg", unconverted("kg")],
  ["_hz", unconverted("Hz")],
  ["_deg", unconverted("°")],
  ["_ms", unconverted("ms")],
  ["_s", unconverted("s")],
  ["_percent", unconverted("%")],
  ["_rpm", QUANTITIES.rpm],
  ["_probability", QUANTITIES.probability],
];

interface Column {
  name: string;
  label: string;
  quantity: Quantity;
  values: Float32Array;
}

function quantityOf({ name }: Named): Quantity {
  return ENDINGS.find(([ending]) => `_${name}`.endsWith(ending))?.[1] ?? QUANTITIES.plain;
}

function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function isInterval({ name }: Figure): boolean {
  return name.includes("_interval");
}

function figureText(figure: Figure): string {
  const { value } = figure;
  const quantity = quantityOf(figure);
  if (typeof value === "string") return value.replaceAll("_", " ");
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (!Array.isArray(value)) return units.text(quantity, value);
  const joint = isInterval(figure) ? " to " : " · ";
  return `${value.map((one) => units.bare(quantity, one)).join(joint)} ${units.symbol(quantity)}`;
}

/** A confidence interval shares the tile of its value. */
function tilesOf(all: Figure[]): HTMLElement[] {
  const figures = all.filter(({ label, value }) => label !== "" && value !== null);
  const intervals = new Map(
    figures.filter(isInterval).map((one) => [one.name.replace("_interval", ""), one]),
  );
  return figures
    .filter((figure) => !isInterval(figure))
    .map((figure) => {
      const interval = intervals.get(figure.name);
      return tile(
        capitalised(units.prose(figure.label.replaceAll("_", " "))),
        figureText(figure),
        interval && `95%: ${figureText(interval)}`,
      );
    });
}

function moodOf({ passes, notes }: StudyContents): Mood {
  if (!passes) return "bad";
  return notes.some(({ kind }) => kind === "warning") ? "caution" : "neutral";
}

/** Of several sets of points, the first is the data that the others are fitted to. */
function pointStyle({ points }: StudyChart, name: string): Curve["points"] {
  if (!points.includes(name)) return undefined;
  return points.length > 1 && name === points[0] ? "ring" : "dot";
}

function drawChart(frame: ChartFrame, chart: StudyChart, columns: Column[]): void {
  const x = columns.find(({ name }) => name === chart.x);
  const ys = [...chart.lines, ...chart.points].flatMap((name) =>
    columns.filter((column) => column.name === name && column.values.some(Number.isFinite)),
  );
  if (!x || ys.length === 0) return frame.show(chart.title, "There is nothing to draw.");
  drawXy(frame, {
    title: chart.title,
    x: { ...x, counts: x.quantity === QUANTITIES.plain && x.values.every(Number.isInteger) },
    y: { label: ys.length === 1 ? ys[0].label : "", quantity: ys[0].quantity },
    curves: ys.map(({ name, label, values }, i) => ({
      label,
      colour: SERIES[i % SERIES.length],
      x: x.values,
      y: values,
      points: pointStyle(chart, name),
    })),
    marks: chart.marks.flatMap(({ label, x, y }) =>
      x === null || y === null ? [] : [{ label: units.prose(label), x, y }],
    ),
    logY: chart.logY,
  });
}

/** Columns of one label, which suits their charts, are told apart by the first word of their names. */
function headingOf(column: Column, columns: Column[]): string {
  const { name, label } = column;
  const isShared = columns.some((other) => other !== column && other.label === label);
  return isShared ? `${label} (${name.split("_")[0]})` : label;
}

function tableCard(name: string, columns: Column[]): HTMLElement | false {
  const count = columns.at(0)?.values.length ?? 0;
  if (count === 0 || count > MOST_ROWS) return false;
  const rows = Array.from({ length: count }, (_, i) =>
    row(columns.map(({ quantity, values }) => units.bare(quantity, values[i], 4))),
  );
  return element(
    "details",
    "card screen-only",
    element("summary", {}, `${name}.csv`, element("small", {}, ` ${counted(count, "row")}`)),
    table(
      `${name}.csv`,
      columns.map((column) => units.titled(headingOf(column, columns), column.quantity)),
      rows,
    ),
  );
}

export function showStudy(study: StudyContents, arrays: Arrays): void {
  const tables = new Map(
    study.tables.map(({ name, columns }, t) => [
      name,
      columns.map((column, c) => ({
        name: column.name,
        label: capitalised(column.label || column.name),
        quantity: quantityOf(column),
        values: arrays.floats(`${t}.${c}`),
      })),
    ]),
  );
  const frames = study.charts.map(() => new ChartFrame());
  const [top, bottom] = [element("div", { id: "summary" }), element("div", "stack")];
  showPage(
    study,
    false,
    top,
    element("div", { id: "charts" }, ...frames.map(({ node }) => element("div", "card", node))),
    bottom,
  );
  const draw = () => {
    const tiles = tilesOf(study.figures);
    fill(top, verdict(moodOf(study), units.prose(study.verdict)), element("dl", "tiles small", ...tiles));
    study.charts.forEach((chart, i) => drawChart(frames[i], chart, tables.get(chart.table) ?? []));
    fill(
      bottom,
      uncheckedCard(study.notes),
      notesCard(study.notes),
      study.yaml !== "" && card("yaml", `For a job: ${study.yamlName}`, element("pre", {}, study.yaml)),
      ...[...tables].map(([name, columns]) => tableCard(name, columns)),
    );
  };
  units.onChange(draw);
  draw();
}
