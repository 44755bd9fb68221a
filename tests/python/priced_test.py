"""Every priced operation has one value and one ledger in both languages."""
import cmath
import math
import os
import random
import subprocess
import unittest
from fractions import Fraction

import numpy as np

from smale17 import bss

ROUNDINGS = ("nearest", "zero", "up", "down", "stochastic")
FORMATS = ((11, 15), (8, 127), (24, 127), (53, 1023), (30, 0), (127, 0), (500, 0))
# What Python writes for the C++, where that is not the same text with `math` or `cmath`.
SPELLINGS = {
    "conj(z)": ["z.conjugate()"], "arg(z)": ["cmath.phase(z)"], "polar(x, y)": ["cmath.rect(x, y)"],
    "fma(x, y, x)": ["bss.fma(x, y, x)"], "fmax(x, y)": ["np.fmax(x, y)"],
    "fmin(x, y)": ["np.fmin(x, y)"], "signbit(x)": ["np.signbit(x)"], "rint(x)": ["np.rint(x)"],
    "floor(x)": ["math.floor(x)", "np.floor(x)", "bss.floor(x)"], "trunc(x)": ["np.trunc(x)"],
    "ceil(x)": ["math.ceil(x)", "np.ceil(x)"], "lrint(x)": ["round(x)"],
    "static_cast<long>(x)": ["int(x)", "math.trunc(x)"],
    "fmod(x, y)": ["math.fmod(x, y)", "np.fmod(x, y)"], "exp2(x)": ["np.exp2(x)"],
    "hypot(x, y)": ["math.hypot(x, y)", "np.hypot(x, y)"], "cbrt(x)": ["np.cbrt(x)"],
    "modf(x, &whole)": ["math.modf(x)[0]"], "frexp(x, &e)": ["math.frexp(x)[0]"]}


def spellings(operation):
    name = operation.partition("(")[0]
    if name.isidentifier() and name not in ("abs", "pow"):
        return SPELLINGS.get(operation, [("cmath." if "(z" in operation else "math.") + operation])
    return SPELLINGS.get(operation, [operation])


@bss.lift
def evaluated(text, x, y, z, w):
    return eval(text, {"math": math, "cmath": cmath, "np": np, "bss": bss,
                       "x": x, "y": y, "z": z, "w": w})


def written(value):
    if isinstance(value, bss.Complex):
        return f"{written(value.real)} {written(value.imag)}"
    if not isinstance(value, bss.Real):
        return str(int(value))
    sign, mantissa, exponent, _ = bss.read_out(value)._mpf_
    return str((-1)**sign * int(mantissa) * Fraction(2)**int(exponent))


def in_python(text, format, rounding, operands):
    size = {"format": format} if format[1] else {"bits": format[0]}
    with bss.Machine(**size, rounding=ROUNDINGS[rounding], strict=True) as machine:
        x, y, u, v = map(machine.real, operands)
        try:
            value = written(evaluated(text, x, y, machine.complex(u, v), machine.complex(y, u)))
        except bss.Fault:
            value = "fault"
    ledger = machine.ledger
    counts = [*ledger.by_kind.values(), ledger.flops, ledger.nonscalar, ledger.depth,
              *(f"{name}{calls}" for name, calls in sorted(ledger.oracle_calls.items()) if calls)]
    return f"{value};{' '.join(map(str, counts))}"


def in_cpp(lines):
    return subprocess.run([os.environ["SMALE17_PRICED"]], input="\n".join(lines), text=True,
                          capture_output=True, check=True).stdout.splitlines()


class Priced(unittest.TestCase):
    def test_random_operands_and_formats(self):
        draws = random.Random(1)

        def operand():
            return draws.choice([f"{draws.randint(-20, 20)}/2", f"{draws.uniform(-1, 1):.17f}",
                                 f"{draws.uniform(-9, 9):.9f}e{draws.randint(-5, 2)}"])

        cases = [(operation, draws.choice(FORMATS), draws.randrange(5), [operand() for _ in "xyuv"])
                 for operation in in_cpp([]) for _ in range(25)]
        answers = in_cpp(f"{operation};{bits} {emax} {rounding} {' '.join(operands)}"
                         for operation, (bits, emax), rounding, operands in cases)
        self.assertEqual(len(answers), len(cases))
        self.assertLess(sum(answer.startswith("fault") for answer in answers), len(cases) / 8)
        for (operation, *rest), answer in zip(cases, answers):
            for text in spellings(operation):
                self.assertEqual(in_python(text, *rest), answer, (text, *rest))
