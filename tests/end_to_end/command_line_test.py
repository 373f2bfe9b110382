"""Commands, flags, exit statuses and outputs, as a script sees them."""
from __future__ import annotations

import csv
import json
import os
import pty
import re
import shutil
import subprocess

from command import PROGRAM, SOURCE, ScratchTest

PATH_COLUMNS = "line,tool,kind,x_mm,y_mm,z_mm,i,j,k,length_mm,feed_mm_min,rpm"
RESULT_COLUMNS = (
    "time_s,removed_mm3,ap_mm,ae_mm,chip_max_mm,fx_mean_n,fy_mean_n,fz_mean_n,force_peak_n,"
    "torque_mean_nm,power_mean_kw,deflection_peak_um,sle_min_um,sle_max_um,stress_peak_mpa,"
    "failure_probability,chatter_ratio,new_feed_mm_min,limited_by,flags,stress_combined_mpa,operation,"
    "work_deflection_um"
)
COMMANDS = [
    "analyze",
    "check",
    "optimize",
    "init",
    "path",
    "cut",
    "lobes",
    "materials",
    "calibrate forces",
    "calibrate power",
    "calibrate holder",
    "calibrate strength",
    "calibrate modes",
]


class SlotTest(ScratchTest):
    """Line 7 takes 2 × 4 mm off a side of the stock, and line 9 cuts a slot that exceeds the force limit."""

    def setUp(self) -> None:
        super().setUp()
        for name in ("slot.nc", "slot.yaml"):
            shutil.copy(SOURCE / "samples/hosts" / name, self.folder)

    def rows(self, folder: str) -> dict[int, dict[str, str]]:
        return {
            int(row["line"]): row for row in csv.DictReader(self.read(f"{folder}/moves.csv").splitlines())
        }


class Simulation(SlotTest):
    def test_analyze_writes_a_folder_named_after_the_program(self) -> None:
        text = self.feedwright("analyze", "slot.yaml", "--no-report").stdout
        self.assertEqual(set(self.contents("slot")), {"summary.json", "moves.csv", "slot.annotated.nc"})
        self.assertEqual(self.read("slot/moves.csv").splitlines()[0], f"{PATH_COLUMNS},{RESULT_COLUMNS}")
        summary, rows = self.summary("slot"), self.rows("slot")
        self.assertEqual((summary["stock_mm3"], summary["moves"]), (60 * 40 * 20, len(rows)))
        self.assertAlmostEqual(summary["removed_mm3"], 60 * 4 * (2 + 10), delta=15)
        self.assertEqual(summary["force_peak_n"], float(rows[9]["force_peak_n"]))
        self.assertEqual((rows[7]["flags"], rows[9]["flags"], rows[9]["new_feed_mm_min"]), ("", "force", ""))
        self.assertIn("60 × 40 × 20 mm", text)
        self.assertIn("\nslot.nc:9: limit: ", text)

    def test_check_is_a_gate_and_flags_override_the_job(self) -> None:
        failed = self.feedwright("check", "slot.yaml", "--quiet", status=1)
        self.assertEqual(failed.stdout, "")
        self.assertRegex(failed.stderr, r"(?m)^slot\.nc:9: ")
        self.feedwright("check", "slot.yaml", "--max-force", "200 lbf", "--no-report")
        self.assertAlmostEqual(self.summary("slot")["tools"][0]["limits"]["force_n"], 889.644)
        self.feedwright(
            "check", "--set", "limits.force=900", "--set", "limits.chip=0.05", "slot.yaml", status=1
        )
        self.assertEqual(self.rows("slot")[9]["flags"], "chip")

    def test_optimize_writes_a_program_that_passes(self) -> None:
        summary = json.loads(self.feedwright("optimize", "slot.yaml", "--json", "--out", "out").stdout)
        self.assertEqual(summary, self.summary("out"))
        self.assertLessEqual(set(summary) - {"optimized"}, set(summary["optimized"]))
        self.assertTrue(270 < summary["optimized"]["force_peak_n"] <= 300 < summary["force_peak_n"])
        self.assertEqual(self.rows("out")[9]["limited_by"], "force")
        self.feedwright("check", "slot.yaml", "--program", "out/slot.optimized.nc", "--out", "again")
        self.assertEqual(self.summary("again")["force_peak_n"], summary["optimized"]["force_peak_n"])

    def test_a_limit_that_no_feed_meets_is_status_1(self) -> None:
        self.feedwright("optimize", "slot.yaml", "--max-force", "20", "-o", "new.nc", status=1)
        self.assertIn("M30", self.read("new.nc"))
        self.assertNotIn("slot.optimized.nc", self.contents("slot"))

    def test_the_cut_stock_is_the_next_jobs_stock(self) -> None:
        self.feedwright("analyze", "slot.yaml", "--stl", "cut.stl", "--ply", "cut.ply", "--no-report")
        self.assertIn(b"error_um", self.contents()["cut.ply"][:1000])
        (self.folder / "next.nc").write_text(self.read("slot.nc").replace("Y20", "Y32"))
        self.feedwright("analyze", "slot.yaml", "--program", "next.nc", "--stock", "cut.stl", "--no-report")
        self.assertAlmostEqual(self.summary("next")["stock_mm3"], 48000 - 2880, delta=50)

    def test_a_program_without_an_extension_keeps_its_name(self) -> None:
        shutil.copy(self.folder / "slot.nc", self.folder / "O1000")
        self.feedwright("analyze", "slot.yaml", "--program", "O1000", "--no-report")
        self.assertIn("O1000.annotated", self.contents("O1000-out"))

    def test_only_a_terminal_gets_a_progress_bar(self) -> None:
        self.assertEqual(self.feedwright("analyze", "slot.yaml", "--no-report").stderr, "")
        screen, terminal = pty.openpty()
        subprocess.run(
            [PROGRAM, "analyze", "slot.yaml", "--no-report"],
            cwd=self.folder,
            stderr=terminal,
            stdout=subprocess.DEVNULL,
            check=True,
        )
        os.close(terminal)
        self.assertRegex(os.read(screen, 1 << 16), rb"\r\[[# ]+\] +\d+%")
        os.close(screen)


