// Reports of cut, lobes and calibrate.
import assert from "node:assert/strict";
import { resolve } from "node:path";
import { after, describe, it } from "node:test";
import type { Page } from "playwright-core";
import {
  assertShown,
  closeBrowser,
  cutFile,
  isCutOff,
  numberIn,
  press,
  printedPages,
  Results,
  setWidth,
  withReport,
} from "./browser";

async function assertCharts(page: Page, titles: RegExp[]): Promise<void> {
  const drawn = await page.locator("#charts .chart:has(canvas) h3").allInnerTexts();
  assert.equal(drawn.length, await page.locator("#charts .chart").count());
  for (const title of titles) assert.match(drawn.join("\n"), title);
}

function sample(path: string): string {
  return resolve(process.env.FW_SOURCE_DIR ?? ".", "samples", path);
}

describe("the report of a study", () => {
  after(closeBrowser);

  it("shows a cut's figures and charts, in either units and on two pages", async () => {
    const results = new Results(["cut", "cut.yaml"], { "cut.yaml": cutFile(0.2) });
    const force = results.summary<{ force_peak_n: number }>().force_peak_n;
    await withReport(results, {}, async (page) => {
      await assertCharts(page, [
        /force/i,
        /wall/i,
        /stress/i,
        /vibration/i,
        /spectrum/i,
        /machined surface/i,
        /frequency response/i,
      ]);
      assertShown(await numberIn(page, ".tile:has-text('Peak force') .value"), force);
      await press(page, "inch");
      assertShown(await numberIn(page, ".tile:has-text('Peak force') .value"), force / 4.44822);
      assert.ok((await printedPages(page, "Letter")) <= 2);
    });
  });

  it("shows lobes, with their table", async () => {
    const speeds = "speeds: {from: 9000, to: 11000, step: 250}\n";
    const results = new Results(["lobes", "cut.yaml"], { "cut.yaml": cutFile(1) + speeds });
    const limit = Number(results.rows("lobes.csv")[0].depth_limit_mm);
    await withReport(results, {}, async (page) => {
      await assertCharts(page, [/lobes/i, /frequency response/i]);
      // At resonance a mode's response is −i / (2ζk).
      const peak = Math.min(...results.rows("frf.csv").map((row) => Number(row.x_imaginary_um_n)));
      assertShown(peak, -1000 / (2 * 0.011 * 1340));
      await page.click("summary:has-text('lobes.csv')");
      assertShown(await numberIn(page, "details[open] td:nth-child(2)"), limit);
    });
  });

  it("shows a calibration's fit against its data, and the text for a job", async () => {
    const results = new Results(["calibrate", "forces", sample("calibration/forces.yaml")]);
    await withReport(results, {}, async (page) => {
      await assertCharts(page, [/mean force/i]);
      assert.match(await page.innerText("#charts"), /Measured.*Fitted/s);
      const ktc = results.summary<{ ktc_n_mm2: number }>().ktc_n_mm2;
      assertShown(await numberIn(page, ".tile:has-text('ktc') .value"), ktc);
      assertShown(Number(/ktc: ([\d.]+)/.exec(await page.innerText("#yaml pre"))?.[1]), ktc);
      const headings = await page.locator("details th").allTextContents();
      assert.equal(new Set(headings).size, headings.length);
    });
  });

  it("names a holder's figures in words, and says what a hammer test found", async () => {
    await withReport(new Results(["calibrate", "holder", sample("calibration/pin.yaml")]), {}, async (page) =>
      assert.match(await page.innerText(".tiles"), /^Shift compliance/),
    );
    await withReport(new Results(["calibrate", "modes", sample("cuts/hammer.csv")]), {}, async (page) => {
      assert.equal(await page.innerText("h1"), "Modes from hammer.csv");
      assert.match(
        await page.innerText("#verdict p"),
        /^Of 2 modes, the most flexible is at 2300 Hz, with 2.5% damping/,
      );
    });
  });

  it("gives each tool of a first part its own line, and counts a table's lines in whole numbers", async () => {
    const calibrated = (kind: string, table: string) =>
      new Results(["calibrate", kind, sample("first-part/job.yaml"), sample(`first-part/${table}`)]);
    await withReport(calibrated("load", "load.csv"), {}, async (page) =>
      assert.match(await page.innerText("#verdict p"), /^Tool 1 .*\(±\u00a0.*\nTool 2 /),
    );
    await withReport(calibrated("part", "sizes.csv"), {}, async (page) => {
      const labels = page.evaluate(
        () =>
          new Promise<string[]>((resolve) => {
            const drawn: string[] = [];
            CanvasRenderingContext2D.prototype.fillText = (text) => {
              if (drawn.push(text) === 1) setTimeout(() => resolve(drawn));
            };
          }),
      );
      await setWidth(page, 1440);
      assert.deepEqual(
        (await labels).filter((label) => /^\d(\.\d)?$/.test(label) && label !== "0"),
        [..."2345678"],
      );
      await setWidth(page, 390);
      assert.ok(!(await isCutOff(page, "h1")));
    });
  });
});
