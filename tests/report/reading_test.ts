// That a report can be read rightly: in either units, on any screen and on paper, by keyboard and by touch.
import assert from "node:assert/strict";
import { after, describe, it } from "node:test";
import type { Page } from "playwright-core";
import {
  assertShown,
  closeBrowser,
  cutFile,
  goToLine,
  isCutOff,
  numberIn,
  press,
  Results,
  spanOf,
  withReport,
} from "./browser";

const NAME = "10 mm three-flute rougher, polished, for aluminium, in the short shrink-fit holder";
const ARC = "G2 X54.125 Y31.875 Z-8.000 I0.000 J-4.125 F1234.5";
/** A slot that starts in air, and an arc. */
const PROGRAM = `G21 G90 G17\nT1 M6\nS8000 M3\nG0 X-40 Y36 Z5\nG0 Z-8\nG1 X50 F2400\n${ARC}\nG0 Z5\nM30\n`;
const [SLOT, ARC_LINE] = [6, 7];
const JOB = `program: part.nc
material: al6061-t6
stock: {box: {min: [0, 0, -15], max: [60, 60, 0]}}
tools:
  1: {name: "${NAME}", shape: bull, diameter: 10, corner_radius: 1.5, flutes: 3, flute_length: 20, stickout: 30}
machine: {max_power: 7.5, max_torque: 20}
limits: {force: 400}
`;

function run(command: string, job = JOB, program = PROGRAM): Results {
  return new Results([command, "job.yaml"], { "job.yaml": job, "part.nc": program });
}

/** Spreads two fingers to twice their distance. */
async function pinch(page: Page, selector: string): Promise<void> {
  await page.locator(selector).scrollIntoViewIfNeeded();
  const { x, y, width } = (await page.locator(`${selector} .u-over`).boundingBox())!;
  const session = await page.context().newCDPSession(page);
  const fingers = (reach: number) =>
    [-1, 1].map((side, id) => ({ id, x: x + width / 2 + side * reach, y: y + 30 }));
  await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(30) });
  for (const reach of [50, 60])
    await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(reach) });
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await page.evaluate(() => new Promise(requestAnimationFrame));
}

