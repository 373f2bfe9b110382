// The app, from dropped files to downloaded ones.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { after, describe, it } from "node:test";
import {
  assertShown,
  closeBrowser,
  findProgram,
  isCutOff,
  numberIn,
  press,
  Results,
  setWidth,
} from "../report/browser";
import { boxStl, CLAMPED_WALL_FILES, WALL_FILES } from "../report/jobs";
import {
  downloaded,
  drop,
  field,
  folderWith,
  openSample,
  pressAndWait,
  SAMPLES,
  settled,
  type,
  withApp,
} from "./driving";

const POCKET = readFileSync(join(SAMPLES, "thin-cutter/pocket.nc"), "utf8");
const SLOT =
  "(T1 D=10 CR=0 - ZMIN=-5 - flat end mill)\nG21 G90 G17\n(SLOT)\nT1 M6\nS8000 M3\nG0 X-10 Y10 Z5\nG0 Z-5\nG1 X50 F2400\nG0 Z5\nM30\n";
const SLOT_JOB = `program: cam\\slot.nc
material: al6061-t6
stock: {box: {min: [0, 0, -10], max: [40, 20, 0]}}
tools:
  1: {name: slotter, shape: flat, diameter: 10, flutes: 3, flute_length: 20, stickout: 30}
limits: {force: 200}
`;
const peak = (metric: string) => `#tools [data-metric=${metric}]`;

