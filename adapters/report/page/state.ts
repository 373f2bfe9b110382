// What the reader has chosen. Each view listens here, which is what links them.
import { Comparison } from "./data/comparison";
import type { Finding, Operation, ProgramContents, Remark, Tool, Triple } from "./data/contents";
import { FORCE, isLoad, type Load, loadsOf, type Metric } from "./data/metrics";
import { NO_MOVE, Run } from "./data/run";
import { indexOfPeak } from "./data/series";
import { type ErrorName, readSolid, type Solid } from "./data/solid";
import { Source } from "./data/source";
import type { Arrays } from "./data/unpack";
import { units } from "./parts/units";

export type Change = "run" | "choice" | "metric" | "layers" | "units" | "closing";

/** A line of the program, and its move if it makes one. */
export interface Choice {
  file: number;
  line: number;
  move: number;
  finding?: Finding;
  /** A place on the surface, where that is what was chosen. */
  spot?: Triple;
}

/** What the app lets a reader do to the job. A report has none of it. */
export interface Actions {
  accept(finding: Finding, run: Run): void;
  isLocked(operation: Operation): boolean;
  setLocked(operation: Operation, locked: boolean): void;
  isUnmoved(operation: Operation): boolean;
  setUnmoved(operation: Operation, unmoved: boolean): void;
}

export interface Layers {
  /** The final surface is coloured, not the path. */
  surface: ErrorName | "compliance" | false;
  rapids: boolean;
  fixtures: boolean;
  hiddenTools: ReadonlySet<number>;
}

/** From where the part is seen. */
export interface Viewpoint {
  eye: Triple;
  target: Triple;
  zoom: number;
}

export class State {
  readonly sources: Source[];
  readonly runs: Run[];
  readonly comparison?: Comparison;
  readonly fixtures: Solid[];
  run: Run;
  choice: Choice = { file: 0, line: 1, move: NO_MOVE };
  metric: Metric = FORCE;
  /** The last metric other than the feed, which has its own chart. */
  load: Load = FORCE;
  layers: Layers = { surface: false, rapids: true, fixtures: true, hiddenTools: new Set() };
  /** Nothing until the part has been drawn. */
  viewpoint?: Viewpoint;
  private readonly listeners: { changes: Change[]; update: () => void }[] = [];

  constructor(
    readonly contents: ProgramContents,
    arrays: Arrays,
    readonly actions?: Actions,
  ) {
    this.sources = contents.files.map((_, i) => new Source(arrays.bytes(`text.${i}`)));
    this.runs = contents.runs.map((summary) => new Run(contents, summary, this.sources, arrays));
    if (this.runs.length > 1)
      this.comparison = new Comparison(this.runs[0], this.runs[1], contents.causes, arrays);
    this.run = this.runs[this.runs.length - 1];
    this.fixtures = contents.fixtures.map((_, i) => readSolid(arrays, `fixture.${i}.`));
    const finding = this.run.summary.findings.find(({ move }) => move !== null);
    if (finding) this.chooseFinding(finding);
    else this.chooseMove(indexOfPeak(this.run.peak("force")));
    this.onClose(units.onChange(() => this.tell("units")));
  }

  /** Shows what was chosen in an earlier result of the same program. */
  resume(earlier: State): void {
    if (earlier.contents.files.join() !== this.contents.files.join()) return;
    this.run =
      this.runs.find(({ summary }) => summary.name === earlier.run.summary.name && earlier.comparison) ??
      this.run;
    const { metric, load, layers, choice } = earlier;
    if (loadsOf(this.run).includes(load)) Object.assign(this, { metric, load, layers });
    if (JSON.stringify(earlier.contents.stock) === JSON.stringify(this.contents.stock))
      this.viewpoint = earlier.viewpoint;
    this.chooseLine(choice.file, choice.line);
  }

  /** The views let go of what they hold. */
  close(): void {
    this.tell("closing");
  }

  onClose(update: () => void): void {
    this.listeners.push({ changes: ["closing"], update });
  }

  /** Calls `update` now, and once after each step that makes any of these changes. */
  watch(changes: Change[], update: () => void): void {
    this.listeners.push({ changes, update });
    update();
  }

  /** What a run is called on a switch or in a legend. */
  labelOf({ summary }: Run): string {
    return summary.name === "before" ? "As programmed" : this.contents.correction ? "Corrected" : "Optimized";
  }

  /** The same, before the word "program". */
  adjectiveOf(run: Run): string {
    return run.summary.name === "before" ? "original" : this.labelOf(run).toLowerCase();
  }

  tool(number: number): Tool | undefined {
    return this.contents.tools.find((tool) => tool.number === number);
  }

  chooseMove(move: number, finding?: Finding, spot?: Triple): void {
    if (move < 0 || move >= this.run.count) return;
    this.choose({ file: this.run.file[move], line: this.run.line[move], move, finding, spot });
  }

  chooseLine(file: number, line: number, finding?: Finding): void {
    const within = Math.min(Math.max(line, 1), this.sources[file].lineCount);
    this.choose({ file, line: within, move: this.run.moveOfLine(file, within, this.load.name), finding });
  }

  chooseFinding(finding: Finding): void {
    // Chatter may be found by an estimate, which gives no value for each move.
    const metric = loadsOf(this.run).find(({ name }) => name === finding.kind);
    if (metric) this.setMetric(metric);
    const file = this.fileOf(finding);
    if (finding.move !== null) this.chooseMove(finding.move, finding);
    else if (file >= 0) this.chooseLine(file, finding.line, finding);
  }

  /** The program file with the line that a remark is about; −1 where it is about something else. */
  fileOf(remark: Remark): number {
    return remark.line === 0 ? -1 : this.contents.files.indexOf(remark.file);
  }

  /** Keeps the choice at the same place on the path. */
  setRun(run: Run): void {
    if (run === this.run || !this.comparison) return;
    const { file, line, move, spot } = this.choice;
    const same = move === NO_MOVE ? move : this.comparison.counterpart(this.run, move, this.load.name);
    this.run = run;
    this.choice = { file, line, move: same, spot };
    this.tell("run", "choice");
  }

  setMetric(metric: Metric): void {
    if (metric === this.metric && !this.layers.surface) return;
    this.metric = metric;
    if (isLoad(metric)) this.load = metric;
    this.layers = { ...this.layers, surface: false };
    this.tell("metric", "layers");
  }

  setLayers(change: Partial<Layers>): void {
    this.layers = { ...this.layers, ...change };
    this.tell("layers");
  }

  private choose(choice: Choice): void {
    this.choice = choice;
    this.tell("choice");
  }

  private tell(...made: Change[]): void {
    for (const { changes, update } of this.listeners) {
      if (changes.some((change) => made.includes(change))) update();
    }
  }
}
