"""The steps of conjugate gradients, against the condition number of each input."""
from typing import Any

import numpy as np

from smale17 import bss


def residual_of(diagonal: Any, b: Any, eps: float) -> Any:
    r = p = b
    size = r @ r
    goal = eps * np.sqrt(size)
    while np.sqrt(size) > goal:
        q = diagonal * p
        r = r - size / (p @ q) * q
        size, before = r @ r, size
        p = r + size / before * p
    return r


def of_random(machine: bss.Machine, eps: float) -> None:
    kappa = 10 ** machine.rng.uniform(1, 2)
    machine.note(kappa=kappa)
    bss.lift(residual_of)(np.linspace(1, kappa, 100), machine.rng.standard_normal(100), eps)


if __name__ == "__main__":
    tests = bss.cost(of_random, [1e-2, 1e-3, 1e-4], samples=10, format="float64").of("compare")
    for steps in ("ceil(sqrt(kappa)/2 * log(2*sqrt(kappa)/eps))", "log(kappa) * log(1/eps)/2"):
        print(f"{steps}:", tests.against(f"{steps} + 1", claim="worst", runs=30).verdict)
