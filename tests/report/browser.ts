// Makes real reports with the program, and opens them from disk in headless Chromium.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";

/** CTest reports this exit code as a skipped test. */
const SKIPPED = 77;

export function findProgram(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

function findChromium(): string {
  const found = process.env.CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome");
  if (found) return found;
  console.log("No Chromium on PATH; install it, or name it in CHROMIUM.");
  process.exit(SKIPPED);
}

const executablePath = findChromium();
export const scratch = mkdtempSync(join(tmpdir(), "feedwright-report-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** The output folder of one run of the program. */
export class Results {
  readonly folder = mkdtempSync(join(scratch, "run-"));

  /** Writes `files` to a folder of their own, and runs the program there. */
  constructor(words: string[], files: Record<string, string> = {}) {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(this.folder, name), text);
    const run = spawnSync(process.env.FEEDWRIGHT ?? "feedwright", [...words, "--out", "out", "--quiet"], {
      cwd: this.folder,
      encoding: "utf8",
    });
    assert.ok(run.status === 0 || run.status === 1, run.stderr ?? String(run.error));
  }

  path(name: string): string {
    return join(this.folder, "out", name);
  }

  text(name: string): string {
    return readFileSync(this.path(name), "utf8");
  }

  summary<T>(): T {
    return JSON.parse(this.text("summary.json")) as T;
  }

  /** The rows of a CSV file that has no quoted cell. */
  rows(name: string): Record<string, string>[] {
    const [header, ...rows] = this.text(name)
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(","));
    return rows.map((cells) => Object.fromEntries(header.map((column, i) => [column, cells[i]])));
  }
}

let browser: Promise<Browser> | undefined;

export async function closeBrowser(): Promise<void> {
  await (await browser)?.close();
  browser = undefined;
}

interface Options {
  webgl?: boolean;
  touch?: boolean;
  state?: string;
}

type Check = (page: Page) => Promise<void>;

export function withReport(results: Results, options: Options, check: Check): Promise<void> {
  return withPage(results.path("report.html"), options, check);
}

/** Runs `check` on the open page, which must log no error or warning and ask for nothing but itself. */
export async function withPage(
  file: string,
  { webgl = false, touch = false, state = "ready" }: Options,
  check: Check,
): Promise<void> {
  // Machines without a graphics card draw WebGL in software.
  browser ??= chromium.launch({
    executablePath,
    args: ["--disable-quic", "--disable-gpu", "--enable-unsafe-swiftshader"],
  });
  const page = await (
    await browser
  ).newPage({ viewport: { width: 1280, height: 800 }, offline: true, hasTouch: touch });
  const address = pathToFileURL(file).href;
  const complaints: string[] = [];
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => {
    if (request.url() !== address && !request.url().startsWith("blob:"))
      complaints.push(`asked for ${request.url()}`);
  });
  page.on("console", (message) => {
    const fromDriver = message.text().includes("GL Driver Message");
    if (["error", "warning"].includes(message.type()) && !fromDriver) complaints.push(message.text());
  });
  if (!webgl) await page.addInitScript(withoutWebGl);
  try {
    await page.goto(address);
    await page.waitForSelector("body[data-state]:not([data-state=busy])");
    assert.equal(await page.getAttribute("body", "data-state"), state, await page.innerText("body"));
    await check(page);
    assert.deepEqual(complaints, []);
  } finally {
    await page.close();
  }
}

/** Runs in the page. */
function withoutWebGl(): void {
  const prototype = HTMLCanvasElement.prototype as { getContext: (this: unknown, kind: string) => unknown };
  const { getContext } = prototype;
  prototype.getContext = function (kind) {
    return kind === "2d" ? getContext.call(this, kind) : null;
  };
}

export function press(page: Page, name: string): Promise<void> {
  return page.getByRole("button", { name, exact: true }).click();
}

/** The first number in an element's text. */
export async function numberIn(page: Page, selector: string): Promise<number> {
  const text = await page.locator(selector).first().innerText();
  return Number(/-?[\d.]+/.exec(text.replaceAll(",", "").replaceAll("−", "-"))?.[0]);
}

/** The page shows three significant digits. */
export function assertShown(shown: number, value: number): void {
  assert.ok(Math.abs(shown - value) <= 0.0051 * Math.abs(value), `${shown} is shown for ${value}`);
}

/** Whether any of these elements holds more than it shows. */
export function isCutOff(page: Page, selector: string): Promise<boolean> {
  return page
    .locator(selector)
    .evaluateAll((nodes) =>
      nodes.some(
        (node) =>
          node.scrollWidth > node.clientWidth ||
          (node.clientHeight > 0 &&
            node !== document.documentElement &&
            node.scrollHeight > node.clientHeight + 1),
      ),
    );
}

export function setWidth(page: Page, width: number): Promise<void> {
  return page.setViewportSize({ width, height: 800 });
}

export async function printedPages(page: Page, format: "A4" | "Letter"): Promise<number> {
  return (await page.pdf({ format })).toString("latin1").match(/\/Type \/Page\b/g)?.length ?? 0;
}

export async function goToLine(page: Page, line: number): Promise<void> {
  await page.getByLabel("Go to line").fill(String(line));
  await page.keyboard.press("Enter");
}

/** Insperger and Stépán's benchmark, whose slot chatters past 0.32 mm at 10000 rpm. */
export function cutFile(depth: number): string {
  return `material: {ktc: 600, krc: 200, kac: 0, kte: 0, kre: 0, kae: 0}
tool:
  shape: flat
  diameter: 10
  flutes: 2
  helix: 0
  flute_length: 20
  stickout: 40
  modes: {x: [{frequency: 922, damping: 0.011, stiffness: 1340}]}
cut: {rpm: 10000, feed_per_tooth: 0.05, depth: ${depth}, width: 10, direction: climb}
`;
}

/** The width of what a chart shows. */
export async function spanOf(page: Page, selector: string): Promise<number> {
  const [start, end] = ((await page.locator(selector).first().getAttribute("data-span")) ?? "")
    .split(" ")
    .map(Number);
  return end - start;
}

/** The 3D view's pixels of a colour, which light may dim by the share `shade`: how many, and where the middle one is. */
export function pixelsOf(
  page: Page,
  colour: string,
  shade = 0,
): Promise<{ count: number; x: number; y: number }> {
  const wanted = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  return page.evaluate(
    async ({ wanted, shade }) => {
      for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
      const view = document.querySelector<HTMLCanvasElement>("#stage canvas")!;
      const copy = new OffscreenCanvas(view.width, view.height).getContext("2d")!;
      copy.drawImage(view, 0, 0);
      const { data } = copy.getImageData(0, 0, view.width, view.height);
      const matches = (i: number) =>
        wanted.every((value, channel) => Math.abs(data[4 * i + channel] - value) <= shade * value);
      const found = [...Array(data.length / 4).keys()].filter(matches);
      const middle = found[found.length >> 1];
      return { count: found.length, x: middle % view.width, y: Math.floor(middle / view.width) };
    },
    { wanted, shade },
  );
}
