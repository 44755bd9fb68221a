"""Times operations and algorithms on Python's machine, and prints pairs of seconds as JSON.

Run it with a Python that can import smale17.
"""
import json
import time
import timeit
from collections.abc import Callable, Iterable
from typing import Any

import mpmath
import numpy as np

from smale17 import bss

SIZE, BITS, REPEATS = 100, 127, 3
STATEMENTS = ("x + y", "x - y", "x * y", "x / y", "sqrt(x)", "x < y", "x + 1", "z * w", "z / w")


def pair(*blocks: Callable[[], object], repeats: int = REPEATS) -> list[float]:
    """The blocks take turns, and each keeps its fastest run."""
    def seconds(block: Callable[[], object]) -> float:
        start = time.process_time()
        block()
        return time.process_time() - start

    return [min(runs) for runs in zip(*[list(map(seconds, blocks)) for _ in range(repeats)])]


def worst(pairs: Iterable[list[float]]) -> list[float]:
    return max(pairs, key=lambda s: s[0] / s[1])


def operation(bits: int, statement: str, calls: int = 5000) -> list[float]:
    """The seconds of one counted operation, and of mpmath's."""
    def timed(real: Any, make_complex: Any, sqrt: Any) -> Callable[[], object]:
        x, y = sqrt(real(2)), sqrt(real(3))  # every bit is in use: mpmath is faster on short ones
        timer = timeit.Timer(statement, globals={
            "x": x, "y": y, "z": make_complex(x, y), "w": make_complex(y, x / y), "sqrt": sqrt})
        return lambda: timer.timeit(calls)

    with bss.Machine(bits=bits) as machine, mpmath.workprec(bits):
        return [seconds / calls
                for seconds in pair(timed(machine.real, machine.complex, bss.sqrt),
                                    timed(mpmath.mpf, mpmath.mpc, mpmath.sqrt), repeats=7)]


def against_mpmath() -> dict[str, list[float]]:
    with bss.Machine(BITS) as machine, mpmath.workprec(BITS):
        a = machine.array(machine.rng.standard_normal((SIZE, SIZE))) / 3  # every bit is in use
        theirs = mpmath.matrix(bss.read_out(a).tolist())
        corner, small = a[:30, :30], theirs[:30, :30]
        return {"svd": pair(lambda: np.linalg.svd(corner), lambda: mpmath.svd(small)),
                "product": pair(lambda: a @ a, lambda: theirs * theirs),
                "solve": pair(lambda: np.linalg.solve(a, a[:, 0]),
                              lambda: mpmath.lu_solve(theirs, theirs[:, 0]))}


def by_outer_products(a: Any) -> None:
    for k in range(len(a)):
        a[k + 1:, k + 1:] -= np.outer(a[k + 1:, k] / a[k, k], a[k, k + 1:])


def against_floats() -> dict[str, list[float]]:
    with bss.Machine(format="float64") as machine:
        plain = machine.rng.standard_normal((120, 120))
        a, objects = machine.array(plain), plain.astype(object)
        return {"float_product": pair(lambda: a @ a, lambda: objects @ objects),
                "float_outer": pair(lambda: by_outer_products(a.copy()),
                                    lambda: by_outer_products(objects.copy()))}


def logistic_map(machine: bss.Machine) -> Any:
    x = machine.real("0.1")
    for _ in range(10_000):
        x = 4 * x * (1 - x)
    return x


def linear_system(machine: bss.Machine) -> Any:
    a = machine.array(machine.rng.standard_normal((60, 60)))
    return np.linalg.solve(a, a[0])


def harmonic(machine: bss.Machine) -> Any:
    """Nothing but operations, each on its own."""
    total, k, one = machine.real(0), machine.real(0), machine.real(1)
    for _ in range(100_000):
        k += one
        total += one / k
    return total


def run(algorithm: Callable[[bss.Machine], Any], bits: int, lines: bool = False) -> None:
    with bss.Machine(bits, lines=lines) as machine:
        algorithm(machine)


def proof(algorithm: Callable[[bss.Machine], Any]) -> list[float]:
    bits = bss.prove(algorithm, digits=30).bits
    return pair(lambda: bss.prove(algorithm, digits=30), lambda: run(algorithm, bits))


def by_line(algorithm: Callable[[bss.Machine], Any]) -> list[float]:
    return pair(lambda: run(algorithm, BITS, lines=True), lambda: run(algorithm, BITS))


class Vector:
    def __init__(self, x: Any, y: Any) -> None:
        self.x, self.y = x, y

    def __add__(self, other: "Vector") -> "Vector":
        return Vector(self.x + other.x, self.y + other.y)

    def scaled(self, factor: Any) -> "Vector":
        return Vector(self.x * factor, self.y * factor)

    def turned(self) -> "Vector":
        return Vector(-self.y, self.x)


def orbit(x: Any, y: Any, step: Any) -> Vector:
    point = Vector(x, y)
    for _ in range(10_000):
        point = point + point.turned().scaled(step)
    return point


def compared(lifted: Callable[[], object], by_hand: Callable[[bss.Machine], object]) -> list[float]:
    """The seconds of lifted code, and of its hand-loaded form."""
    ledgers = []

    def run(algorithm: Callable[[bss.Machine], object]) -> None:
        with bss.Machine(BITS) as machine:
            algorithm(machine)
        ledgers.append(machine.ledger)

    seconds = pair(lambda: run(lambda machine: bss.lift(lifted)()), lambda: run(by_hand))
    if ledgers[0] != ledgers[1]:
        raise SystemExit("the two forms of a routine do not do the same work")
    return seconds


if __name__ == "__main__":
    algorithms = (logistic_map, linear_system, harmonic)
    print(json.dumps({
        "operation": worst(operation(bits, s) for bits in (53, 200, 1000) for s in STATEMENTS),
        **against_mpmath(), "proof": worst(map(proof, algorithms)),
        "lines": worst(map(by_line, algorithms)), **against_floats(),
        "methods": compared(lambda: orbit(1.0, 0.0, 0.001), lambda machine: orbit(
            *map(machine.constant, ("1", "0", "0.001"))))}))
