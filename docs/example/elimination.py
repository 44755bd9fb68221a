"""Gaussian elimination: its count and the bits that it needs. With pytest, a test of its cost."""
from fractions import Fraction
from typing import Any

from smale17 import bss


def solve_hilbert(machine: bss.Machine, n: int) -> list[bss.Real]:
    """Solves Hx = b for the Hilbert matrix H. b holds the sums of its rows, so x is all ones."""
    hilbert = [[Fraction(1, i + j + 1) for j in range(n)] for i in range(n)]
    a = [[machine.real(entry) for entry in (*row, sum(row))] for row in hilbert]
    for k in range(n):
        for row in a[k + 1:]:
            factor = row[k] / a[k][k]
            row[k + 1:] = [x - factor * y for x, y in zip(row[k + 1:], a[k][k + 1:])]
    for i in reversed(range(n)):
        for j in range(i + 1, n):
            a[i][n] -= a[i][j] * a[j][n]
        a[i][n] /= a[i][i]
    return [row[n] for row in a]


def test_cost(op_count: Any) -> None:
    op_count(solve_hilbert, 10)


if __name__ == "__main__":
    need = bss.precision(solve_hilbert, 10, digits=15)
    print(bss.cost(solve_hilbert, sizes=range(1, 10)), need, sep="\n")
    need.figure().savefig("hilbert-error.png")
