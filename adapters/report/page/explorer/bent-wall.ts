// A section through the cutter and the work, with the work at rest and as it bends.
import type { BentWork } from "../data/bent-work";
import type { Tool } from "../data/contents";
import type { ChartFrame } from "../parts/chart";
import { BLUE } from "../parts/colours";
import { svg } from "../parts/dom";
import { number, QUANTITIES, units } from "../parts/units";

const TITLE = "Bent work";
const AT_REST = "#c6ced7";
const CUTTER = "#f3dc9b";
const VIEW = { width: 260, height: 178, drawing: 146 };
/** The largest motion is drawn about this share of the section's size. */
const DRAWN_MOTION = 0.14;

type Point = [number, number];
type Place = (point: Point) => string;

/** The largest of 1, 2, 5, 10 and so on that is no more than `most`. */
function roundBelow(most: number): number {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * ([5, 2].find((factor) => factor * power <= most) ?? 1);
}

function range(values: number[]): Point {
  return [Math.min(...values), Math.max(...values)];
}

/** Both sides of the tool, whose outline at the contact's height passes through the origin. */
function toolOutline({ profile, diameter }: Tool, height: number, top: number): Point[] {
  const above = profile.findIndex(([, , z]) => z > height + 1e-6);
  const [[, r0, z0], [, r1, z1]] = [profile.at(above < 0 ? -1 : above - 1)!, profile.at(above)!];
  const radius = r0 + ((r1 - r0) * (height - z0)) / (z1 - z0 || 1);
  const side = profile.map(([, r, z]): Point => [r, Math.min(z - height, top)]);
  side.push([side.at(-1)?.[0] ?? diameter / 2, top]);
  const other = side.map(([r, z]): Point => [-r, z]).reverse();
  return [...side, ...other].map(([r, z]) => [r - radius, z]);
}

function quads(corners: Point[], place: Place): string {
  return corners.map((corner, i) => `${i % 4 ? "L" : "M"}${place(corner)}${i % 4 === 3 ? "Z" : ""}`).join("");
}

function drawing(tool: Tool, work: BentWork): SVGElement {
  const rest = Array.from(work.out, (out, i): Point => [out, work.up[i]]);
  const extents = [0, 1].map((axis) => range(rest.map((point) => point[axis])));
  const size = Math.max(...extents.map(([low, high]) => high - low));
  const furthest = Math.max(...rest.map((_, i) => Math.hypot(work.movesOut[i], work.movesUp[i])));
  const pushed = work.pushed / 1000;
  const enlarged = Math.max(1, roundBelow((DRAWN_MOTION * size) / Math.abs(furthest * pushed)));
  const bent = rest.map(
    ([out, up], i): Point => [
      out + enlarged * pushed * work.movesOut[i],
      up + enlarged * pushed * work.movesUp[i],
    ],
  );
  const shown: Point[] = [...rest, ...bent, [-0.2 * size, 0.2 * size]];
  const [[left, right], [bottom, top]] = [0, 1].map((axis) => range(shown.map((point) => point[axis])));
  const scale = Math.min((VIEW.width - 4) / (right - left), (VIEW.drawing - 4) / (top - bottom));
  const place: Place = ([out, up]) =>
    [
      VIEW.width / 2 + scale * (out - (left + right) / 2),
      VIEW.drawing / 2 - scale * (up - (bottom + top) / 2),
    ]
      .map((value) => value.toFixed(1))
      .join();
  const outline = toolOutline(tool, work.height, (bottom + top + VIEW.drawing / scale) / 2);
  const way = work.pushed > 0 ? "Pushed away" : "Pulled in";
  const words = `${way} by ${units.text(QUANTITIES.fine, Math.abs(work.pushed))}`;
  const line = (row: number, text: string) =>
    svg("text", { x: VIEW.width / 2, y: VIEW.drawing + 14 * row, "text-anchor": "middle" }, text);
  return svg(
    "svg",
    { class: "engagement", viewBox: `0 0 ${VIEW.width} ${VIEW.height}`, role: "img", "aria-label": words },
    svg("path", { fill: CUTTER, d: `M${outline.map(place).join("L")}Z` }),
    svg("path", { d: quads(rest, place), fill: AT_REST, stroke: AT_REST, "stroke-width": 0.5 }),
    svg("path", {
      class: "bent",
      d: quads(bent, place),
      fill: BLUE,
      stroke: BLUE,
      "stroke-width": 0.5,
      opacity: 0.7,
    }),
    line(1, words),
    line(2, enlarged > 1 ? `Bending drawn ${number(enlarged)} times as large` : "Drawn to scale"),
  );
}

/** `yields` says whether the work yields at all on this move. */
export function drawBentWork(
  frame: ChartFrame,
  tool: Tool,
  work: BentWork | undefined,
  yields: boolean,
): void {
  if (!work)
    return frame.show(TITLE, yields ? "No section was kept for this place." : "The work is rigid here.");
  frame.show(TITLE, drawing(tool, work), [
    { label: "Cutter", colour: CUTTER, style: "area" },
    { label: "At rest", colour: AT_REST, style: "area" },
    { label: "Bent", colour: BLUE, style: "area" },
  ]);
}
