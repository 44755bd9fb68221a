"""Iterative refinement in three formats. It is plain NumPy, and runs without the machine too."""
from typing import Any

import numpy as np

from smale17 import bss


def factored(a: Any) -> Any:
    lu = a.astype(np.float16)
    for k in range(len(a) - 1):
        lu[k + 1:, k] /= lu[k, k]
        lu[k + 1:, k + 1:] -= np.outer(lu[k + 1:, k], lu[k, k + 1:])
    return lu


def solved(lu: Any, b: Any) -> Any:
    x = b.astype(np.float32)
    for k in range(len(x)):
        x[k + 1:] -= lu[k + 1:, k] * x[k:k + 1]
    for k in reversed(range(len(x))):
        x[k] /= lu[k, k]
        x[:k] -= lu[:k, k] * x[k:k + 1]
    return x


def refined(a: Any, b: Any, steps: int) -> Any:
    lu = factored(a)
    x = solved(lu, b)
    for _ in range(steps):
        x += solved(lu, b - (a.astype(np.float64) * x).sum(axis=1))
    return x


if __name__ == "__main__":
    rng, n = np.random.default_rng(1), 20
    a = (rng.standard_normal((n, n)) + n * np.eye(n)).astype(np.float32)
    b = rng.standard_normal(n).astype(np.float32)
    with bss.Machine(format="float64") as machine:
        x = bss.read_out(bss.lift(refined)(a, b, 3))
    print(machine.ledger.by_format)
    print("the bits of NumPy:", all(x == refined(a, b, 3)))
    truth = np.linalg.solve(a.astype(float), b)
    for steps in range(3):
        print(f"error after {steps} steps: {abs(refined(a, b, steps) - truth).max():.0e}")
