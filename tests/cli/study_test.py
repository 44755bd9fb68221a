"""Records: threads, lanes, ranks, kills and full disks change no sample."""
import csv
import os
import resource
import shutil
import signal
import subprocess
import unittest
from json import loads

from program import DATA, Case, timeless, wait_for

SHAPES = "cost --degrees 2 --degrees 1,2 --samples 20"
COST = f"{SHAPES} --tracker condition"


def records(folder):
    lines = [loads(line) for file in folder.glob("*.jsonl")
             for line in file.read_text().splitlines()]
    return sorted((line for line in lines if "index" in line),
                  key=lambda line: (line["degrees"], line["index"]))


class Equal(Case):
    def stored(self, study, flags):
        folder = self.tmp / f"{study[:4]} {flags}"
        self.call(study, flags, "--out", folder)
        return records(folder)

    def test_lanes_threads_and_mpfr(self):
        scalar = self.stored(SHAPES, "--arithmetic double --lanes 1 --threads 1")
        self.assertEqual(len(scalar), 40)
        for flags in ("--arithmetic double --lanes 2", "--arithmetic double --threads 1",
                      "--arithmetic double --threads 2", "--arithmetic mpfr"):
            with self.subTest(flags):
                self.assertEqual(self.stored(SHAPES, flags), scalar)

    def test_the_other_studies(self):
        for study in ("audit --degrees 1,2 --samples 10 --arithmetic double",
                      "precision --degrees 2 --samples 10 --bits 12,24 --find --arithmetic double"):
            with self.subTest(study):
                self.assertEqual(self.stored(study, "--lanes 1 --threads 1"),
                                 self.stored(study, "--threads 2"))

    @unittest.skipUnless(shutil.which("mpirun"), "mpirun is not installed")
    def test_three_mpi_ranks(self):
        allowed = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                   "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_plm_rsh_agent": "false",
                   "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}
        self.call(COST, "--out", self.tmp / "ranks", before=["mpirun", "-n", "3"],
                  env={**os.environ, **allowed}, stdin=subprocess.DEVNULL)
        whole = self.json(COST, "--out", self.tmp / "whole")
        self.assertEqual(len(list((self.tmp / "ranks").iterdir())), 3)
        self.assertEqual(records(self.tmp / "ranks"), records(self.tmp / "whole"))
        self.assertEqual(timeless(self.json("report", self.tmp / "ranks")), timeless(whole))

    def test_a_slurm_task_takes_its_shard(self):
        task = {"SLURM_PROCID": "1", "SLURM_NTASKS": "4", "SLURM_STEP_ID": "0"}
        self.call(COST, "--out", self.tmp, env={**os.environ, **task})
        self.assertEqual({line["index"] for line in records(self.tmp)}, {1, 5, 9, 13, 17})


class Precision(Case):
    def test_a_file_without_noise_goes_to_bp_and_says_so(self):
        study = ["precision", DATA / "formats" / "ellipse.txt", "--bits 4,40 --samples 6"]
        done = self.call(*study, "--json")
        self.assertIn("no noise", done.stderr)
        result = loads(done.stdout)
        self.assertEqual(result["settings"]["algorithm"], "bp")
        self.assertEqual([row["certified"] for row in result["shapes"][0]["by_bits"]], [0, 6])
        self.refuses("no noise", *study, "--algorithm dbp")


