// The chosen move in numbers, and what limited its feed.
import { limitAt, type Load, loadsOf, SURFACE_ERROR, valuesOf, wordsFor } from "../data/metrics";
import { MOVE_KINDS, NO_MOVE, type Run } from "../data/run";
import { pointAt } from "../data/solid";
import { bar, type Child, element, fill, signButton } from "../parts/dom";
import { number, QUANTITIES, units } from "../parts/units";
import type { State } from "../state";

const KIND_WORDS = { rapid: "rapid", line: "straight move", arc: "arc" };

/** The page's feeds are rounded, by less than this share. */
const SAME_FEED = 1e-3;

/** What sets a new feed, other than a limit. */
const CAUSES: Record<string, string | undefined> = {
  programmed: "as programmed: nothing called for a change",
  max_increase: "limited by max_increase, the most that the job lets a feed rise",
  air_feed: "the job's air_feed: the cutter is clear of the stock",
  max_feed: "limited by max_feed",
  min_feed: "held up by min_feed, although the limits call for less",
  min_chip: "held up although the limits call for less: a thinner chip would rub",
  plunge: "kept: plunges are not sped up",
  cycle: "kept: drilling cycles are not sped up",
  thread: "kept: a thread's feed is tied to the spindle",
  finishing: "held, so that a finishing pass leaves an even surface",
  operation: "held by the job's rule for this operation",
  hazard: "not raised, as this move has a hazard",
  assumed_tool: "not raised, as the tool's sizes are assumed",
  unknown_stock: "not raised, as the stock here is not known",
  shared_line: "limited by another pass through this same line",
  fixed: "kept: it is not written as a number that can be changed",
};

function fact(label: string, value: string, over = false): HTMLElement {
  return element("div", over ? "over" : {}, element("dt", {}, label), element("dd", {}, over && "▲ ", value));
}

/** Of a move that was split, the worst piece's load stands first. */
function loadFact({ run, comparison }: State, move: number, load: Load): HTMLElement {
  const worst = run === comparison?.after ? comparison.worstPiece(run, move, load.name) : move;
  const [most, own] = [worst, move].map((piece) => units.text(load.quantity, valuesOf(load, run)[piece]));
  const node = fact(load.label, most, (run.flags[worst] & run.flagBit(load.name)) !== 0);
  if (own !== most) node.append(element("dd", "piece", `this piece ${own}`));
  return node;
}

/** Without a new schedule, what would limit the feed is the limit that the move comes nearest to. */
function nearestLimit(run: Run, move: number): string {
  const shares = loadsOf(run).map((metric) => {
    const values = metric === SURFACE_ERROR ? run.peak("surface_error") : valuesOf(metric, run);
    return { metric, share: values[move] / limitAt(metric, run, move) || 0 };
  });
  const { metric, share } = shares.reduce((a, b) => (b.share > a.share ? b : a));
  if (share < 0.005) return "It comes near no limit.";
  return `Nearest limit: ${metric.label.toLowerCase()}, at ${number(Math.round(100 * share))}%.`;
}

function feedStory({ run, comparison, contents }: State, move: number): Child[] {
  if (run.isRapid(move)) return ["A rapid has no feed."];
  const feed = (value: number) => units.text(QUANTITIES.feed, value, 4);
  if (!comparison)
    return [element("b", {}, `Feed ${feed(run.feed[move])}. `), run.cuts(move) && nearestLimit(run, move)];
  const old = units.bare(QUANTITIES.feed, comparison.oldFeed(run, move), 4);
  const { feed: lowest, cause } = comparison.limit(run, move);
  const pieces = comparison.pieceCount(run, move);
  // A correction keeps the feeds unless it is asked not to, even where a limit calls for a change.
  if (contents.correction && cause === "programmed")
    return [
      element("b", {}, `Feed ${feed(lowest)}, as programmed. `),
      pieces > 1 && `The move was split in ${pieces}.`,
    ];
  const piece = pieces > 1 && run === comparison.after ? " in this piece" : "";
  // The schedule gives this cause for thin work too, where the job has no such limit.
  const isThin =
    cause === "surface_error" &&
    Number.isNaN(limitAt(SURFACE_ERROR, run, move)) &&
    loadsOf(run).some(({ name }) => name === "work_deflection" && run.peak(name)[move] > 0) &&
    lowest >= comparison.oldFeed(run, move) * (1 - SAME_FEED);
  const reason = isThin
    ? "not raised, as the work yields here"
    : (CAUSES[cause] ?? `limited by ${wordsFor(cause)}`);
  const subject =
    pieces > 1 ? `The move was split in ${pieces}; its lowest feed, ${feed(lowest)}, is` : "The feed is";
  return [
    element("b", {}, `Feed ${old} → ${feed(comparison.newFeed(run, move))}${piece}. `),
    cause !== "" && `${subject} ${reason}.`,
  ];
}

function describe(state: State, move: number): Child[] {
  const { run, comparison } = state;
  const cuts = run.cuts(run === comparison?.after ? comparison.worstPiece(run, move, "force") : move);
  const position = pointAt(run.points, run.lastPoint[move]).map(
    (value, i) => "XYZ"[i] + units.coordinate(value),
  );
  const flags = run.flagNames(move).map((name) => element("span", "badge limit", wordsFor(name)));
  const loads = [
    fact("Depth ap", units.text(QUANTITIES.length, run.peak("depth")[move])),
    fact("Width ae", units.text(QUANTITIES.length, run.peak("width")[move])),
    ...loadsOf(run).map((metric) => loadFact(state, move, metric)),
  ];
  return [
    element(
      "p",
      "position",
      `to ${position.join(" ")} at ${units.text(QUANTITIES.rpm, run.rpm[move])}`,
      ...flags,
    ),
    element("p", { id: "feed-story" }, ...feedStory(state, move)),
    cuts ? element("dl", "facts", ...loads) : element("p", "empty", "This move cuts nothing."),
  ];
}

export function factsCard(state: State): HTMLElement {
  const title = element("span", { "aria-live": "polite" });
  const body = element("div");
  let lastMove = 0;
  const buttons = element(
    "div",
    "group",
    signButton("‹", "Previous move", () => state.chooseMove(lastMove - 1)),
    signButton("›", "Next move", () => state.chooseMove(lastMove + 1)),
  );
  state.watch(["choice", "units"], () => {
    const { run, choice } = state;
    const { move, line } = choice;
    if (move === NO_MOVE) {
      fill(title, `Line ${line}`);
      return fill(body, element("p", "empty", "This line makes no move."));
    }
    lastMove = move;
    fill(
      title,
      `Line ${line}`,
      element("small", {}, ` T${run.tool[move]}, ${KIND_WORDS[MOVE_KINDS[run.kind[move]]]}`),
    );
    fill(body, ...describe(state, move));
  });
  return element("section", { id: "move", class: "card screen-only" }, bar(title, buttons), body);
}
