"""Random nests of Python's syntax, lifted, against the same text on Fractions."""
import random
import re
import textwrap
from fractions import Fraction

from lifting import WithModules, exactly

HEAD = """
import types
H, ROW = 1 / 7, [0.3, 2 / 9]
class A:
    k = 5 / 11
    def same(self, x=0.7): return x
def same(x): return x
"""
LEAVES = "0.1|2.7|-0.3|1 / 3|k / 7|(k + 1) / k|H|A.k|A().k|ROW[1]|A().same()|k ** -1|x".split("|")
# Each E is an expression, and each V a new name.
EXPRESSIONS = """-E | +E | abs(E) | E + E | E - E | E * E | E / (2 + abs(E)) | E ** 2 | E % 0.7
    | E if E < E else E | E or E | E and E | max(E, E) | min([E, E], key=lambda V: -V) | same(x=E)
    | same(*[E]) | A().same(**{'x': E}) | [E, E][k - 2] | (E, E)[not E] | {'a': E}['a']
    | (lambda V=E: V * E)() | (lambda H=H: H + E)() | sum(V * E for V in (E, 1))
    | [V for V in ROW if V < E or k][0] | {V: E for V in 'a'}['a'] | [H for H in [E]][0] + H
    | (E < E <= E) + E | [*ROW, E][-1] | types.SimpleNamespace(V=E).V | [E, E][E > 0:][0]"""
STATEMENTS = ["x = E", "x += E", "x, y = E, E", "x = y = E", "x: float = E", "assert (x := E) or k",
              "r = [E]; r[0] *= E; x = r[0]", "a = A(); a.k -= E; x = a.k", "x, *y = E, E, E",
              "for x in (E, E): pass", "if E < E: x = E\nelif k: x = E",
              "while (x := E) > 1e300: pass", "try: x = E\nfinally: x -= E",
              "def g(y=E, *, z=E): yield y * z\nx, = g()", "class B: y = E\nx = B.y",
              "def g():\n    nonlocal x\n    x *= E\ng()"]


def filled(template, rng, depth):
    def expression(_):
        choices = [text.strip() for text in EXPRESSIONS.split("|")] if depth else LEAVES
        return f"({filled(rng.choice(choices), rng, depth - 1)})"

    return re.sub(r"\bE\b", expression, re.sub(r"\bV\b", f"v{depth}", template))


def on_fractions(text):
    text = re.sub(r"\b\d+\.\d+", r"F('\g<0>')", text)
    text = re.sub(r" / (\d+|k)\b", r" / F(\1)", text).replace("k ** -1", "F(k) ** -1")
    return "from fractions import Fraction as F\n" + text


class Syntax(WithModules):
    def test_each_number_is_exact(self):
        for seed in range(150):
            rng = random.Random(seed)
            body = "\n".join(filled(rng.choice(STATEMENTS), rng, 2) for _ in range(3))
            text = f"{HEAD}def f(x, k=3):\n{textwrap.indent(body, '    ')}\n    return x\n"
            names = {}
            exec(on_fractions(text), names)
            with self.subTest(body):
                self.assertEqual(exactly(self.module(book=text).f, 0.5), names["f"](Fraction(1, 2)))
