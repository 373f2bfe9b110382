// Fields that show and edit keys of the job. They are refreshed in place, so that typing is never disturbed.
import { type Child, element, fill, sentence } from "@report/parts/dom";
import { type Quantity, units } from "@report/parts/units";
import type { Problem } from "../../host/messages";
import type { App } from "../app";
import { isRecord, JobFile, type Path, sameKey, type Value } from "../job/job-file";
import { shownNumber, shownValue, typedValue } from "../job/measures";

export interface Field {
  label: string;
  path: Path;
  quantity?: Quantity;
  /** What stands in where the job has no value, in metric units. */
  usual?: () => number | string | undefined;
  /** Nobody has stated the value that is shown, and the result may rest on it. */
  isGuess?: () => boolean;
  /** In place of setting the key, where more must change with it. */
  write?: (job: JobFile, value: Value) => JobFile;
  /** In place of the key's value. */
  read?: () => Value;
  isText?: boolean;
  /** It changes how the program is read, and so what is guessed from it. */
  rereads?: boolean;
}

interface Slot {
  path: Path;
  node: HTMLElement;
}

/** Of a value that only stands in, and is never written back. */
const USUAL_DIGITS = 4;
const NO_JOB = new JobFile("");
let slotCount = 0;

function startsWith(path: Path, start: Path): boolean {
  return start.length <= path.length && start.every((key, i) => sameKey(key, path[i]));
}

/** A message without its file and line, which its place on the page stands for. */
function wordsOf({ text, file, line }: Problem): string {
  return text.slice(`${file}${line > 0 ? `:${line}` : ""}: `.length);
}

/** The field that a message names, within the key at its line; else the nearest field or card around that key. */
function slotFor(slots: Slot[], job: JobFile, problem: Problem): Slot | undefined {
  const [path, cause] = [job.pathAt(problem.line), wordsOf(problem).split(";")[0]];
  const mention = ({ path: own }: Slot) =>
    cause.search(new RegExp(`\\b${String(own.at(-1)).replace(/[\W_]/g, ".")}\\b`, "i"));
  const isKey = (slot: Slot) => slot.path.length === path.length + 1 && typeof slot.path.at(-1) === "string";
  const named = slots.filter((slot) => startsWith(slot.path, path) && isKey(slot) && mention(slot) >= 0);
  const around = slots.filter((slot) => startsWith(path, slot.path));
  return (
    named.sort((a, b) => mention(a) - mention(b)).at(0) ??
    around.sort((a, b) => b.path.length - a.path.length).at(0)
  );
}

export class Form {
  private updates: { node: Node; update: () => void }[] = [];
  private slots: Slot[] = [];

  constructor(readonly app: App) {}

  get job(): JobFile {
    return this.app.project?.job ?? NO_JOB;
  }

  set(path: Path, value: Value): void {
    this.app.edit((job) => job.with(path, value));
  }

  /** Calls `update` at each refresh, for as long as the node is in the page. */
  live<T extends Node>(node: T, update: (node: T) => void): T {
    this.updates.push({ node, update: () => update(node) });
    return node;
  }

  /** A part that is built again whenever what `shape` returns has changed. */
  part(className: string, shape: () => unknown, build: () => Child[]): HTMLElement {
    let built: string | undefined;
    return this.live(element("div", className), (node) => {
      const now = JSON.stringify([shape()]);
      if (now !== built) fill(node, ...build());
      built = now;
    });
  }

  /** Where a problem with this key is shown. */
  slot(path: Path): HTMLElement {
    const node = element("p", { class: "fault", id: `fault-${++slotCount}`, hidden: true });
    this.slots.push({ path, node });
    return node;
  }

  input(field: Field, attributes: Record<string, string> = {}): HTMLElement {
    const input = element("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attributes });
    let shown = "";
    input.addEventListener("change", () => {
      shown = input.value;
      this.write(
        field,
        field.isText ? input.value.trim() || undefined : typedValue(input.value, field.quantity, this.job),
      );
    });
    this.live(input, () => {
      const usual = field.usual?.();
      input.placeholder =
        typeof usual === "number" ? shownNumber(usual, field.quantity, USUAL_DIGITS) : (usual ?? "");
      const isBeingTyped = document.activeElement === input && input.value !== shown;
      shown = shownValue(this.read(field), field.quantity, this.job.inch);
      if (!isBeingTyped) input.value = shown;
    });
    return this.labelled(field, input);
  }

  /** The choices are values with their labels. The empty value removes the key. */
  select(field: Field, choices: [string, string][]): HTMLElement {
    const select = element(
      "select",
      {},
      ...choices.map(([value, label]) => element("option", { value }, label)),
    );
    const other = element("option", { hidden: true });
    select.append(other);
    select.addEventListener("change", () => this.write(field, select.value || undefined));
    this.live(select, () => {
      const given = this.read(field);
      const value = isRecord(given) ? "As in the job file" : shownValue(given, undefined, false);
      const index = choices.findIndex(([choice]) => sameKey(choice, value));
      other.textContent = index < 0 ? value : "";
      select.selectedIndex = index < 0 ? choices.length : index;
    });
    return this.labelled(field, select);
  }

  /** Returns the slot that shows the app's problem, if any does. */
  refresh(): HTMLElement | undefined {
    // An update may build more fields, which this loop then reaches too.
    for (const { node, update } of this.updates) if (node.isConnected) update();
    this.updates = this.updates.filter(({ node }) => node.isConnected);
    this.slots = this.slots.filter(({ node }) => node.isConnected);
    const { problem, project } = this.app;
    const slot =
      problem && problem.file === project?.name && !problem.lack
        ? slotFor(this.slots, this.job, problem)
        : undefined;
    for (const { node } of this.slots) {
      node.hidden = node !== slot?.node;
      fill(node, ...(problem && !node.hidden ? sentence(wordsOf(problem)) : []));
      document
        .querySelector(`[aria-describedby=${node.id}]`)
        ?.setAttribute("aria-invalid", String(!node.hidden));
    }
    return slot?.node;
  }

  private read(field: Field): Value {
    return field.read ? field.read() : this.job.get(field.path);
  }

  private write(field: Field, value: Value): void {
    const change = (job: JobFile) => (field.write ? field.write(job, value) : job.with(field.path, value));
    if (field.rereads) this.app.reread(change);
    else this.app.edit(change);
  }

  private labelled(field: Field, control: HTMLElement): HTMLElement {
    const [caption, slot] = [element("span", "caption"), this.slot(field.path)];
    control.setAttribute("aria-describedby", slot.id);
    control.dataset.key = field.path.join(".");
    return this.live(element("div", "field", element("label", {}, caption, control), slot), (node) => {
      const isGuess = field.isGuess?.() ?? false;
      node.classList.toggle("guess", isGuess);
      control.title = isGuess ? "Guessed: nobody has stated it" : "";
      fill(
        caption,
        field.quantity ? units.titled(field.label, field.quantity) : field.label,
        isGuess && element("abbr", { title: "Guessed" }, " ?"),
      );
    });
  }
}

export function fields(...children: Child[]): HTMLElement {
  return element("div", "fields", ...children);
}

/** For a list of three, which keeps its length when one of them is cleared. */
export function axisFields(path: Path, label: (axis: string) => string, quantity?: Quantity): Field[] {
  return [..."XYZ"].map((axis, i) => ({
    label: label(axis),
    path: [...path, i],
    quantity,
    write: (job, value) => (job.get(path) ? job : job.with(path, [0, 0, 0])).with([...path, i], value ?? 0),
  }));
}
