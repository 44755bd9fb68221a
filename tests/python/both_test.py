"""One machine behind both languages: the cost model's table of prices, and each instrument."""
import os
import re
import subprocess
import unittest
from pathlib import Path

from smale17 import bss

PAGE = Path(__file__).resolve().parents[2] / "docs" / "cost-model.md"


def algorithm(machine, n):
    b = machine.real("100000.1")
    total = machine.constant(0)
    for k in range(1, n + 1):
        root = bss.sqrt(b * b + k)
        total += abs(b - root) * bss.exp(1 / b)
    # both.cpp has the same, line by line.
    with machine.phase("end"):
        return total / 3 if total + 1 > 1 else -total / 3


class Both(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        printed, *cls.texts = subprocess.check_output([os.environ["SMALE17_BOTH"]],
                                                      text=True).split("\f")
        cls.cpp = dict(line.strip().split(";", 1) for line in printed.splitlines())

    def test_the_table_of_prices(self):
        rows = re.findall(r"(?m)^\| (`.*`) \| (\d+) \|$", PAGE.read_text("utf-8"))
        listed = set()
        with bss.Machine() as machine:
            names = {**vars(bss), "x": machine.real(4), "y": machine.real(3),
                     "z": machine.complex(3, 4), "w": machine.complex(1, 2)}
            for operations, units in rows:
                for operation in re.findall("`(.*?)`", operations):
                    listed.add(operation)
                    self.assertEqual(self.cpp[operation], units, operation)
                    self.assertEqual(bss.measure(lambda: eval(operation, names)).total,
                                     int(units), operation)
        self.assertEqual(set(self.cpp) - listed, {"ledger", "lines", "bits", "formula", "verdicts"})

    def test_one_algorithm(self):
        def line(place):
            return place[1] - algorithm.__code__.co_firstlineno

        ledger = bss.prove(algorithm, 5, lines=True).ledger
        need, study = bss.precision(algorithm, 5, digits=8), bss.cost(algorithm, range(1, 6))
        ours = {"ledger": [ledger.total, ledger.by_phase["end"], ledger.flops, ledger.nonscalar,
                           ledger.depth, ledger.oracle_calls["exp"]],
                "lines": [x for at, count in ledger.by_line.items() for x in (line(at), count)],
                "bits": [need.bits, need.checked_to, line(need.at("float64").lost_at),
                         line(need.at("float32").parted_at)],
                "formula": [study.formula, study.note],
                "verdicts": [study.against(bound).verdict for bound in ("9*n + 3", "9*n + 2")]}
        for key, values in ours.items():
            self.assertEqual(self.cpp[key], " ".join(map(str, values)))
        self.assertEqual((study.formula, ours["verdicts"]), ("9*n + 3", ["holds", "violated"]))

    def test_every_result_prints_in_the_same_words(self):
        def third(machine, n):
            return machine.real(n) / 3

        def without_places_and_seeds(text):
            return re.sub(r"\S+:\d+| +(\d{15,}|worst seed)", "", text)

        need, study = bss.precision(algorithm, 5, digits=8), bss.cost(algorithm, range(1, 6))
        proof = bss.prove(lambda machine: (bss.sqrt(machine.real(2)), machine.complex(0.5, -2)),
                          digits=30)
        ours = [bss.prove(algorithm, 5).ledger, study, study.of("mul").against("n + 1"), proof,
                need, need.at(200), bss.errors(third, [1, 2], samples=2),
                bss.bits(third, [1], digits=5, samples=3)]
        self.assertEqual(list(map(without_places_and_seeds, self.texts)),
                         [without_places_and_seeds(str(result)) for result in ours])
        self.assertEqual(str(proof).splitlines()[1:3],
                         ["  1.41421356237309504880168872421", "  (0.5 - 2.0j)"])
