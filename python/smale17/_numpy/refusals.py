"""What a call of NumPy that the machine does not have says instead."""
from __future__ import annotations

from .._machine.errors import Refusal

LEAVE = "leave the machine with bss.read_out, after which nothing is counted"
MAKE_COUNTED = ("Make that array counted from the start, as with np.eye(n, like=a), "
                "np.zeros(n, like=a) or machine.array")
ADVICE = f"Write it with +, -, *, /, np.sqrt and comparisons; or {LEAVE}"


def label_of(function: object) -> str:
    module = getattr(function, "__module__", "numpy").replace("numpy", "np", 1)
    return f"{module}.{getattr(function, '__name__')}"


def unsupported(call: str) -> Refusal:
    return Refusal(f"{call} is not supported on counted numbers. {ADVICE}")


def failed(call: str, error: Exception) -> Refusal:
    """For an error from inside NumPy's own code."""
    has_advice = "read_out" in str(error) or (
        isinstance(error, Refusal) and "cannot run on the machine" not in str(error))
    advice = "" if has_advice else f". {ADVICE}"
    kind: type[Refusal] = type(error) if isinstance(error, Refusal) else Refusal
    return kind(f"{call} on counted numbers: {str(error).rstrip('.')}{advice}")
