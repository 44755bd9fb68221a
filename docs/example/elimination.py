"""Gaussian elimination on the machine: its count, its error against the bits, and a test."""
from fractions import Fraction

from smale17 import bss


def solve_hilbert(machine: bss.Machine, n: int) -> list[bss.Real]:
    """Solves Hx = b for the Hilbert matrix H. b holds the sums of its rows, so x is all ones."""
    hilbert = [[Fraction(1, i + j + 1) for j in range(n)] for i in range(n)]
    a = [[machine.real(entry) for entry in (*row, sum(row))] for row in hilbert]
    with machine, machine.phase("eliminate"):
        for k in range(n):
            for i in range(k + 1, n):
                factor = a[i][k] / a[k][k]
                for j in range(k + 1, n + 1):
                    a[i][j] -= factor * a[k][j]
    x = [row[n] for row in a]
    with machine, machine.phase("substitute"):
        for i in reversed(range(n)):
            for j in range(i + 1, n):
                x[i] -= a[i][j] * x[j]
            x[i] /= a[i][i]
    return x


def count() -> None:
    for n in (2, 5, 10, 20):
        machine = bss.Machine(exact=True)
        assert bss.read_out(solve_hilbert(machine, n)) == [1] * n
        formula = (4 * n**3 + 9 * n**2 - 7 * n) // 6
        print(f"n = {n}: {machine.ledger.total} operations, and (4n^3 + 9n^2 - 7n)/6 = {formula}")
        assert machine.ledger.total == formula
    print(machine.ledger)


def plot_error(n: int = 10, file: str = "hilbert-error.png") -> None:
    errors = {}
    for bits in range(48, 209, 16):
        x = bss.read_out(solve_hilbert(bss.Machine(bits=bits), n))
        errors[bits] = float(max(abs(entry - 1) for entry in x))
        print(f"{bits} bits: error {errors[bits]:.1e}")
    try:
        from matplotlib.figure import Figure
    except ImportError:
        print("This Python has no matplotlib, so there is no plot.")
        return
    figure = Figure()
    axes = figure.add_subplot(xlabel="bits", ylabel="largest error", title=f"Hilbert, n = {n}")
    axes.semilogy(list(errors), list(errors.values()), "o-")
    figure.savefig(file)
    print("wrote", file)


def test_cost() -> None:
    machine = bss.Machine(bits=200)
    assert bss.costs_at_most(805, lambda: solve_hilbert(machine, 10))
    assert bss.grows_at_most(lambda n: n**3, [4, 40], lambda n: solve_hilbert(machine, n))


if __name__ == "__main__":
    count()
    plot_error()
    test_cost()
