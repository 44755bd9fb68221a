"""Times lifted code and its hand-loaded form, and prints pairs of CPU seconds as one JSON object.

Run it with a Python that can import smale17.
"""
import json
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from python_algorithms import BITS, pair

from smale17 import bss

MATRIX = np.random.default_rng(1).standard_normal((40, 40))


def logistic(x: Any) -> Any:
    for _ in range(50_000):
        x = 3.9 * x * (1 - x)
    return x


def logistic_by_hand(machine: bss.Machine) -> Any:
    x, rate = machine.real(0.1), machine.constant("3.9")
    for _ in range(50_000):
        x = rate * x * (1 - x)
    return x


def circle(x: Any) -> Any:
    return math.sqrt(1 - x**2)


def midpoint(f: Callable[[Any], Any], b: Any, n: int) -> Any:
    h = b / n
    return h * sum(f((k + 0.5) * h) for k in range(n))


def midpoint_by_hand(machine: bss.Machine, n: int) -> Any:
    def circle(x: Any) -> Any:
        return bss.sqrt(1 - x**2)

    h, half = machine.real(1.0) / n, machine.constant("0.5")
    return h * sum(circle((k + half) * h) for k in range(n))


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


def elimination(a: Any) -> Any:
    a = a.copy()
    for k in range(len(a)):
        for i in range(k + 1, len(a)):
            factor = a[i, k] / a[k, k]
            for j in range(k + 1, len(a)):
                a[i, j] -= factor * a[k, j]
    return a


def gram_schmidt(a: Any, q: Any) -> Any:
    for k in range(a.shape[1]):
        v = a[:, k]
        for j in range(k):
            v = v - np.dot(q[:, j], v) * q[:, j]
        q[:, k] = v / np.linalg.norm(v)
    return q


def compared(lifted: Callable[[], object], by_hand: Callable[[bss.Machine], object]) -> list[float]:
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
    print(json.dumps({
        "logistic": compared(lambda: logistic(0.1), logistic_by_hand),
        "midpoint": compared(lambda: midpoint(circle, 1.0, 20_000),
                             lambda machine: midpoint_by_hand(machine, 20_000)),
        "methods": compared(lambda: orbit(1.0, 0.0, 0.001), lambda machine: orbit(
            *map(machine.constant, ("1", "0", "0.001")))),
        "elimination": compared(lambda: elimination(MATRIX),
                                lambda machine: elimination(machine.array(MATRIX))),
        "gram_schmidt": compared(
            lambda: gram_schmidt(MATRIX, np.zeros(MATRIX.shape)),
            lambda machine: gram_schmidt(machine.array(MATRIX),
                                         machine.array(np.zeros(MATRIX.shape))))}))
