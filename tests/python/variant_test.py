"""A step rule or a start that is written in Python."""
import functools
import math
import tempfile
import unittest

import smale17
from smale17 import bss
from smale17._solver.variant import name_of

QUIET = {"quiet": True}


def paper(at):
    return 1 / (101 * at.D_3_2) / at.mu2


def scaled(constant):
    return lambda at: 1 / (constant * at.D_3_2 * at.mu2)


def good(machine, degrees):
    n = len(degrees)
    return ([[int(m == i + 1) for m in range(math.comb(n + d, n))] for i, d in enumerate(degrees)],
            [1] + [0] * n)


class StepRule(unittest.TestCase):
    def test_the_papers_rule_gives_the_built_in_steps_and_pays_for_its_operations(self):
        for keywords in ({}, {"bits": 40}, {"bits": 40, "rounding": "up"}):
            usual = smale17.solve(random=(1, 2), seed=4, **keywords, **QUIET)
            own = smale17.solve(random=(1, 2), seed=4, step_rule=paper, **keywords, **QUIET)
            self.assertEqual((own.status, own.steps, own.point),
                             ("solved", usual.steps, usual.point))
            self.assertEqual(own.operations["by_phase"]["path"] - 2 * own.steps,
                             usual.operations["by_phase"]["path"])
            self.assertEqual(own.tracker, "own")
            self.assertRegex(str(own), r"Variant paper \w{12}\n")

    def test_a_rule_may_branch_and_take_roots(self):
        def rule(at):
            return 1 / (40 * at.D_3_2 * (bss.sqrt(at.mu2) if at.mu2 < 1 else at.mu2))
        study = smale17.cost(degrees=[(2,)], samples=6, step_rule=rule, certify=True, **QUIET)
        self.assertEqual(study.shapes[0]["certified"], 6)
        again = smale17.cost(degrees=[(2,)], samples=6, step_rule=rule, certify=True, threads=2,
                             **QUIET)
        self.assertEqual(again.shapes, study.shapes)

    def test_it_runs_around_a_given_system_with_the_built_in_steps(self):
        study = {"around": ["x^2 - 1"], "sigma": [0.5, 0.1], "samples": 2, **QUIET}
        own, usual = ([(shape["sigma"], shape["mean_steps"]) for shape in result.shapes] for result
                      in (smale17.cost(step_rule=paper, **study), smale17.cost(**study)))
        self.assertEqual((own, len(own)), (usual, 2))

    def test_a_precision_study_repeats_under_stochastic_rounding(self):
        def run():
            return smale17.precision(degrees=[(2,)], samples=3, bits=[4, 32], algorithm="bp",
                                     rounding="stochastic", step_rule=scaled(20), **QUIET).shapes
        shapes = run()
        self.assertEqual(shapes, run())
        self.assertEqual(shapes[0]["by_bits"][1]["certified"], 3)

    def test_what_goes_wrong_in_it_reaches_the_user(self):
        for rule, error in ((lambda at: {}["key"], KeyError), (lambda at: None, TypeError),
                            (lambda at: at.mu2 / 0, ZeroDivisionError), (3, smale17.InputError),
                            (lambda at: -at.mu2, smale17.InputError)):
            with self.assertRaises(error):
                smale17.solve(random=(2,), step_rule=rule, **QUIET)
            with self.assertRaises(error):
                smale17.cost(degrees=[(2,)], samples=4, step_rule=rule, threads=2, **QUIET)


class Start(unittest.TestCase):
    def test_the_good_pair_as_ones_own_takes_the_built_in_steps(self):
        study = {"degrees": [(1, 2)], "samples": 4, "tracker": "condition", "certify": True}
        own, = smale17.cost(start=good, **study, **QUIET).shapes
        usual, = smale17.cost(algorithm="good", **study, **QUIET).shapes
        self.assertEqual((own["mean_steps"], own["certified"]), (usual["mean_steps"], 4))

    def test_its_generator_follows_the_sample(self):
        drawn = []

        def start(machine, degrees):
            drawn.append(machine.rng.standard_normal())
            return [-machine.real(drawn[-1]), 1j], [1j, drawn[-1]]
        for index in (0, 1, 0):
            self.assertEqual(smale17.solve(random=(1,), index=index, start=start).status, "solved")
        self.assertEqual((drawn[0] == drawn[1], drawn[0] == drawn[2]), (False, True))

    def test_a_pair_that_is_none_is_refused(self):
        for pair, words in ((([1, 0, 1], [1, 1]), "not a root"), (([0, 1], [1, 0]), "need 3"),
                            (([0, 1, 0], [0, 0]), "is zero")):
            with self.assertRaisesRegex(smale17.InputError, words):
                smale17.solve(random=(2,), start=lambda machine, degrees: pair)


class Records(unittest.TestCase):
    def test_they_are_merged_only_with_the_same_variants(self):
        with tempfile.TemporaryDirectory() as out:
            study = {"degrees": [(1,)], "out": out, **QUIET}
            first = smale17.cost(samples=2, step_rule=scaled(20), **study)
            smale17.cost(samples=3, step_rule=scaled(20), **study)
            self.assertEqual(smale17.report(out).settings["variant"], first.settings["variant"])
            for other in ({}, {"step_rule": scaled(21)}):
                with self.assertRaisesRegex(smale17.InputError, "other settings: variant"):
                    smale17.cost(samples=3, **other, **study)

    def test_the_name_follows_all_that_a_function_reads(self):
        class Rule:
            def __init__(self, constant):
                self.constant = constant

            def __call__(self, at):
                return self.constant

        def in_module(constant):
            return eval("lambda at: [k for _ in 'a'][0]", {"k": constant})

        for make in (scaled, Rule, in_module, lambda k: functools.partial(max, k),
                     lambda k: Rule([{"k": k}]).__call__, lambda k: eval(f"lambda at: {k}")):
            self.assertEqual(name_of([make(1)]), name_of([make(1)]))
            self.assertNotEqual(name_of([make(1)]), name_of([make(2)]))
