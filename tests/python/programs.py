"""Writes small programs from many idioms. It knows the value and the count of each.

A program is a chain of steps from x to a new x. A step wraps one formula, or further steps, in an
idiom. The same formulas on Fractions give the exact value.
"""
import itertools
import operator
import re
from fractions import Fraction

HEAD = """
import bisect, collections, contextlib, copy, dataclasses, enum, functools, heapq, itertools
import operator, types, typing
import numpy as np
"""
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}

# Each gives f(x) = x OP C for one operation, with C computed outside lifted code or inside it. An
# @ in a name stands for the step's number.
FORMULAS = [
    "def f@(x): return x OP (C)",
    "K@ = C\ndef f@(x): return x OP K@",
    "J@ = C\nK@ = J@\ndef f@(x): x OP= K@; return x",
    "def f@(x, k=C): return x OP k",
    "def f@(x, *, k=C): return x OP k",
    "T@ = [1, (C, 2)]\ndef f@(x): return x OP T@[1][0]",
    "T@ = {}\nT@['k'] = C\ndef f@(x): return x OP T@['k']",
    "T@ = np.array([C, 0.5])\ndef f@(x): return x OP T@[0]",
    "T@ = np.array([[0.5, C]])\nV@ = T@.T\ndef f@(x): return x OP V@[1, 0]",
    "def make@():\n    k = C\n    return lambda x: x OP k\nf@ = make@()",
    "class A@:\n    K = C\ndef f@(x): return x OP A@.K",
    "class A@:\n    K = C\n    def f(self, x): return x OP self.K\nf@ = A@().f",
    "class A@:\n    def __init__(self): self.k = C\na@ = A@()\ndef f@(x): return x OP a@.k",
    "class A@:\n    __slots__ = ('k',)\n    def __init__(self): self.k = C\n"
    "def f@(x): return x OP A@().k",
    "@dataclasses.dataclass(frozen=True)\nclass A@:\n    k: float = C\n"
    "def f@(x): return x OP A@().k",
    "class A@(typing.NamedTuple):\n    k: float\na@ = A@(C)\ndef f@(x): return x OP a@.k",
    "class A@(enum.Enum):\n    K = C\ndef f@(x): return x OP A@.K.value",
    "N@ = types.SimpleNamespace(k=C)\ndef f@(x): return x OP N@.k",
    "@functools.lru_cache(None)\ndef k@(): return C\nk@()\ndef f@(x): return x OP k@()",
    "class A@:\n    @functools.cached_property\n    def k(self): return C\na@ = A@()\n"
    "def f@(x): return x OP a@.k",
    "def f@(x): return eval('x OP (C)')",
    "def f@(x): a = np.zeros(3); a[1] = x; v = a[1:2]; v OP= C; return a[1]",
    "def f@(x): a = [x]; b = a; b[0] OP= C; return a[0]",
    "def f@(x): n = types.SimpleNamespace(x=x); n.x OP= C; return n.x",
    "def f@(x): return functools.reduce(operator.NAME, [x, C])",
]

