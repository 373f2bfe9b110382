// What every report has: the top bar, the verdict, headline figures and the assumptions.
import type { Note, Remark } from "../data/contents";
import { baseName } from "../data/source";
import { button, type Child, element, fill, sentence, switcher } from "./dom";
import { NO_BREAK, number, units } from "./units";

export type Mood = "good" | "caution" | "bad" | "neutral";
const SIGNS: Record<Mood, string> = { good: "✓", caution: "!", bad: "✕", neutral: "i" };

export function footer(version: string): HTMLElement {
  const caution = "These figures are predictions. Prove a new program on the machine with your usual care.";
  return element("footer", {}, `feedwright ${version}. ${caution}`);
}

export function showPage(
  about: { title: string; version: string },
  control: Child,
  ...content: Child[]
): void {
  const controls = element(
    "div",
    "controls",
    control,
    switcher("Units", ["mm", "inch"], Number(units.inch), (index) => units.setInch(index === 1)),
    button({}, () => window.print(), "Print"),
  );
  document.body.prepend(
    element("header", {}, element("span", "brand", "feedwright"), element("h1", {}, about.title), controls),
    element("main", {}, ...content),
    footer(about.version),
  );
}

export function verdict(mood: Mood, text: string): HTMLElement {
  const sign = element("span", { class: "sign", "aria-hidden": "true" }, SIGNS[mood]);
  const words = sentence(text.replaceAll("± ", `±${NO_BREAK}`));
  return element("div", { id: "verdict", class: mood }, sign, element("p", {}, ...words));
}

export function tile(label: string, value: string, detail?: string): HTMLElement {
  const more = detail !== undefined && element("dd", "detail", detail);
  return element("div", "tile", element("dt", {}, label), element("dd", "value", value), more);
}

/** "bracket.nc:12", or "line 12" of the only program. */
export function place(remark: Remark, programs: string[] = []): string {
  // A post gives long names, whose ends tell them apart.
  const name = baseName(remark.file).replace(/^(.{8}).{3,}(.{12})$/u, "$1…$2");
  if (remark.line === 0) return name;
  if (programs.length === 1 && programs[0] === remark.file) return `line ${remark.line}`;
  return `${name}:${remark.line}`;
}

/** A list that starts short however many items there are. Paper gets the first few, and the count of the rest. */
export function longList<T>(items: T[], onPaper: number, describe: (item: T) => Child[]): HTMLElement {
  const STEP = 100;
  const list = element("ul");
  const more = button("more screen-only", extend);
  function extend(): void {
    const start = list.childElementCount;
    items.slice(start, start + STEP).forEach((item, i) => {
      list.append(element("li", start + i < onPaper ? {} : "screen-only", ...describe(item)));
    });
    fill(more, `Show more (${number(items.length - list.childElementCount)} left)`);
    more.hidden = list.childElementCount === items.length;
  }
  extend();
  const left = items.length - onPaper;
  const rest = left > 0 && element("p", "print-only", `And ${number(left)} more: see the report on screen.`);
  return element("div", "list", list, more, rest);
}

export function listTitle(title: string, count: number): HTMLElement {
  return element("h2", {}, title, element("span", "count", number(count)));
}

export function remarkText(remark: Remark, ...more: Child[]): HTMLElement {
  return element("span", "text", ...sentence(units.said(remark)), ...more);
}

/** What the verdict does not cover, each with the key of the job that would cover it. */
export function uncheckedCard(notes: Note[]): HTMLElement | false {
  const gaps = notes.filter(({ kind }) => kind === "unchecked");
  const list = longList(gaps, 12, (note) => [
    remarkText(note),
    note.key !== "" && element("code", "place", note.key),
  ]);
  return (
    gaps.length > 0 &&
    element("section", { id: "unchecked", class: "card" }, listTitle("Not checked", gaps.length), list)
  );
}

/** Warnings come first, and routine details last. */
export function notesCard(all: Note[], programs?: string[]): HTMLElement {
  const notes = ["warning", "assumption", "detail"].flatMap((kind) =>
    all.filter((note) => note.kind === kind),
  );
  const list = longList(notes, 12, (note) => [
    note.kind === "warning" && element("span", "badge warning", "warning"),
    remarkText(note),
    note.file !== "" && element("span", "place", place(note, programs)),
  ]);
  const body = notes.length > 0 ? list : element("p", "empty", "Nothing was assumed.");
  return element(
    "section",
    { id: "assumptions", class: "card" },
    listTitle("Assumptions", notes.length),
    body,
  );
}