describe("reading a report", () => {
  after(closeBrowser);
  const [checked, optimized] = [run("check"), run("optimize")];

  it("opens an inch program in inches, with whole messages, and keeps a choice over a reload", () => {
    const inches = "G20 G90 G17\nT1 M6\nS8000 M3\nG0 X-1. Y1. Z.2\nG0 Z-.3\nG1 X2. F90.\nG0 Z.2\nM30\n";
    return withReport(run("check", JOB, inches), {}, async (page) => {
      assert.equal(await page.innerText("[aria-label=Units] [aria-pressed=true]"), "inch");
      assert.match(await page.innerText("#findings"), /lbf/);
      assert.doesNotMatch(await page.innerText("#findings"), /\d (mm|N)\b|\[/);
      await press(page, "mm");
      await page.reload();
      await page.waitForSelector("body[data-state=ready]");
      assert.match(await page.innerText("#findings"), /400 N/);
    });
  });

  it("converts every figure of a remedy and of a speck to inches, with no exponent", () => {
    const job = JOB.replace("stickout: 30", "stickout: 21").replace("-15]", "-30]") + "unit_system: metric\n";
    const program = PROGRAM.replace("Z-8\n", "Z-22\n").replace(ARC, "G0 X50.006");
    return withReport(run("check", job, program), {}, async (page) => {
      await press(page, "inch");
      const said = await page.innerText("#summary .pair");
      assert.match(said, /through 0\.0000\d\d in³.*more than 0\.827 in of stickout/s);
      assert.doesNotMatch(said, /\d (mm|µm)(?!\/N)\b(?!\/\()|\[|\de-\d|now 21\b/);
    });
  });

  it("shows the machine's limits, and each tool in full on paper", () =>
    withReport(checked, {}, async (page) => {
      assert.match(await page.innerText("#tools [data-metric=power]"), /limit 7\.5/);
      // 7.5 kW at 8000 rpm is less than the machine's 20 N·m.
      assertShown(await numberIn(page, "#tools [data-metric=torque] small"), 7500 / ((8000 * Math.PI) / 30));
      await page.emulateMedia({ media: "print" });
      assert.ok((await page.innerText("#tools td")).includes(NAME));
      assert.match(await page.innerText("#tools td"), /Ø10 mm bull nose R1\.5/);
      assert.ok(!(await isCutOff(page, "#tools td")));
    }));

  it("shows a split line's worst piece, a logarithmic risk, and the same zoom for both programs", () =>
    withReport(optimized, {}, async (page) => {
      await page.selectOption("#metric", "chip");
      await goToLine(page, SLOT);
      assert.match(await page.innerText(`#line-${SLOT} .pieces`), /÷/);
      const chip = optimized.summary<{ optimized: { chip_max_mm: number } }>().optimized.chip_max_mm;
      assertShown(await numberIn(page, `#line-${SLOT} .load`), chip);
      await page.selectOption("#metric", "failure_probability");
      assert.equal(await page.getAttribute("#load-chart", "data-axis"), "logarithmic");
      await goToLine(page, SLOT);
      assertShown(await numberIn(page, "#move .facts div:has(dt:text-is('Chip')) dd"), chip);

      await press(page, "Zoom in");
      await press(page, "Zoom in");
      const zoomed = await spanOf(page, "#timeline");
      await press(page, "As programmed");
      assert.ok((await spanOf(page, "#timeline")) < optimized.summary<{ time_s: number }>().time_s / 2);
      await press(page, "Optimized");
      assertShown(await spanOf(page, "#timeline"), zoomed);
    }));

  it("fits a laptop and a phone, where its charts zoom by touch", () =>
    withReport(optimized, { touch: true }, async (page) => {
      await page.setViewportSize({ width: 1024, height: 700 });
      assert.ok(!(await isCutOff(page, `#line-${ARC_LINE} code`)));
      await page.evaluate(() => scrollTo(0, 1e5));
      await goToLine(page, 3);
      const [field, header] = await Promise.all([
        page.getByLabel("Go to line").boundingBox(),
        page.locator("header").boundingBox(),
      ]);
      assert.ok(field!.y >= header!.height);
      await page.click("#line-5");
      await page.getByLabel("Go to line").press("Enter");
      assert.equal(await numberIn(page, "#move h2"), 3);

      await page.setViewportSize({ width: 390, height: 800 });
      await press(page, "As programmed");
      await press(page, "Next finding");
      for (const wide of [`#line-${ARC_LINE} code`, "#stepper .text", "#findings .text"]) {
        assert.ok((await page.locator(wide).first().boundingBox())!.width > 240, wide);
      }
      assert.ok(!(await isCutOff(page, "html")));
      assert.ok(!(await isCutOff(page, "#tools .scrolls")));
      const whole = await spanOf(page, "#timeline");
      await pinch(page, "#load-chart");
      assert.ok(Math.abs((await spanOf(page, "#timeline")) / whole - 0.5) < 0.05);
    }));

  it("says whether the user's own cut chatters, with a table for the keyboard and code as code", async () => {
    const lobes = (depth: number) =>
      new Results(["lobes", "cut.yaml"], {
        "cut.yaml": `${cutFile(depth)}speeds: {from: 9000, to: 11000, step: 250}\n`,
      });
    assert.match(
      lobes(1).summary<{ verdict: string }>().verdict,
      /^This cut, 1 mm deep at 10000 rpm.*CHATTERS/,
    );
    await withReport(lobes(0.2), { touch: true }, async (page) => {
      assert.match(await page.innerText("#verdict"), /This cut, 0\.2 mm deep at 10000 rpm.*is stable/);
      assert.doesNotMatch(await page.innerText("body"), /over that limit/);
      await page.locator("summary:has-text('lobes.csv')").press("Enter");
      await page.keyboard.press("Tab");
      assert.equal(await page.evaluate(() => document.activeElement?.ariaLabel), "lobes.csv");
      await pinch(page, "#charts > :first-child");
      assert.ok(Math.abs((await spanOf(page, "#charts .chart")) - 1000) < 100);
    });
    await withReport(new Results(["cut", "cut.yaml"], { "cut.yaml": cutFile(1) }), {}, async (page) => {
      assert.equal(await page.innerText("#verdict code"), "feedwright lobes");
      assert.doesNotMatch(await page.innerText("#verdict"), /`/);
      assert.doesNotMatch(await page.innerText("body"), /over that limit/);
    });
  });
});
