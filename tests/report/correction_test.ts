// The report of a corrected program.
import assert from "node:assert/strict";
import { after, describe, it } from "node:test";
import {
  assertShown,
  closeBrowser,
  numberIn,
  press,
  printedPages,
  Results,
  setWidth,
  withReport,
} from "./browser";
import { WALL_FILES } from "./jobs";

interface Corrected {
  error_before_um: number;
  error_after_um: number;
  largest_shift_um: number;
  time_saved_s: number;
  errors: { wear_offset_mm: number }[];
  faces: { before_max_um: number | null; after_max_um: number | null }[];
}

function correct(program: string): [Results, Corrected] {
  const results = new Results(["correct", "job.yaml"], { ...WALL_FILES, "wall.nc": program });
  return [results, results.summary<{ corrected: Corrected }>().corrected];
}

function numbersIn(text: string): number[] {
  return (text.replaceAll("−", "-").match(/-?[\d.]+/g) ?? []).map(Number);
}

describe("the report of a corrected program", () => {
  after(closeBrowser);

  it("gives the errors before and after, the shift and the time saved", () => {
    const [results, corrected] = correct(WALL_FILES["wall.nc"]);
    return withReport(results, {}, async (page) => {
      const [before, after] = numbersIn(await page.innerText(".tile:has-text('Largest error') .value"));
      assertShown(before, corrected.error_before_um);
      assertShown(after, corrected.error_after_um);
      assertShown(await numberIn(page, ".tile:has-text('Largest shift') .value"), corrected.largest_shift_um);
      assertShown(await numberIn(page, ".tile:has-text('Saved') .value"), corrected.time_saved_s);
      const face = corrected.faces.find(({ before_max_um }) => before_max_um !== null)!;
      const highest = async (label: string) =>
        numbersIn(await page.locator(`#faces [data-label^='${label}']`).first().innerText())[1];
      assertShown(await highest("Total before"), face.before_max_um!);
      assertShown(await highest("Total after"), face.after_max_um!);
      assert.ok((await printedPages(page, "A4")) <= 2);
      assert.match(await page.innerText("#feed-story"), /^Feed 1,200 mm\/min, as programmed\./);
      assert.match(await page.innerText("#findings"), /it had no finding/);
      await setWidth(page, 1024);
      const tops = await page
        .locator(".tile")
        .evaluateAll((tiles) => tiles.map((tile) => tile.getBoundingClientRect().top));
      assert.equal(new Set(tops).size, 1);
      await press(page, "As programmed");
      assert.match(await page.innerText("#verdict"), /The original program/);
    });
  });

  it("says what was left alone and why, and gives the wear offset in either unit", () => {
    const compensated = WALL_FILES["wall.nc"]
      .replace("G1 X-10 Y-4", "G1 G42 D1 X-10 Y1")
      .replace("X60", "G40 X60");
    const [results, { errors }] = correct(compensated);
    return withReport(results, {}, async (page) => {
      assert.match(await page.innerText("#verdict"), /No pass is moved/);
      assert.match(await page.innerText("#correction li"), /FINISH WALL: it runs under cutter compensation/);
      const offset = (label: string) => numberIn(page, `#correction [data-label^='${label}']`);
      assert.ok(Math.abs((await offset("On the radius, mm")) - errors[0].wear_offset_mm) < 6e-4);
      await press(page, "inch");
      assert.ok(Math.abs((await offset("Or on the diameter, in")) - errors[0].wear_offset_mm / 12.7) < 6e-5);
    });
  });
});
