// What stands around the views: the top bar with its commands and progress, and the present problem.
import { Source } from "@report/data/source";
import { button, type Child, element, fill, sentence, switcher } from "@report/parts/dom";
import { units } from "@report/parts/units";
import type { Command, Problem } from "../host/messages";
import type { App, Tab } from "./app";
import { type Need, needsOf } from "./job/needs";
import { filesOf } from "./job/project";
import { stemOf, textOf } from "./job/roles";
import type { Form } from "./setup/form";

const TABS: [Tab, string][] = [
  ["setup", "Set-up"],
  ["results", "Results"],
];
const COMMANDS: [Command, string, string][] = [
  ["check", "Check", "Simulate the program as it is"],
  ["optimize", "Optimize", "Give it new feeds, and check the result"],
  ["correct", "Correct", "Move its finishing passes to cancel the error from bending, and check the result"],
];
/** Shown on each side of a line that is refused. */
const LINES_AROUND = 2;

function progressView(app: App): HTMLElement {
  const [words, bar] = [element("span"), element("progress", { max: 1, "aria-label": "Progress" })];
  const node = element(
    "div",
    { id: "progress", class: "controls", role: "status" },
    words,
    bar,
    button({}, () => app.cancel(), "Cancel"),
  );
  const update = () => {
    node.hidden = !app.task;
    fill(words, app.task && `${app.task.doing}…`);
    if (app.task?.done === undefined) bar.removeAttribute("value");
    else bar.value = app.task.done;
  };
  app.watch(update);
  app.watchProgress(update);
  return node;
}

export function headerView(form: Form): HTMLElement {
  const { app } = form;
  const tabs = TABS.map(([tab, label]) =>
    form.live(
      button({}, () => app.show(tab), label),
      (node) => {
        node.setAttribute("aria-pressed", String(app.tab === tab));
        node.disabled = tab === "results" && !app.result;
      },
    ),
  );
  const commands = COMMANDS.map(([command, label, title]) =>
    button({ class: "primary", title }, () => app.run(command), label),
  );
  const startOver = () => confirm("Close this job, and remove its files from this browser?") && app.close();
  const controls = element(
    "div",
    "controls",
    element("nav", { class: "group", "aria-label": "Views" }, ...tabs),
    element("div", "commands", ...commands),
    form.part(
      "",
      () => units.inch,
      () => [switcher("Units", ["mm", "inch"], Number(units.inch), (index) => units.setInch(index === 1))],
    ),
    button({}, startOver, "Close"),
  );
  const title = form.live(element("h1"), (node) =>
    fill(node, app.project && (app.setup?.contents.title || stemOf(app.project.name))),
  );
  return element(
    "header",
    {},
    element("span", "brand", "feedwright"),
    title,
    progressView(app),
    form.live(controls, () => (controls.hidden = !app.project)),
  );
}

/** The line that a problem names, among its neighbours. */
function excerpt(app: App, { file, line }: Problem): Child {
  const bytes = app.project && filesOf(app.project).get(file.replace(/^\.\//, ""));
  if (!bytes || line === 0) return false;
  const source = new Source(new TextEncoder().encode(textOf(bytes)));
  const numbers = Array.from({ length: 2 * LINES_AROUND + 1 }, (_, i) => line - LINES_AROUND + i);
  const rows = numbers
    .filter((number) => number >= 1 && number <= source.lineCount)
    .map((number) =>
      element(number === line ? "mark" : "span", {}, `${String(number).padStart(6)}  ${source.line(number)}`),
    );
  return element("pre", {}, ...rows);
}

function goTo(control: HTMLElement | null | undefined): void {
  control?.scrollIntoView({ block: "center" });
  control?.focus({ preventScroll: true });
}

function needLink(app: App, { words, key }: Need): HTMLElement {
  const go = () => {
    app.show("setup");
    goTo(
      [...document.querySelectorAll<HTMLElement>("#setup [data-key]")].find((one) => one.dataset.key === key),
    );
  };
  return element("li", {}, button("link", go, words));
}

/** What is wrong, and what is still to do. `update` takes the place where the problem also stands beside its field. */
export function problemView(app: App): { node: HTMLElement; update: (field?: HTMLElement) => void } {
  const wrong = element("div", { id: "problem", role: "alert" });
  const lacking = element("div", { id: "needs", class: "notice", role: "status" });
  const node = element("div", { class: "stack", hidden: true }, wrong, lacking);
  let [shown, refusals] = ["", 0];
  const update = (field?: HTMLElement) => {
    const needs = app.project ? needsOf(app.project.job, app.setup?.contents, app.problem) : [];
    const problem = app.problem?.lack && needs.length > 0 ? undefined : app.problem;
    [wrong.hidden, lacking.hidden] = [!problem, needs.length === 0];
    node.hidden = wrong.hidden && lacking.hidden;
    if (app.refusals > refusals && !node.hidden) {
      scrollTo({ top: 0 });
      node.animate({ opacity: [0.2, 1] }, 500);
    }
    refusals = app.refusals;
    const now = JSON.stringify([problem, field?.id, needs]);
    if (now === shown) return;
    shown = now;
    const go = () => goTo(field?.parentElement?.querySelector("input, select"));
    if (problem) {
      const words = element("p", {}, ...sentence(problem.text), " ", field && button("link", go, "Go to it"));
      fill(wrong, words, !field && excerpt(app, problem));
    }
    const list = element("ol", {}, ...needs.map((need) => needLink(app, need)));
    fill(lacking, element("b", {}, "Before it can run:"), list);
  };
  return { node, update };
}
