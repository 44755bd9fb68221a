"""Times whole algorithms on Python's machine, and prints pairs of CPU seconds as one JSON object.

Run it with a Python that can import smale17.
"""
import json
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import mpmath
import numpy as np

from smale17 import bss

SIZE, BITS, REPEATS = 100, 127, 3


def pair(*blocks: Callable[[], object]) -> list[float]:
    """The blocks take turns, and each keeps its fastest run."""
    def seconds(block: Callable[[], object]) -> float:
        start = time.process_time()
        block()
        return time.process_time() - start

    return [min(runs) for runs in zip(*[list(map(seconds, blocks)) for _ in range(REPEATS)])]


def against_mpmath() -> dict[str, list[float]]:
    with bss.Machine(BITS) as machine, mpmath.workprec(BITS):
        a = machine.array(machine.rng.standard_normal((SIZE, SIZE))) / 3  # every bit is in use
        theirs = mpmath.matrix(bss.read_out(a).tolist())
        return {"product": pair(lambda: a @ a, lambda: theirs * theirs),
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


def logistic(machine: bss.Machine) -> Any:
    x = machine.real("0.1")
    for _ in range(10_000):
        x = 4 * x * (1 - x)
    return x


def elimination(machine: bss.Machine) -> Any:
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


def worst(measure: Callable[[Callable[[bss.Machine], Any]], list[float]]) -> list[float]:
    return max(map(measure, (logistic, elimination, harmonic)), key=lambda s: s[0] / s[1])


def proof(algorithm: Callable[[bss.Machine], Any]) -> list[float]:
    bits = bss.prove(algorithm, digits=30).bits
    return pair(lambda: bss.prove(algorithm, digits=30), lambda: run(algorithm, bits))


def by_line(algorithm: Callable[[bss.Machine], Any]) -> list[float]:
    return pair(lambda: run(algorithm, BITS, lines=True), lambda: run(algorithm, BITS))


def seeded_logistic(machine: bss.Machine, n: int) -> Any:
    x = machine.real(machine.rng.uniform(0.1, 0.9))
    for _ in range(n):
        x = 4 * x * (1 - x)
    return x


def runs_of_a_law() -> float:
    """The rounded runs for each input."""
    runs = 0

    def counting(machine: bss.Machine, n: int) -> Any:
        nonlocal runs
        runs += not machine.exact
        return seeded_logistic(machine, n)

    bss.bits(counting, range(20, 140, 20), samples=20)
    return runs / 120


def sorting(machine: bss.Machine, n: int) -> None:
    for _ in range(10):
        sorted(machine.array(machine.rng.random(n)))


def processes() -> list[float]:
    """The seconds on the clock of one study, by itself and on a new pool of two processes."""
    def seconds(pooled: bool) -> float:
        start = time.perf_counter()
        with ProcessPoolExecutor(2) as pool:  # it starts its processes when first used
            bss.cost(sorting, [500, 1000], executor=pool if pooled else None)
        return time.perf_counter() - start

    return [min(runs) for runs in zip(*[(seconds(False), seconds(True)) for _ in range(REPEATS)])]


if __name__ == "__main__":
    print(json.dumps({**against_mpmath(), "proof": worst(proof), "lines": worst(by_line),
                      **against_floats(), "law": runs_of_a_law(), "processes": processes()}))
