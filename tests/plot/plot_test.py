"""scripts/plot, on small studies that the program named by SMALE17 makes."""
from __future__ import annotations

import base64
import json
import math
import os
import shutil
import signal
import subprocess
import tempfile
import unittest
from html.parser import HTMLParser
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from support import HEADER, SCRIPTS, TRACE, plot, program, python_with_matplotlib, smale17
from smale17_plot.errors import Failure
from smale17_plot.output import check_own, write_files
from smale17_plot.studies import group
from smale17_plot.thin import thin
from smale17_plot.trace import read_trace
from smale17_plot.words import number, percent

ODD_NAME = "<b>$x^$ & é"
QUICK = "--threads 1 --arithmetic double"
work = Path()


def setUpModule() -> None:
    global work
    work = Path(tempfile.mkdtemp())
    unittest.addModuleCleanup(shutil.rmtree, work)
    cost = f"cost {QUICK} --degrees 2 --degrees 1,1 --samples 120"
    smale17(work, f"{cost} --shard 0/2 --out even")
    smale17(work, f"{cost} --shard 1/2 --out odd")
    precision = "precision --threads 1 --degrees 1 --degrees 2 --bits 8,24 --find"
    smale17(work, f"{precision} --samples 10 --input-digits 2,9 --out precision")
    smale17(work, f"{precision} --samples 4 --phase floor --shard 0/2 --out", ODD_NAME)
    smale17(work, "solve --threads 1 --random 2 --trace path.csv")


def result_of(*folders: str) -> Any:
    return json.loads(smale17(work, "report --json", *folders))


def scratch() -> Path:
    return Path(tempfile.mkdtemp(dir=work))


def stand_in(body: str) -> str:
    """A shell script in place of the program."""
    file = scratch() / "smale17"
    file.write_text(f"#!/bin/sh\n{body}\n")
    file.chmod(0o755)
    return str(file)


