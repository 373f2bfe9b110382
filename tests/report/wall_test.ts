// The views of a wall that yields.
import assert from "node:assert/strict";
import { after, describe, it } from "node:test";
import { closeBrowser, goToLine, isCutOff, Results, setWidth, withReport } from "./browser";

const PROGRAM = "G21 G90 G17\nT1 M6\nS8000 M3\nG0 X-10 Y-4.7 Z5\nG0 Z-9\nG1 X50 F2400\nG0 Z5\nM30\n";
const WALL = 6;
const JOB = `program: part.nc
material: al6061-t6
stock: {box: {min: [0, 0, -20], max: [40, 2, 0]}}
tools:
  1: {shape: flat, diameter: 10, flutes: 3, flute_length: 20, stickout: 30}
`;

describe("the report of a thin wall", () => {
  after(closeBrowser);

  it("colours the wall by its compliance, and draws it bent by as much as moves.csv says", () => {
    const results = new Results(["analyze", "job.yaml"], { "job.yaml": JOB, "part.nc": PROGRAM });
    const row = results.rows("moves.csv").find(({ line }) => Number(line) === WALL);
    return withReport(results, { webgl: true }, async (page) => {
      await page.selectOption("#metric", "surface_compliance");
      assert.match(await page.innerText("#legend"), /Compliance, µm\/N/);
      await goToLine(page, WALL);
      const words = (await page.getAttribute("#bent svg", "aria-label")) ?? "";
      const share = Number(/by ([\d.]+) µm/.exec(words)?.[1]) / Number(row?.work_deflection_um);
      assert.ok(share > 0.95 && share < 1.01, words);
      assert.equal(await page.locator("#bent path.bent").count(), 1);
      assert.match(await page.innerText("#bent figcaption"), /Cutter/);
    });
  });

  it("shows an estimate of chatter in full on any screen, over loads that it has", () => {
    const files = {
      "job.yaml": `${JOB}limits: {force: 2000}\nschedule: {max_increase: 2, air_feed: 6000, faster_finishing: true}\n`,
      "part.nc": PROGRAM,
    };
    return withReport(new Results(["optimize", "job.yaml"], files), {}, async (page) => {
      await page.click("#findings .finding:has(.badge:text-is('chatter'))");
      assert.notEqual(await page.inputValue("#metric"), "");
      assert.doesNotMatch(await page.innerText("#load-chart"), /Chatter/);
      assert.match(await page.innerText("#feed-story"), /not raised, as the work yields/);
      for (const width of [1440, 1024, 390]) {
        await setWidth(page, width);
        for (const part of [".current", "#unchecked .list", "#tools .scrolls"])
          assert.ok(!(await isCutOff(page, part)), `${part} at ${width}`);
      }
    });
  });

  it("gives no room on a phone to a view that has nothing to show", () => {
    const plunge = PROGRAM.replace("G0 X-10 Y-4.7 Z5\nG0 Z-9\nG1 X50", "G0 X20 Y1 Z5\nG1 Z-0.1");
    return withReport(
      new Results(["analyze", "job.yaml"], { "job.yaml": JOB, "part.nc": plunge }),
      {},
      async (page) => {
        await setWidth(page, 390);
        assert.ok((await page.locator("#close-up .chart:has(.empty)").first().boundingBox())!.height < 80);
      },
    );
  });
});
