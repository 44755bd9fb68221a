"""How the calls that SciPy's toms748 makes of a function grow with the digits of its root."""
import math
import random

from scipy import optimize

from smale17 import bss


def root(eps: float) -> object:
    c = random.uniform(2, 5)
    return optimize.toms748(lambda x: math.exp(x) - c, 0, 2, xtol=eps, rtol=eps)


def of_tolerance(machine: bss.Machine, eps: float) -> object:
    return bss.lift(root)(eps)


if __name__ == "__main__":
    sizes = [1e-5, 1e-10, 1e-20, 1e-40, 1e-80, 1e-160]
    line = bss.cost(of_tolerance, sizes, samples=5, bits=600).of("exp").fit("log(log(1/eps))")
    print(f"slope: {line.slope:.1f} ({line.low:.1f} to {line.high:.1f})")
