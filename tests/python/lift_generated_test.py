"""Seeded programs, whose values and counts are known by construction."""
import random

import mpmath
from lifting import WithModules
from programs import Program

from smale17 import bss

PROGRAMS = 300
MOST_REFUSED = 0.05


def plain_run(book):
    a = book.argument()
    return book.main(a), book.effect(a)


class Generated(WithModules):
    def check(self, program):
        book = self.module(book=program.text)
        main, a = bss.lift(book.main), book.argument()
        before = plain_run(book)
        with bss.Machine(format="float64") as machine:
            found = bss.read_out([main(a), book.effect(a)])
        self.assertEqual((tuple(found), machine.ledger.total), (before, program.count))
        proof = bss.prove(lambda machine: main(book.argument()), digits=40)
        self.assertEqual(proof.ledger.total, program.count)
        with mpmath.workprec(200):
            exact = mpmath.mpf(program.value.numerator) / program.value.denominator
            self.assertLessEqual(abs(proof.value - exact), abs(exact) * 1e-40)
        after = plain_run(book)
        self.assertEqual((after, [isinstance(x, float) for x in after]), (before, [True] * 2))

    def test_each_is_right_or_refused(self):
        refusals = []
        for seed in range(PROGRAMS):
            program = Program(random.Random(seed))
            with self.subTest(seed=seed):
                try:
                    self.check(program)
                except bss.Refusal as error:
                    self.assertRegex(str(error), r"book\.py:\d+: ")
                    refusals.append(f"{seed}: {error}")
        self.assertLess(len(refusals), MOST_REFUSED * PROGRAMS, "\n".join(refusals))
