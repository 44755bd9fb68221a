"""Times counted operations against mpmath's at the same precision, and prints one JSON object.

Run it with a Python that can import smale17. Times are nanoseconds an operation.
"""
import json
import time
import timeit
from operator import itemgetter
from typing import Any

import mpmath

from smale17 import bss

BITS = (53, 200, 1000)
STATEMENTS = ("x + y", "x - y", "x * y", "x / y", "sqrt(x)", "x < y", "x + 1", "z * w", "z / w")
REPEATS, CALLS = 7, 5000


def operands(real: Any, pair: Any, sqrt: Any) -> dict[str, Any]:
    """Every bit is in use, since mpmath is faster on short numbers."""
    x, y = sqrt(real(2)), sqrt(real(3))
    return {"x": x, "y": y, "z": pair(x, y), "w": pair(y, x / y), "sqrt": sqrt}


def case(bits: int, statement: str) -> dict[str, Any]:
    """The two take turns, and each keeps its fastest run."""
    with bss.Machine(bits=bits) as machine, mpmath.workprec(bits):
        timers = [timeit.Timer(statement, timer=time.process_time, globals=names)
                  for names in (operands(machine.real, machine.complex, bss.sqrt),
                                operands(mpmath.mpf, mpmath.mpc, mpmath.sqrt))]
        turns = [[timer.timeit(CALLS) for timer in timers] for _ in range(REPEATS)]
    counted, theirs = (1e9 * min(runs) / CALLS for runs in zip(*turns))
    return {"operation": statement, "bits": bits, "counted_ns": counted, "mpmath_ns": theirs,
            "ratio": counted / theirs}


def main() -> None:
    cases = [case(bits, statement) for bits in BITS for statement in STATEMENTS]
    print(json.dumps({"mpmath": mpmath.__version__, "backend": mpmath.libmp.BACKEND,
                      "worst": max(cases, key=itemgetter("ratio")), "cases": cases},
                     indent=1))


if __name__ == "__main__":
    main()