describe("the app", () => {
  after(closeBrowser);

  it("leads from a bare program to a new one, which the command line repeats and rs274 accepts", (test) =>
    withApp(async (page) => {
      await drop(page, { "pocket.nc": POCKET });
      assert.match(await page.innerText("#stock .notice"), /is a guess/);
      await page.getByLabel("Search materials").fill("7075 t6");
      await page.keyboard.press("Enter");
      await settled(page);
      for (const [i, [low, high]] of [
        [0, 60],
        [0, 40],
        [-25, 0],
      ].entries()) {
        await type(page, `stock.box.min.${i}`, String(low));
        await type(page, `stock.box.max.${i}`, String(high));
      }
      await pressAndWait(page, "Optimize");
      assert.match(await page.innerText("#needs"), /confirm the stock/);
      await pressAndWait(page, "It is right");
      await type(page, "tools.1.diameter", "10");
      await type(page, "tools.2.diameter", "3");
      assert.equal(await page.locator(".guess [data-key='tools.2.stickout']").count(), 1);
      await type(page, "tools.2.stickout", "thirty");
      assert.equal(await field(page, "tools.2.stickout").getAttribute("aria-invalid"), "true");
      await type(page, "tools.2.stickout", "30");
      await type(page, "limits.force", "300");
      assert.equal(await page.locator("svg.tool").count(), 2);
      await pressAndWait(page, "Optimize");

      const program = await downloaded(page, "pocket.optimized.nc");
      assert.notEqual(program, POCKET);
      const repeated = new Results(["optimize", "pocket.yaml"], {
        "pocket.nc": POCKET,
        "pocket.yaml": await downloaded(page, "pocket.yaml"),
      });
      assert.equal(program, repeated.text("pocket.optimized.nc"));
      assert.equal(await downloaded(page, "report.html"), repeated.text("report.html"));

      if (!findProgram("rs274")) return test.skip("rs274 is not installed");
      const folder = folderWith({ "new.nc": program, "tool.tbl": "T1 P1 D0\nT2 P2 D0\n" });
      const read = spawnSync("rs274", ["-g", "-t", "tool.tbl", "new.nc"], {
        cwd: folder,
        encoding: "utf8",
        env: { ...process.env, HOME: folder },
      });
      assert.equal(read.status, 0, read.stderr);
    }));

  it("follows a stickout, a speed and a limit, and withholds results that are out of date", () =>
    withApp(async (page) => {
      await drop(page, { "slot.nc": SLOT, "job.yaml": SLOT_JOB });
      await pressAndWait(page, "Check");
      const [bent, power] = [await numberIn(page, peak("deflection")), await numberIn(page, peak("power"))];
      await type(page, "tools.1.stickout", "60");
      assert.ok((await numberIn(page, peak("deflection"))) > 2 * bent);
      // At the same feed per tooth the torque stays, so the power follows the speed.
      await type(page, "speed", "4000");
      assertShown(await numberIn(page, peak("power")), power / 2);
      assert.match(await downloaded(page, "slot.speeds.nc"), /S4000.*F1200/s);
      assert.match(await page.innerText("#verdict"), /limit on force/);
      await page.evaluate(() => {
        new MutationObserver((_, observer) => {
          if (document.getElementById("verdict")?.textContent?.includes("limit on force")) return;
          const isStale = (selector: string) => document.querySelector(selector) !== null;
          document.body.dataset.first = [
            "#summary.out-of-date",
            "#explorer.out-of-date",
            "#downloads :disabled",
          ]
            .map(isStale)
            .join();
          observer.disconnect();
        }).observe(document.body, { childList: true, subtree: true });
      });
      await type(page, "limits.force", "5000");
      assert.equal(
        await page.getAttribute("body", "data-first"),
        "false,true,true",
        "the verdict comes first",
      );
      assert.doesNotMatch(await page.innerText("#verdict"), /limit on force/);

      await pressAndWait(page, "Set-up");
      await type(page, "tools.1.flutes", "2");
      await pressAndWait(page, "Results");
      assert.ok(await page.isVisible("#out-of-date"));
      assert.ok(await page.isDisabled("[data-download='report.html']"));
      await pressAndWait(page, "Run it again");
      assert.ok(await page.isEnabled("[data-download='report.html']"));
    }));

  it("locks an operation and accepts a finding, and loses nothing over a reload", () =>
    withApp(async (page) => {
      await drop(page, { "slot.nc": SLOT, "job.yaml": SLOT_JOB });
      await pressAndWait(page, "Optimize");
      assert.match(await downloaded(page, "slot.optimized.nc"), / F(?!2400)\d+/);
      await page.getByLabel("Keep its feeds").click();
      await settled(page);
      assert.match(await downloaded(page, "slot.optimized.nc"), /FW NOT SAFE.*Z-5\s+G1 X50 F2400/s);
      await page.click("#findings li:has(.badge:text-is('force')) .accept");
      await page.getByLabel("Why is it acceptable?").fill("proven on the machine");
      await pressAndWait(page, "Accept it");
      assert.match(await page.innerText("#findings"), /Accepted: proven on the machine/);
      await field(page, "material").selectOption("steel-1045");
      await settled(page);
      assert.doesNotMatch(await page.innerText("#findings"), /Accepted/, "it was accepted only at its size");
      const job = await downloaded(page, "job.yaml");

      await pressAndWait(page, "inch");
      await page.reload();
      await settled(page);
      assert.equal(await page.getByLabel("Job file").inputValue(), job);
      assertShown(Number(await field(page, "tools.1.diameter").inputValue()), 10 / 25.4);
      await type(page, "tools.1.stickout", "2");
      assert.match(await page.getByLabel("Job file").inputValue(), /stickout: 2 in/);
      await page.getByLabel("Use a remembered tool as 1").selectOption("slotter");
      await settled(page);
      assertShown(Number(await field(page, "tools.1.stickout").inputValue()), 30 / 25.4);
      const [saved] = await Promise.all([
        page.waitForEvent("download"),
        press(page, "Export 1 remembered tool"),
      ]);
      assert.match(readFileSync(await saved.path(), "utf8"), /slotter:.*diameter: 10 mm.*stickout: 30 mm/s);
    }));

  it("lists what a new set-up lacks, draws all else, and guesses anew in another unit", () =>
    withApp(async (page) => {
      const program =
        "(T1 D=.5 CR=0 - flat end mill)\nT1 M6\nS4000 M3\nG0 X0. Y0. Z5.\nG1 Z-2. F300.\nX20.\nY10.\nG0 Z5.\nT2 M6\nS4000 M3\nG1 Z-2.\nX0.\nM30\n";
      await drop(page, { "bare.nc": program, "part.stl": boxStl([500, 500, 0], [510, 510, 1]) });
      assert.match(await page.innerText("#problem"), /the part lies outside the stock/);
      assert.match(await page.innerText("#preview .keys"), /Stock, .*Part/s);
      assert.equal(await page.locator("svg.tool").count(), 1);
      await pressAndWait(page, "Remove part.stl");
      assert.ok(await page.isHidden("#problem"));
      assert.match(await page.innerText("#needs"), /unit.*material.*stock.*diameter of T2$/s);
      await press(page, "give the diameter of T2");
      assert.equal(await page.locator(":focus").getAttribute("data-key"), "tools.2.diameter");

      await type(page, "tools.2.diameter", "6 mm");
      await field(page, "units").selectOption("inch");
      await settled(page);
      assert.equal(await page.innerText("[aria-label=Units] [aria-pressed=true]"), "inch");
      assert.equal(await field(page, "stock.box.min.2").inputValue(), "-2");
      assert.equal(await field(page, "tools.1.diameter").inputValue(), "0.5");
      assertShown(Number(await field(page, "tools.2.diameter").inputValue()), 6 / 25.4);
    }));

  it("asks for what a job lacks when it is run, and shows a mistake as one", () =>
    withApp(async (page) => {
      const job = SLOT_JOB.replace("material: al6061-t6\n", "");
      await drop(page, { "slot.nc": `(MATERIAL: UNOBTAINIUM)\n${SLOT}`, "job.yaml": job });
      await pressAndWait(page, "Check");
      assert.match(await page.innerText("#needs"), /material \(the program says UNOBTAINIUM\)/);
      assert.ok(await page.isHidden("#problem"));
      page.on("dialog", (question) => void question.accept());
      await drop(page, { "job.yaml": `${job}material: "x: no material is given"\n` });
      assert.ok(await page.isVisible("#problem"));
    }));

  it("reads a program with a rotary axis once the machine's is chosen", () =>
    withApp(async (page) => {
      await drop(page, { "index.nc": SLOT.replace("G0 Z-5", "G0 A10\nG1 Z-5 F500\nY20") });
      assert.match(await page.innerText("#needs"), /rotary axes/);
      await field(page, "machine.kinematics.preset").selectOption("table-a");
      await settled(page);
      assert.ok(await page.isHidden("#problem"));
      assert.equal(await field(page, "tools.1.diameter").inputValue(), "10");
    }));

  it("corrects a wall as the command line does, unless its path is to be kept", () =>
    withApp(async (page) => {
      await drop(page, WALL_FILES);
      await pressAndWait(page, "Correct");
      assert.match(await page.innerText("#verdict"), /^.\s*The corrected program/);
      await type(page, "correction.fraction", "0.5");
      const job = await downloaded(page, "job.yaml");
      const repeated = new Results(["correct", "job.yaml"], { ...WALL_FILES, "job.yaml": job });
      assert.match(job, /fraction: 0\.5/);
      assert.equal(await downloaded(page, "wall.corrected.nc"), repeated.text("wall.corrected.nc"));
      await page.getByLabel("Keep its path").click();
      await settled(page);
      assert.match(await page.innerText("#verdict"), /No pass is moved/);
    }));

  it("hands out no program where a correction brings a new hazard", () =>
    withApp(async (page) => {
      await drop(page, CLAMPED_WALL_FILES);
      await pressAndWait(page, "Correct");
      assert.equal(await page.getAttribute("#verdict", "class"), "bad");
      assert.match(
        await page.innerText("#verdict"),
        /No corrected program is written: .* new hazard \(fixture collision\)/,
      );
      assert.equal(await page.locator("[data-download$='.nc']").count(), 0);
      assert.ok(await page.isEnabled("[data-download='report.html']"));
      await press(page, "As programmed");
      assert.match(await page.innerText("#verdict"), /The original program .* no hazard was found/);
      await press(page, "Corrected");
      await page.getByLabel("Keep its path").click();
      await settled(page);
      assert.match(await page.innerText("#verdict"), /No pass is moved.* no hazard was found/);
      assert.ok(await page.isEnabled("[data-download='wall.corrected.nc']"));
    }));

  it("shows every caption whole on any screen, and a finding before it is accepted", () =>
    withApp(async (page) => {
      const assertWhole = async () => {
        for (const width of [1440, 1024, 390]) {
          await setWidth(page, width);
          assert.ok(!(await isCutOff(page, "html, .caption:visible:not(#operation-table *)")), `at ${width}`);
        }
      };
      const job = `${WALL_FILES["job.yaml"].replace("flute_length: 20, ", "")}limits: {force: 100}\n`;
      await drop(page, { ...WALL_FILES, "job.yaml": job });
      await assertWhole();
      await pressAndWait(page, "Correct");
      await assertWhole();
      assert.equal(await field(page, "material").locator(":checked").textContent(), "As in the job file");
      await page.locator(".accept").first().click();
      const [finding, reason] = await Promise.all(
        [".text", "input"].map((part) => page.locator(`dialog ${part}`).boundingBox()),
      );
      assert.ok(finding!.y < reason!.y);
    }));

  it("refuses bad and oversized files in the command line's words, and goes on working", () =>
    withApp(async (page) => {
      await drop(page, { "noise.nc": "\0\u0001\u0002\0".repeat(999) });
      assert.match(await page.innerText("#problem"), /^noise\.nc: this is not a text file/);
      const folder = folderWith({ "huge.nc": "G0" });
      truncateSync(join(folder, "huge.nc"), 257 * 2 ** 20);
      await page.setInputFiles("#welcome input", join(folder, "huge.nc"));
      await settled(page);
      const refused = spawnSync(process.env.FEEDWRIGHT!, ["path", "huge.nc"], {
        cwd: folder,
        encoding: "utf8",
      });
      assert.equal((await page.innerText("#problem")).trim(), refused.stderr.trim());

      const markup = `<img src=x onerror=document.title=1>`;
      await drop(page, {
        [`${markup}.nc`]: SLOT.replace("G1 X50", `(${markup})\nG2 X50 R1`).replace("SLOT", markup),
      });
      assert.match(await page.innerText("#problem mark"), /G2 X50 R1/);
      await drop(page, {
        [`${markup}.nc`]: SLOT.replace("SLOT", markup),
        "stock.step": "ISO-10303-21;\nnonsense\nEND-ISO-10303-21;\n",
      });
      assert.match(
        await page.innerText("#problem"),
        /stock\.step: this (STEP file is damaged|model has no solid)/,
      );
      assert.ok((await page.innerText("#files")).includes(markup));
      assert.equal(await page.locator("img").count(), 0);
    }));

  it("draws a sample with its STEP models, and can be cancelled and run again", () =>
    withApp(async (page) => {
      await openSample(page, "Motor bracket");
      assert.match(await page.innerText("#preview .keys"), /Stock, .* mm/);
      await field(page, "fixtures.vise.jaws").selectOption("y");
      await settled(page);
      assert.match(await page.innerText("#preview .keys"), /Fixtures/);
      await press(page, "Optimize");
      await page.waitForSelector("#progress progress[value]");
      await pressAndWait(page, "Cancel");
      assert.ok(await page.getByRole("button", { name: "Results" }).isDisabled());
      await pressAndWait(page, "Check");
      assert.ok((await page.locator("#faces tbody tr").count()) > 10);
      await setWidth(page, 390);
      assert.ok(!(await isCutOff(page, "#operations .scrolls")));
    }, true));
});