class Records(Case):
    def test_three_kills_change_nothing(self):
        study = "audit --degrees 2 --samples 240 --arithmetic double"
        file = self.tmp / "records.jsonl"
        for lines in (10, 30, 50):
            process = self.start(study, "--threads 1 --out", self.tmp)
            wait_for(lambda: file.exists() and file.read_bytes().count(b"\n") > lines)
            process.kill()
            self.assertEqual(process.wait(), -signal.SIGKILL)
            os.truncate(file, file.stat().st_size - 17)  # as if in mid-line
        self.assertEqual(timeless(self.json(study, "--out", self.tmp)), timeless(self.json(study)))
        self.assertEqual([line["index"] for line in records(self.tmp)], list(range(240)))

    def test_ctrl_c_keeps_what_is_done(self):
        process = self.start("cost --degrees 2,2 --samples 1000000 --json --out", self.tmp)
        file = self.tmp / "records.jsonl"
        wait_for(lambda: file.exists() and file.read_bytes().count(b"\n") > 3)
        process.send_signal(signal.SIGINT)
        result = loads(process.stdout.read())
        self.assertEqual((process.wait(), result["status"]), (1, "incomplete"))
        self.assertEqual(result["shapes"][0]["samples"], len(records(self.tmp)))

    def test_other_settings_are_refused_and_more_samples_are_not(self):
        self.call(COST, "--out", self.tmp)
        before = (self.tmp / "records.jsonl").read_bytes()
        self.refuses("seed 1, not 2", COST, "--seed 2 --out", self.tmp)
        self.refuses("study", COST.replace("cost", "audit"), "--out", self.tmp)
        self.assertEqual((self.tmp / "records.jsonl").read_bytes(), before)
        more = self.json(COST.replace("20", "25"), "--out", self.tmp)
        self.assertEqual(timeless(more), timeless(self.json("report", self.tmp)))
        self.assertEqual(len(records(self.tmp)), 50)

    def test_a_full_disk_leaves_whole_records(self):
        done = self.call(COST, "--out", self.tmp, status=1, preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (3000, 3000)))
        self.assertIn("cannot write", done.stderr)
        self.assertGreater(len(records(self.tmp)), 3)
        self.assertEqual(timeless(self.json(COST, "--out", self.tmp)), timeless(self.json(COST)))

    def test_report_counts_once_and_names_what_is_missing(self):
        for folder, shard in (("a", "0/2"), ("b", "0/4"), ("c", "1/4")):
            self.call(COST, "--shard", shard, "--out", self.tmp / folder)
        result = self.json("report", [self.tmp / name for name in "abc"], status=1)
        self.assertEqual([shape["samples"] for shape in result["shapes"]], [15, 15])
        self.assertEqual(result["missing"][0]["ranges"], [[k, k] for k in range(3, 20, 4)])

    def test_damage_is_named_by_line(self):
        self.call(COST, "--out", self.tmp)
        file = self.tmp / "records.jsonl"
        text = file.read_text()
        file.write_text(text.replace('"steps"', '"stops"', 1))
        self.refuses("records.jsonl:2:", "report", self.tmp)
        file.write_text(text.replace('"format":1', '"format":99'))
        self.refuses("99", "report", self.tmp)

    def test_an_unknown_word_is_damage(self):
        file = self.tmp / "records.jsonl"
        for study, key in (("cost", "status"), ("audit", "status"), ("precision", "cause"),
                           ("precision", "limited_by"), ("cost", "model")):
            with self.subTest(study, key=key):
                text = (DATA / "release-15b0f9f" / study / "records.jsonl").read_text()
                file.write_text(text.replace(f'"{key}":"', f'"{key}":"un', 1))
                self.refuses("damaged", "report", self.tmp)
        file.write_text(text.replace('"phases":[]', '"phases":["lunch"]'))
        self.refuses('"lunch": the file is damaged', "report", self.tmp)

    def test_records_saved_by_an_editor_resume(self):
        whole = timeless(self.json(COST, "--out", self.tmp))
        file = self.tmp / "records.jsonl"
        lines = file.read_bytes().splitlines()[:-5]
        for end in (b"\r\n", b"\r", b"\n\n"):
            file.write_bytes(b"\xef\xbb\xbf" + end.join(lines))
            self.assertEqual(timeless(self.json(COST, "--out", self.tmp)), whole)
            self.assertEqual(timeless(self.json("report", self.tmp)), whole)

    def test_the_table_as_csv(self):
        rows = list(csv.DictReader(self.call(COST, "--csv").stdout.splitlines()))
        self.assertEqual([row["degrees"] for row in rows], ["2", "1,2"])
        self.assertEqual(float(rows[1]["mean_steps"]), self.json(COST)["shapes"][1]["mean_steps"])

    def test_memory_is_flat_in_the_samples(self):
        def peak(samples):
            process = self.start("cost --degrees 1 --arithmetic double --samples", samples,
                                 "--out", self.tmp / str(samples))
            return os.wait4(process.pid, 0)[2].ru_maxrss
        self.assertLess(peak(20000), 1.1 * peak(2000))
        self.assertEqual(len(records(self.tmp / "20000")), 20000)

    def test_records_of_format_1_still_open_whole(self):
        for kind in ("cost", "audit", "precision"):
            with self.subTest(kind):
                folder = DATA / "format-1" / kind
                result = self.json("report", folder)
                self.assertEqual(result["study"], kind)
                self.assertEqual(sum(shape["samples"] for shape in result["shapes"]),
                                 len(records(folder)))
