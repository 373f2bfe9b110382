// The findings: as a list on the first screen, and one at a time above the linked views.
import type { Finding } from "../data/contents";
import { wordsFor } from "../data/metrics";
import { button, type Child, element, fill, signButton } from "../parts/dom";
import { listTitle, longList, place, remarkText } from "../parts/frame";
import { counted, number } from "../parts/units";
import type { State } from "../state";

function isInProgram(state: State, finding: Finding): boolean {
  return finding.move !== null || state.fileOf(finding) >= 0;
}

function describe(state: State, finding: Finding): Child[] {
  return [
    element("span", { class: `badge ${finding.severity}`, title: finding.severity }, wordsFor(finding.kind)),
    remarkText(
      finding,
      finding.severity === "accepted" && element("b", {}, ` Accepted${finding.why && `: ${finding.why}`}.`),
    ),
    element("span", "place", place(finding, state.contents.files)),
  ];
}

export function findingsCard(state: State, reveal: () => void): HTMLElement {
  const { run, actions } = state;
  const { findings, name } = run.summary;
  const item = (finding: Finding): Child[] => {
    const go = () => {
      state.chooseFinding(finding);
      reveal();
    };
    const words = describe(state, finding);
    const accept =
      actions &&
      finding.severity !== "accepted" &&
      button("accept screen-only", () => actions.accept(finding, run), "Accept");
    return [...(isInProgram(state, finding) ? [button("finding", go, ...words)] : words), accept];
  };
  const original = state.runs[0].summary.findings.length;
  const aside = `As programmed, it had ${original > 0 ? counted(original, "finding") : "no finding"}.`;
  return element(
    "section",
    { id: "findings", class: "card" },
    listTitle("Findings", findings.length),
    findings.length > 0 ? longList(findings, 10, item) : element("p", "empty", "Nothing was found."),
    name === "after" && element("p", "aside", aside),
  );
}

export function findingStepper(state: State): HTMLElement {
  const position = element("b");
  const current = element("div", { class: "current", "aria-live": "polite" });
  let findings: Finding[] = [];
  let index = -1;
  const step = (by: number) =>
    state.chooseFinding(findings.at((Math.max(index, -by, -1) + by) % findings.length)!);
  const buttons = element(
    "div",
    "group",
    signButton("‹", "Previous finding", () => step(-1)),
    signButton("›", "Next finding", () => step(1)),
  );
  const node = element("div", { id: "stepper", class: "card screen-only" }, buttons, position, current);
  state.watch(["run"], () => {
    findings = state.run.summary.findings.filter((finding) => isInProgram(state, finding));
    index = -1;
    node.hidden = findings.length === 0;
  });
  state.watch(["choice", "units"], () => {
    const finding = state.choice.finding ?? findings.find(({ move }) => move === state.choice.move);
    if (finding) index = findings.indexOf(finding);
    fill(
      position,
      finding ? `Finding ${index + 1} of ${number(findings.length)}` : counted(findings.length, "finding"),
    );
    fill(
      current,
      ...(finding ? describe(state, finding) : [element("span", "hint", "The arrows step through them.")]),
    );
  });
  return node;
}