class Report(HTMLParser):
    def __init__(self, file: Path) -> None:
        super().__init__()
        self.tags: set[str] = set()
        self.links: list[str] = []
        self.texts: list[str] = []
        self.feed(file.read_text("utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.add(tag)
        self.links += [value or "" for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data: str) -> None:
        self.texts.append(data)


class SeveralStudies(unittest.TestCase):
    done: subprocess.CompletedProcess[str]
    out: Path
    report: Report

    @classmethod
    def setUpClass(cls) -> None:
        cls.done = plot(work, "even", "precision", "--trace", "path.csv", ODD_NAME, "odd")
        if cls.done.returncode != 0:
            raise RuntimeError(cls.done.stderr)
        cls.out = work / "smale17-figures"
        cls.report = Report(cls.out / "report.html")

    def test_prints_the_files_that_it_wrote(self) -> None:
        figures = ["cost-operations", "cost-phases", "cost-steps", "cost-rounds",
                   "precision-bits-needed", "precision-success-bits", "precision-success-digits",
                   "precision2-bits-needed", "precision2-success-bits", "comparison-bits",
                   "trace-path"]
        names = [f"{figure}.{kind}" for figure in figures for kind in ("svg", "png")]
        names.append("report.html")
        self.assertEqual(self.done.stdout.splitlines(), [f"smale17-figures/{n}" for n in names])
        self.assertCountEqual(os.listdir(self.out), names)

    def test_figures_are_small_and_well_formed(self) -> None:
        for svg in self.out.glob("*.svg"):
            self.assertEqual(ElementTree.parse(svg).getroot().tag.rpartition("}")[2], "svg")
            self.assertLess(svg.stat().st_size, 100_000, svg)
            self.assertEqual(svg.with_suffix(".png").read_bytes()[:4], b"\x89PNG")

    def test_report_holds_every_figure_and_links_to_nothing_else(self) -> None:
        self.assertEqual([x for x in self.report.links if not x.startswith(("#", "data:"))], [])
        self.assertCountEqual([base64.b64decode(link.partition(",")[2])
                               for link in self.report.links if link.startswith("data:image")],
                              [svg.read_bytes() for svg in self.out.glob("*.svg")])

    def test_shards_are_merged_into_the_programs_numbers(self) -> None:
        self.assertIn("cost: even, odd", self.report.texts)
        for shape in result_of("even", "odd")["shapes"]:
            self.assertIn(f"{round(shape['mean_operations']):,}", self.report.texts)

    def test_an_incomplete_study_says_so_everywhere(self) -> None:
        warning = "Incomplete: the records lack 4 of 8 samples."
        self.assertIn(warning, self.report.texts)
        self.assertIn(f"{ODD_NAME}: {warning}", self.done.stderr)
        self.assertIn(warning, (self.out / "precision2-bits-needed.svg").read_text("utf-8"))
        self.assertNotIn("Incomplete", (self.out / "cost-operations.svg").read_text("utf-8"))

    def test_a_name_stays_text(self) -> None:
        self.assertIn(f"precision2: {ODD_NAME}", self.report.texts)
        self.assertNotIn("b", self.report.tags)

    def test_an_installed_copy_draws_the_same_bytes_whatever_the_users_style(self) -> None:
        prefix = scratch()
        (prefix / "bin").mkdir()
        script = Path(shutil.copy(SCRIPTS / "plot", prefix / "bin/smale17-plot"))
        (prefix / "bin/smale17").symlink_to(program())
        shutil.copytree(SCRIPTS / "smale17_plot", prefix / "share/smale17/smale17_plot")
        (prefix / "matplotlibrc").write_text("figure.facecolor: black\nfont.size: 30\n")
        (prefix / "json.py").write_text("raise SystemExit(9)\n")
        done = plot(prefix, str(work / "precision/records.jsonl"), str(work / "path.csv"),
                    "--out", "a/b", script=script, SMALE17="", MPLBACKEND="unknown")
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        for name in ("precision-bits-needed.svg", "precision-bits-needed.png", "trace-path.svg"):
            self.assertTrue((prefix / "a/b" / name).read_bytes() == (self.out / name).read_bytes(),
                            name)


class Figures(unittest.TestCase):
    results: dict[str, Any]
    figures: dict[str, Any]

    @classmethod
    def setUpClass(cls) -> None:
        shapes = " ".join(f"--degrees {degrees}" for degrees in (
            "1 2 3 4 5 6 7 8 1,1 1,2 2,1 2,2 1,3 1,1,1 1,1,1,1,1".split()))
        audit = smale17(work, f"audit {QUICK} {shapes} --samples 1 --out audit --json")
        smale17(work, f"cost {QUICK} --degrees 2 --samples 2 --max-steps 5 --out cut")
        cls.results = {name: result_of(name) for name in ("cut", "precision")}
        cls.results["audit"] = json.loads(audit)
        cls.results["cost"] = result_of("even", "odd")
        records = (work / "even/records-0-of-2.jsonl").read_text().splitlines(keepends=True)
        for name, count in (("begun", 2), ("bare", 1)):
            (work / f"{name}.jsonl").write_text("".join(records[:count]))
            cls.results[name] = result_of(f"{name}.jsonl")
        done = subprocess.run(
            [python_with_matplotlib(), "-B", str(Path(__file__).with_name("inspect_figures.py"))],
            input=json.dumps(cls.results), stdout=subprocess.PIPE, text=True, check=True)
        cls.figures = json.loads(done.stdout)

    def test_no_text_overlaps_another_or_leaves_the_picture(self) -> None:
        self.assertEqual(len(self.figures), 20)
        for name, figure in self.figures.items():
            self.assertEqual((figure["overlaps"], figure["clipped"]), ([], []), name)

    def test_operations_show_the_mean_its_interval_and_the_theorems_bound(self) -> None:
        lines = self.figures["cost-operations"]["lines"]
        for row, shape in enumerate(self.results["cost"]["shapes"]):
            self.assertIn([[shape["mean_operations"], row]], lines)
            self.assertIn([[end, row] for end in shape["operations_interval"]], lines)
            bound = 2 ** 17 * shape["n"] * shape["D"] ** 1.5 * shape["N"] * shape["per_step"]
            self.assertTrue(any(math.isclose(line[0][0], bound) and line[0][1] == row
                                for line in lines if len(line) == 1))

    def test_bits_show_the_programs_levels_and_fit(self) -> None:
        figure, result = self.figures["precision-bits-needed"], self.results["precision"]
        self.assertCountEqual(
            [(round(line[0][0], 1), line[0][1]) for line in figure["lines"] if len(line) == 1],
            [(round(math.log2(shape["N"]), 1), level["bits"]) for shape in result["shapes"]
             for level in shape["least_bits"]["levels"][:2]])
        self.assertEqual(len(result["fits"]), 2)
        for fit in result["fits"]:
            self.assertIn(f"{fit['success']}% of the samples: C = {fit['C']:.3g},",
                          "\n".join(figure["texts"]))
            self.assertTrue(any(all(math.isclose(y, fit["C"] * x) for x, y in line)
                                for line in figure["lines"] if len(line) == 2))

    def test_success_is_in_percent_of_the_samples(self) -> None:
        rows = self.results["precision"]["shapes"][0]["by_bits"]
        self.assertEqual(self.figures["precision-success-bits"]["lines"],
                         [[[row["bits"], 10 * row[outcome]] for row in rows]
                          for outcome in ("certified", "same_root", "same_steps")])

    def test_a_shape_without_samples_is_left_out(self) -> None:
        self.assertEqual([t for t in self.figures["begun-operations"]["texts"] if " N = " in t],
                         ["(2)  N = 3"])
        self.assertEqual([name for name in self.figures if name.startswith("bare")], [])

    def test_runs_that_were_cut_off_are_announced(self) -> None:
        self.assertIn("Cut off: 2 runs did not finish, so the means are too low.",
                      self.figures["cut-operations"]["texts"])

    def test_a_violated_claim_is_reported(self) -> None:
        header, record = (work / "audit/records.jsonl").read_text().splitlines()[:2]
        faulty = json.loads(record)
        faulty["observed"]["machine.faults"] = [1]
        folder = scratch()
        (folder / "records.jsonl").write_text(f"{header}\n{json.dumps(faulty)}\n")
        self.assertEqual(plot(folder, ".", "--out", ".").returncode, 0)
        texts = Report(folder / "report.html").texts
        self.assertIn("Violated: machine.faults.", texts)
        row = texts[texts.index("machine.faults"):]
        self.assertEqual(row[:row.index("\n")], ["machine.faults", "implementation", "our machine",
                                                 "1", "1", "-", "0", "0", "violated"])
        self.assertIn("Violated", (folder / "audit-trackers.svg").read_text("utf-8"))


class Findings(unittest.TestCase):
    def figures(self, command: str) -> tuple[Any, Any]:
        result = json.loads(smale17(work, f"{command} {QUICK} --json"))
        figures = json.loads(subprocess.run(
            [python_with_matplotlib(), "-B", str(Path(__file__).with_name("inspect_figures.py"))],
            input=json.dumps({"a": result}), stdout=subprocess.PIPE, text=True, check=True).stdout)
        for name, figure in figures.items():
            self.assertEqual((figure["overlaps"], figure["clipped"]), ([], []), name)
        return result, figures

    def test_steps_are_held_against_the_bound_only_where_it_is_stated(self) -> None:
        result, figures = self.figures(
            "cost --degrees 2 --degrees 1,2,2 --model ideal --samples 32")
        shape, lines = result["shapes"][1], figures["a-bound"]["lines"]
        self.assertEqual([line for line in lines if len(line) == 1],
                         [[[shape["mean_steps"], 0]], [[2 ** 17 * 3 * 2 * 2 ** 0.5 * 24, 0]]])
        self.assertIn([[end, 0] for end in shape["ci95"]["steps"]], lines)

    def test_three_shapes_get_a_fit_with_an_intercept(self) -> None:
        result, figures = self.figures("precision --degrees 2 --degrees 2,2 --degrees 2,2,2 --find "
                                       "--samples 6 --schedule widest --tracker condition")
        fit, = result["affine_fits"]
        self.assertGreater(fit["a"], 5)
        self.assertTrue(any(all(math.isclose(y, fit["a"] + fit["C"] * x) for x, y in line)
                            for line in figures["a-bits-needed"]["lines"] if len(line) == 2))


class Usage(unittest.TestCase):
    def test_bad_input_gets_one_line_and_writes_nothing(self) -> None:
        folder = scratch()
        (folder / "empty").mkdir()
        (folder / "bad.jsonl").write_text((work / "precision/records.jsonl").read_text() + "x\n")
        (folder / "bad.csv").write_text(HEADER + "1,0.5,big,3,0.1\n")
        for arguments, message in (
                (["--out", "x"], "give a folder"), (["--bogus", "empty"], "--bogus"),
                (["no\nwhere"], r"cannot read no\nwhere: No such file"),
                (["empty"], "empty: this folder holds no records"),
                (["bad.jsonl"], "bad.jsonl:22: "), (["bad.csv"], "bad.csv:2: mu is 'big'"),
                (["--trace", "empty"], "cannot read empty: Is a directory"),
                (["empty", "--out", "bad.csv/x"], "bad.csv is not a folder")):
            with self.subTest(arguments):
                done = plot(folder, *arguments, SMALE17_PYTHON=python_with_matplotlib())
                self.assertEqual((done.returncode, done.stdout, done.stderr.count("\n")),
                                 (2, "", 1))
                self.assertIn(message, done.stderr)
        self.assertFalse((folder / "smale17-figures").exists())

    def test_a_missing_or_broken_program_is_named(self) -> None:
        for named, status in ((str(work / "absent"), 2), (stand_in("echo '[]'"), 1)):
            done = plot(work, "even", SMALE17=named, SMALE17_PYTHON=python_with_matplotlib())
            self.assertEqual((done.returncode, done.stderr.count("\n")), (status, 1))
            self.assertIn(named, done.stderr)

    def test_only_help_works_without_matplotlib(self) -> None:
        python = stand_in(f'exec "{python_with_matplotlib()}" -S -E "$@"')
        done = plot(work, "--help", SMALE17_PYTHON=python)
        self.assertEqual(done.returncode, 0)
        self.assertIn("--trace FILE", done.stdout)
        done = plot(work, "even", SMALE17_PYTHON=python)
        self.assertEqual(done.returncode, 2)
        self.assertIn("cannot import matplotlib", done.stderr)

    def test_an_interrupt_ends_it_cleanly(self) -> None:
        slow = stand_in("echo started >&2; exec sleep 60")
        with subprocess.Popen([str(SCRIPTS / "plot"), "even"], cwd=work, text=True,
                              stderr=subprocess.PIPE, env={**os.environ, "SMALE17": slow},
                              start_new_session=True,
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
                              ) as process:
            assert process.stderr
            self.assertEqual(process.stderr.readline(), "started\n")
            os.killpg(process.pid, signal.SIGINT)
            self.assertEqual(process.stderr.read(), "smale17-plot: interrupted\n")
            self.assertEqual(process.wait(), 130)

    def test_only_an_earlier_plot_is_replaced(self) -> None:
        folder, files = scratch(), {"report.html": b"<title>smale17 report</title>", "a.svg": b"a"}
        (folder / "report.html").write_text("<title>my thesis</title>")
        with self.assertRaisesRegex(Failure, "report.html is not from an earlier plot"):
            check_own(folder, files)
        write_files(folder, files, [])
        check_own(folder, files)

    def test_inputs_are_never_overwritten(self) -> None:
        folder = scratch()
        (folder / "records.jsonl").write_text("kept")
        (folder / "report.html").symlink_to("records.jsonl")
        with self.assertRaisesRegex(Failure, "would be overwritten"):
            write_files(folder, {"report.html": b"new"}, [folder / "records.jsonl"])
        write_files(folder, {"report.html": b"new"}, [folder])
        self.assertEqual((folder / "records.jsonl").read_text(), "kept")
        self.assertEqual((folder / "report.html").read_text(), "new")

    def test_studies_differ_by_their_settings_and_not_by_their_size(self) -> None:
        for name, flags in (("few", "--samples 1"), ("more", "--samples 2"),
                            ("other", "--samples 1 --seed 2")):
            smale17(work, f"cost {QUICK} --degrees 2 {flags} --out {name}")
        few, more, other = work / "few", work / "more", work / "other"
        self.assertEqual(group([few, other, more, few]), [[few, more], [other]])


class Traces(unittest.TestCase):
    def read(self, content: bytes) -> Any:
        file = scratch() / "trace.csv"
        file.write_bytes(content)
        return read_trace(file)

    def test_rows_are_split_into_rounds(self) -> None:
        legs = self.read(TRACE.encode()).legs
        self.assertEqual(
            [(x.round, x.first_step, x.operations, *map(list, (x.t, x.mu, x.tau))) for x in legs],
            [(2, 1, 1200, [0.25], [1.5], [0.002]),
             (3, 2, 1234567, [0.125, 1], [2.5, math.inf], [4.5e-05, 0])])

    def test_saved_forms_read_as_the_clean_one(self) -> None:
        clean = self.read(TRACE.encode()).legs
        for content in (
                TRACE.replace("\n", "\r\n").encode("utf-8-sig") + b"\r\n,,,,\r\n \r\n",
                TRACE.replace(",", "\t").encode("utf-16"), TRACE.encode("utf-32"),
                TRACE.replace("\n", "\r").encode(), TRACE.strip().encode(),
                TRACE.replace(",", ";").replace(".", ",").replace("1234567", "1.234.567").encode(),
                ("Caf\xe9\n\n" + TRACE.replace(",", ", ").upper()).encode("latin-1"),
                "\n".join(",".join(row.split(",")[::-1]) for row in TRACE.split()).encode()):
            with self.subTest(content):
                self.assertEqual(self.read(content).legs, clean)

    def test_the_torn_row_of_a_killed_run_is_left_out(self) -> None:
        for torn in ("4,0.5", "4,0.5,2,1234999,", "4,0.5,2,1234999,4.5", "4,0.5,2,1234999,4e-"):
            trace = self.read((TRACE + torn).encode())
            self.assertEqual((trace.steps, trace.warnings),
                             (3, ["Line 5 is cut short, and was left out."]))

    def test_bad_traces_are_refused_with_place_and_cause(self) -> None:
        for content, message in (
                ("", "lacks the header"), ("x^2 - 1\n", "lacks the header"), (HEADER, "no steps"),
                (TRACE + "3,1\n", ":5: this row has 2 cells"),
                (HEADER + "1,0,5,2,7,0,1\n", ":2: this row has 7 cells"),
                (HEADER + "1,nan,2,7,0.1\n", ":2: t is nan"),
                (HEADER + "1.5,0,2,7,0.1\n", ":2: round is 1.5"),
                (HEADER + "1,0,-2,7,0.1\n", ":2: mu is negative")):
            with self.subTest(content), self.assertRaisesRegex(Failure, message):
                self.read(content.encode())

    def test_thinning_keeps_the_ends_and_the_peaks(self) -> None:
        ys = [2.0] * 10_000
        ys[1234], ys[5678], ys[9000], ys[9001] = 50, 0.1, math.inf, math.nan
        kept = thin(range(len(ys)), ys, 1000)
        self.assertLessEqual({0, 1234, 5678, 9999}, set(kept))
        self.assertFalse({9000, 9001} & set(kept))
        self.assertLessEqual(len(kept), 22)

    def test_a_long_rough_trace_gives_a_small_figure(self) -> None:
        folder, steps = scratch(), 100_000
        (folder / "long.csv").write_text(HEADER + "".join(
            f"1,{k / steps},{1 + k * k % 997},{k},{1e-3 / (1 + k * k % 991)}\n"
            for k in range(steps)))
        self.assertEqual(plot(folder, "long.csv", "--out", ".").returncode, 0)
        self.assertLess((folder / "trace-path.svg").stat().st_size, 120_000)
        self.assertIn("100,000", Report(folder / "report.html").texts)


class Words(unittest.TestCase):
    def test_numbers(self) -> None:
        self.assertEqual([number(x) for x in (None, 12345678, 1234.56, 0.123456, 2.5e9)],
                         ["–", "12,345,678", "1,235", "0.1235", "2.5e+09"])

    def test_only_none_and_all_are_0_and_100_percent(self) -> None:
        self.assertEqual([percent(x) for x in (0, 1e-6, 0.025, 0.999, 1)],
                         ["0%", "<0.01%", "2.5%", ">99%", "100%"])
