"""Studies under a launcher's environment, and on a file system that fails late."""
import fcntl
import os
import shutil
import subprocess
import sys
import unittest
from json import loads
from pathlib import Path

from program import PROGRAM, Case, timeless, wait_for, words

COST = "cost --degrees 2 --samples 16"
# What `srun -n 4 --pty bash` leaves to the one shell that it starts.
STEP = {"SLURMD_NODENAME": "n", "SLURM_STEP_ID": "0", "SLURM_PROCID": "0",
        "SLURM_STEP_NUM_TASKS": "4"}


def under(**variables):
    return {**os.environ, **{name: str(value) for name, value in variables.items()}}


class Shards(Case):
    def test_a_lone_process_in_a_step_runs_the_whole_study(self):
        done = self.call(COST, "--json", env=under(**STEP))
        self.assertEqual(timeless(loads(done.stdout)), timeless(self.json(COST)))
        self.assertIn("only with --out", done.stderr)

    def test_the_interactive_step_of_salloc_is_one_process(self):
        step = under(**{**STEP, "SLURM_STEP_ID": 4294967290})
        self.assertEqual(self.json(COST, "--out", self.tmp, env=step)["shapes"][0]["samples"], 16)

    def test_a_shard_says_what_it_leaves(self):
        done = self.call(COST, "--json --out", self.tmp, env=under(**STEP))
        result = loads(done.stdout)
        self.assertEqual((result["shard"], result["left_to_other_shards"]), ([0, 4], 12))
        self.assertIn("not the whole study: it covers 4 of 16", result["notes"][0])
        self.assertIn(result["notes"][0], done.stderr)
        self.assertIn("--shard 0/1", done.stderr)
        whole = self.json(COST, "--shard 0/1 --out", self.tmp, env=under(**STEP))
        self.assertEqual(timeless(whole), timeless(self.json(COST)))

    def test_uneven_shards_add_up(self):
        for shard in range(3):
            result = self.json(COST, "--degrees 1 --shard", f"{shard}/3")
            self.assertEqual(sum(shape["samples"] for shape in result["shapes"]),
                             32 - result["left_to_other_shards"])

    def test_one_shard_for_all_tasks_is_named_as_the_cause(self):
        task = under(**{**STEP, "SLURM_PROCID": 1})
        study = [COST, "--shard 2/8 --out", self.tmp]
        with open(self.tmp / "records-2-of-8.jsonl", "w") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            done = self.call(*study, env=task, status=2)
            self.assertRegex(done.stderr, "another study.*--shard 2/8 overrides the rank")
            self.assertNotIn("rank", self.call(*study, status=2).stderr)
        done = self.call(*study, "--json", env=task)
        self.assertEqual(loads(done.stdout)["shard"], [2, 8])
        self.assertIn("overrides the rank", done.stderr)  # where there are no locks, this is all
        self.assertNotIn("overrides", self.call(COST, "--shard 5/8", env=task).stderr)

    def test_an_array_without_shards_is_named_as_the_cause(self):
        with open(self.tmp / "records.jsonl", "w") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            self.refuses("needs a --shard of its own", COST, "--out", self.tmp,
                         env=under(SLURM_ARRAY_TASK_ID=3))

    def test_the_ranks_of_a_node_share_its_cpus(self):
        job = {"SLURMD_NODENAME": "n", "SLURM_PROCID": 0, "SLURM_CPUS_PER_TASK": 8}
        mpi = {**job, "OMPI_COMM_WORLD_RANK": 0, "OMPI_COMM_WORLD_SIZE": 8}
        two = min(2, len(os.sched_getaffinity(0))) if sys.platform == "linux" else 2
        for number, (threads, variables) in enumerate([
                (1, mpi),
                (1, {**mpi, "SLURM_CPUS_ON_NODE": 8, "OMPI_COMM_WORLD_LOCAL_SIZE": 8}),
                (1, {**job, "SLURM_CPUS_ON_NODE": 8, "PMI_RANK": 0, "PMI_SIZE": 8}),
                (two, {**mpi, "SLURM_CPUS_ON_NODE": 8, "OMPI_COMM_WORLD_LOCAL_SIZE": 4}),
                (8, {**job, **STEP}),
                (8, {**job, **STEP, "PMI_RANK": 0, "PMI_SIZE": 4})]):
            with self.subTest(variables):
                done = self.call(COST, "--out", self.tmp / str(number), env=under(**variables))
                self.assertIn(f"on {threads} thread", done.stderr)

    @unittest.skipUnless(sys.platform == "linux", "it reads /proc")
    def test_eight_ranks_on_eight_cpus_start_one_thread_each(self):
        rank = under(SLURM_CPUS_PER_TASK=8, OMPI_COMM_WORLD_RANK=0, OMPI_COMM_WORLD_SIZE=8)
        study = words("cost --degrees 2 --samples 1000000 --out", self.tmp)
        with subprocess.Popen([PROGRAM, *study], env=rank, stderr=subprocess.DEVNULL) as process:
            try:
                file = self.tmp / "records-0-of-8.jsonl"
                wait_for(lambda: file.exists() and file.read_bytes().count(b"\n") > 3)
                self.assertLessEqual(len(os.listdir(f"/proc/{process.pid}/task")), 2)
            finally:
                process.kill()


class Storage(Case):
    @unittest.skipUnless(sys.platform == "linux" and shutil.which("c++"), "it needs LD_PRELOAD")
    def test_a_write_that_fails_late_is_no_success(self):
        library = self.tmp / "faulty_disk.so"
        subprocess.run(["c++", "-shared", "-fPIC", Path(__file__).with_name("faulty_disk.cpp"),
                        "-o", library, "-ldl"], check=True)
        for call in ("close", "fsync"):
            with self.subTest(call):
                faulty = under(LD_PRELOAD=library, FAILING_CALL=call)
                result = self.json(COST, "--out", self.tmp / call, env=faulty, status=1)
                self.assertEqual(result["status"], "write_failed")
                self.assertIn("records.jsonl", result["reason"])
                old = self.tmp / "list"
                self.call("solve -e x-2 --solutions", old)
                before = old.read_text()
                self.call("solve -e x-1 --solutions", old, env=faulty, status=1)
                self.assertEqual(old.read_text(), before)

    def test_zero_bytes_at_the_end_are_dropped(self):
        whole = timeless(self.json(COST, "--threads 1 --out", self.tmp))
        file = self.tmp / "records.jsonl"
        text = file.read_bytes()
        kept = b"".join(text.splitlines(keepends=True)[:6])
        for name, start, samples in (("a line", kept, 5), ("no newline", kept[:-1], 5),
                                     ("mid-line", kept[:-20], 4), ("nothing", b"", 0)):
            with self.subTest(name):
                file.write_bytes(start + bytes(10000))
                if samples:
                    result = self.json("report", self.tmp, status=1)
                    self.assertEqual(result["shapes"][0]["samples"], samples)
                self.assertEqual(timeless(self.json(COST, "--out", self.tmp)), whole)
                self.assertEqual(sorted(file.read_bytes().splitlines()), sorted(text.splitlines()))
        file.write_bytes(kept + bytes(100) + text[len(kept):])
        self.refuses("records.jsonl:7: this line starts with zero bytes", "report", self.tmp)