# Each gives f(x) = G(x), for no operation of its own but the comparisons that are listed with it.
IDIOMS = [
    (0, "def f@(x): return G(x)"),
    (0, "f@ = functools.partial(lambda g, x: g(x), G)"),
    (0, "class A@:\n    def __init__(self, x): self.x = x\n    @property\n"
        "    def y(self): return G(self.x)\ndef f@(x): return A@(x).y"),
    (0, "class A@:\n    def f(self, x): return G(x)\nclass B@(A@):\n"
        "    def f(self, x): return super().f(x)\ndef f@(x): return B@().f(x)"),
    (0, "class A@:\n    def __call__(self, x): return G(x)\nf@ = A@()"),
    (0, "class A@:\n    def __rmul__(self, x): return G(x)\ndef f@(x): return x * A@()"),
    (0, "class A@:\n    def __getitem__(self, x): return G(x)\na@ = A@()\ndef f@(x): return a@[x]"),
    (0, "class A@:\n    @classmethod\n    def f(cls, x): return cls.g(x)\n    @staticmethod\n"
        "    def g(x): return G(x)\nf@ = A@.f"),
    (0, "class D@:\n    def __set__(self, a, x): a.y = G(x)\nclass A@:\n    x = D@()\n"
        "def f@(x): a = A@(); a.x = x; return a.y"),
    (0, "@dataclasses.dataclass\nclass A@:\n    x: float\n"
        "    def __post_init__(self): self.x = G(self.x)\ndef f@(x): return A@(x).x"),
    (0, "def f@(x):\n    class A:\n        y = G(x)\n    return A.y"),
    (0, "def f@(x):\n    def step():\n        nonlocal x\n        x = G(x)\n    step()\n"
        "    return x"),
    (0, "def g@(x): yield G(x)\ndef h@(x): yield from g@(x)\ndef f@(x): return next(h@(x))"),
    (0, "def g@():\n    yield G((yield))\ndef f@(x): g = g@(); next(g); return g.send(x)"),
    (0, "class I@:\n    def __init__(self, x): self.left = [x]\n"
        "    def __iter__(self): return self\n    def __next__(self):\n"
        "        if not self.left: raise StopIteration\n        return G(self.left.pop())\n"
        "def f@(x): y, = I@(x); return y"),
    (0, "class E@(Exception):\n    def __init__(self, x): self.y = G(x)\n"
        "def f@(x):\n    try: raise E@(x)\n    except E@ as e: return e.y"),
    (0, "def f@(x):\n    try: return {}['x']\n    except KeyError: return G(x)\n"
        "    finally: x = 0"),
    (0, "@contextlib.contextmanager\ndef c@(x): yield G(x)\n"
        "def f@(x):\n    with c@(x) as y: return y"),
    (0, "def d@(g):\n    @functools.wraps(g)\n    def inner(*a, **k): return g(*a, **k)\n"
        "    return inner\n@d@\ndef f@(x): return G(x)"),
    (0, "@functools.singledispatch\ndef f@(x): return None\n@f@.register(float)\n"
        "def _(x): return G(x)"),
    (0, "def f@(x): return list(map(G, [x]))[0]"),
    (0, "def f@(x): return [*itertools.accumulate([x, 0], func=lambda a, b: G(a))][1]"),
    (0, "def f@(x): return next(itertools.starmap(G, [(x,)]))"),
    (0, "def f@(x): return collections.defaultdict(lambda: G(x))['key']"),
    (0, "def f@(x): return {k: G(y) for k, y in dict(a=x).items()}['a']"),
    (0, "def f@(x): return copy.deepcopy(collections.deque([G(x)])).pop()"),
    (0, "def f@(x): return np.vectorize(G, otypes=[float])(np.array([x]))[0]"),
    (0, "TABLE@ = {'g': G}\ndef f@(x): return TABLE@['g'](x)"),
    (0, "last@ = None\ndef f@(x):\n    global last@\n    last@ = G(x)\n    return last@"),
    (0, "LOG@ = []\ndef f@(x): LOG@.append(G(x)); return LOG@.pop()"),
    (0, "def f@(x): return float(G(x)) if isinstance(x, float) else None"),
    (1, "def f@(x): return min(G(x), float('inf'))"),
    (1, "def f@(x): h = [1e300]; heapq.heappush(h, G(x)); return h[0]"),
]

# Each takes a container of x, and leaves G(x) there. They come with its maker and its reader.
ENTRIES = [
    ("def main(a): a[0] = G(a[0]); return a[0]", "[X, 0.1]", "a[0]"),
    ("def main(a): a['x'][0] = G(a['x'][0]); return a['x'][0]", "{'x': [X]}", "a['x'][0]"),
    ("def main(a): a.x = G(a.x); return a.x", "types.SimpleNamespace(x=X)", "a.x"),
    ("def main(a): v = a.T[0]; v[1] = G(v[1]); return a[1, 0]",
     "np.array([[1.0], [X]])", "a[1, 0]"),
    ("class S:\n    def __init__(self, x): self.x = np.array([x])\n"
     "def main(a): a.x[0] = G(a.x[0]); return a.x[0]", "S(X)", "a.x[0]"),
    ("def main(a): a[1].append(G(next(a[0]))); return a[1][0]", "(iter([X]), [])", "a[1][0]"),
]


class Program:
    """main(argument()) gives `value` for `count` operations, and effect(a) is that value too."""

    def __init__(self, rng):
        self._rng, self._parts, self._numbers = rng, [HEAD], itertools.count()
        start = rng.randint(1, 64) / 16
        self.value, self.count = Fraction(start), 0
        entry, maker, reader = rng.choice(ENTRIES)
        step = self._step(4)
        self.text = "\n".join([*self._parts, entry.replace("G", step),
                               f"def argument(): return {maker.replace('X', repr(start))}",
                               f"def effect(a): return {reader}\n"])

    def _add(self, template, **fillers):
        number = next(self._numbers)
        text = re.sub(r"(?<=\w)@", str(number), template)
        self._parts.append(re.sub(r"\b(OP|C|G|NAME)\b", lambda word: fillers[word[0]], text))
        return f"f{number}"

    def _step(self, depth):
        rng = self._rng
        if not depth:
            sign, top, bottom = rng.choice(list(OPERATORS)), rng.randint(1, 99), rng.randint(3, 13)
            text = rng.choice([f"{top} / {bottom}", f"{top}.{bottom}"])
            self.value = OPERATORS[sign](self.value, Fraction(text.replace(" ", "")))
            self.count += 1
            return self._add(rng.choice(FORMULAS), OP=sign, C=text, NAME=OPERATORS[sign].__name__)
        if rng.random() < 0.4:
            first, second = self._step(depth - 1), self._step(depth - 1)
            return self._add(f"def f@(x): return {second}({first}(x))")
        comparisons, idiom = rng.choice(IDIOMS)
        self.count += comparisons
        return self._add(idiom, G=self._step(depth - 1))