class Filter(SlotTest):
    def test_standard_output_has_only_the_program(self) -> None:
        before = self.contents()
        piped = self.feedwright(
            "optimize", "slot.yaml", "--program", "-", "-o", "-", input=self.read("slot.nc")
        )
        self.assertEqual(self.contents(), before)
        self.assertIn("Cycle time", piped.stderr)
        self.feedwright("optimize", "slot.yaml", "--no-report")
        self.assertEqual(piped.stdout, self.read("slot/slot.optimized.nc"))

    def test_standard_output_gets_nothing_from_a_failure(self) -> None:
        for status, old, new in [(2, "G1 X70", "G777 X70"), (1, "G1 X-10", "G0 X-10")]:
            done = self.feedwright(
                "optimize",
                "slot.yaml",
                "--program",
                "-",
                "-o",
                "-",
                status=status,
                input=self.read("slot.nc").replace(old, new),
            )
            self.assertEqual(done.stdout, "")
            self.assertRegex(done.stderr, r"(?m)^stdin:\d+: ")

    def test_a_subprogram_that_needs_new_feeds_is_not_left_behind(self) -> None:
        (self.folder / "O2000.nc").write_text("O2000\nG1 X-10. F1800.\nM99\n")
        (self.folder / "slot.nc").write_text(self.read("slot.nc").replace("G1 X-10", "M98 P2000"))
        done = subprocess.run(
            [PROGRAM, "optimize", "slot.yaml", "--dialect", "fanuc", "-o", "-"],
            cwd=self.folder,
            capture_output=True,
            text=True,
        )
        self.assertEqual((done.returncode != 0, done.stdout), (True, ""))
        self.assertIn("O2000.nc", done.stderr)


class Reading(SlotTest):
    def test_path_needs_only_the_program(self) -> None:
        lines = self.feedwright("path", "slot.nc").stdout.splitlines()
        self.assertEqual(lines[0], PATH_COLUMNS)
        self.assertIn("9,1,line,-10,20,-4,0,0,1,80,1800,8000", lines)

    def test_init_writes_a_job_but_never_over_one(self) -> None:
        job = self.read("slot.yaml")
        self.assertIn("slot.yaml: ", self.feedwright("init", "slot.nc", status=2).stderr)
        self.assertEqual(self.read("slot.yaml"), job)
        self.feedwright("init", "slot.nc", "-o", "jobs/new.yaml")
        self.assertIn("../slot.nc", self.read("jobs/new.yaml"))

    def test_materials_names_its_sources(self) -> None:
        self.assertRegex(self.feedwright("materials").stdout, r"(?m)^al7075-t6 .*\n(.*\n)? +source: \w")


class Usage(SlotTest):
    def test_mistakes_are_status_2_with_a_remedy(self) -> None:
        mistakes: list[tuple[list[str], str]] = [
            ([], "Examples"),
            (["analyse", "slot.yaml"], "'analyze'"),
            (["check"], "JOB"),
            (["check", "slot.yaml", "--max-forse", "3"], "'--max-force'"),
            (["check", "slot.yaml", "--max-force", "much"], "--max-force"),
            (["check", "slot.yaml", "--threads", "-1"], "--threads"),
            (["check", "slot.yaml", "--set", "limits.chip"], "KEY=VALUE"),
            (["optimize", "slot.yaml", "-o", "-", "--json"], "--json"),
            (["check", "missing.yaml"], "missing.yaml: "),
            (["calibrate"], "modes"),
        ]
        for arguments, words in mistakes:
            with self.subTest(arguments):
                done = self.feedwright(*arguments, status=2)
                self.assertEqual(done.stdout, "")
                self.assertIn(words, done.stderr)
        self.assertEqual(set(os.listdir(self.folder)), {"slot.nc", "slot.yaml"})

    def test_version(self) -> None:
        self.assertRegex(self.feedwright("--version").stdout, r"^feedwright \d+\.\d+\.\d+\n$")

    def test_every_flag_is_in_the_manual_and_the_man_page(self) -> None:
        manual = (SOURCE / "docs/commands.md").read_text()
        man_page = (SOURCE / "plugin/packaging/feedwright.1.in").read_text().replace("\\-", "-")
        for command in COMMANDS:
            text = self.feedwright(*command.split(), "--help").stdout
            self.assertRegex(text, rf"Example:\n *feedwright {command}")
            for flag in re.findall(r"(?m)^ +(--[a-z-]+)", text):
                self.assertIn(flag, manual)
                self.assertIn(flag, man_page)

    def test_completion(self) -> None:
        script = (
            'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _feedwright "$1"; echo "${COMPREPLY[*]}"'
        )
        for words, offer in [
            (["opt"], "optimize"),
            (["calibrate", "mo"], "modes"),
            (["check", "slot"], ""),
            (["check", "--max-f"], "--max-force"),
            (["check", "--material", "al7075-t6-"], "al7075-t6-hss"),
        ]:
            done = self.call(
                "bash", "-c", script, SOURCE / "plugin/packaging/feedwright.bash", PROGRAM, *words
            )
            self.assertEqual(done.stdout.strip(), offer)
