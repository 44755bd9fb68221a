"""Two theorems on the rounding errors of QR factorisations."""
from typing import Any

import numpy as np
from gram_schmidt import basis

from smale17 import bss


def householder(machine: bss.Machine, n: int) -> Any:
    a = machine.array(machine.rng.uniform(-1, 1, (n, n)))
    return a, *np.linalg.qr(a)


def backward_error(factors: Any) -> Any:
    a, q, r = factors
    return np.linalg.norm(a - q @ r) / np.linalg.norm(a)


def lost_orthogonality(q: Any) -> Any:
    return np.linalg.norm(q @ q.T - np.eye(len(q)))


if __name__ == "__main__":
    np.seterr(invalid="ignore")  # a search also tries zeros, which give no reflection
    study = bss.errors(householder, [3, 6], samples=20, error=backward_error, format="float32")
    for bound in ("2*n**2*u", "n*u"):
        print(f"Householder, {bound}: {study.against(bound, runs=200).verdict}")
    for method in ("modified", "classical"):
        study = bss.errors(basis, [1e2, 1e4, 1e6], samples=20, error=lost_orthogonality,
                           method=method)
        print(f"{method}, 4*kappa*u: {study.against('4*kappa*u', runs=200).verdict}")
