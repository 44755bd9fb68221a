"""The products and sums of Cholesky's factorisation. With pytest, a test of its cost."""
from typing import Any

import numpy as np

from smale17 import bss


def cholesky(a: Any) -> Any:
    low = np.tril(a)
    for j in range(len(a)):
        for k in range(j):
            low[j:, j] -= low[j:, k] * low[j, k]
        low[j, j] = np.sqrt(low[j, j])
        low[j + 1:, j] /= low[j, j]
    return low


def of_random(machine: bss.Machine, n: int) -> Any:
    a = machine.rng.standard_normal((n, n))
    return bss.lift(cholesky)(a @ a.T + np.eye(n))


def test_cost(op_count: Any) -> None:
    op_count(of_random, 10)


if __name__ == "__main__":
    study = bss.cost(of_random, sizes=range(1, 9), samples=5)
    print("products:", study.of("mul", "div", "sqrt").formula)
    print("sums:", study.of("add").formula)
