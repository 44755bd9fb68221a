"""The bits with which three methods keep a basis orthogonal. It draws gram_schmidt.svg."""
from typing import Any

import numpy as np

from smale17 import bss


def conditioned(machine: bss.Machine, kappa: float) -> Any:
    """Random reflections on both sides. They use no BLAS, whose last bits differ by platform."""
    a = np.diag([1, 1, 1 / kappa, 1 / kappa])
    for w in machine.rng.standard_normal((6, 4)):
        a = (a - 2 * np.outer(w, sum(w[:, None] * a)) / sum(w * w)).T
    return machine.array(a)


def basis(machine: bss.Machine, kappa: float, method: str) -> Any:
    a = conditioned(machine, kappa)
    if method == "Householder":
        return np.linalg.qr(a)[0]
    found: list[Any] = []
    for column in a.T:
        v = column
        for q in found:
            v = v - (q @ (v if method == "modified" else column)) * q
        found.append(v / np.linalg.norm(v))
    return np.stack(found)


def orthogonal(q: Any) -> Any:
    return abs(q @ q.T - np.eye(len(q))).max() < 1e-6


if __name__ == "__main__":
    for method in ("Householder", "modified", "classical"):
        law = bss.bits(basis, [1e2, 1e4, 1e6, 1e8, 1e10], samples=10, test=orthogonal,
                       method=method)
        line = law.fit("log2(kappa)")
        print(f"{method}: slope {line.slope:.2f} ({line.low:.2f} to {line.high:.2f})")
    law.figure().savefig("gram_schmidt.svg")
