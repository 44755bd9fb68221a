"""What a call of NumPy that the machine does not have says instead."""
from __future__ import annotations

from .._machine.errors import Refusal

LEAVE = "leave the machine with bss.read_out, after which nothing is counted"
MAKE_COUNTED = ("Make that array counted from the start, as with np.eye(n, like=a), "
                "np.zeros(n, like=a) or machine.array")

_INSTEAD = {
    "around fix round round_": "np.rint or np.trunc",
    "divmod modf": "it with np.floor_divide, np.remainder and np.trunc",
    "logaddexp logaddexp2 logspace geomspace": "it with np.exp",
    "real_if_close": "z.real",
    "angle": "np.log(z).imag",
    "deg2rad degrees rad2deg radians sinc": "it with machine.pi()",
    "heaviside": "it with np.where(x < 0, ...)",
    "corrcoef cov": "d @ d.T.conj() / (n - 1), for the centred rows d",
    "gradient interp": "it with np.diff and slices",
    "einsum": "it with @, np.tensordot and np.sum",
    "pinv polyfit": "it with np.linalg.lstsq",
    "slogdet": "np.linalg.det",
    "tensorinv tensorsolve": "np.linalg.inv or solve on a reshaped array",
    "cond eig eigh eigvals eigvalsh matrix_rank roots svd svdvals":
        "an iteration of your own, as with np.linalg.qr",
    "fft2 fftn hfft ifft2 ifftn ihfft irfft irfft2 irfftn rfft rfft2 rfftn":
        "np.fft.fft or ifft along each axis",
    "sqrt log": "np.sqrt or np.log of x + 0j",
}
INSTEAD = {name: advice for names, advice in _INSTEAD.items() for name in names.split()}


def _advice(call: str) -> str:
    instead = INSTEAD.get(call.rpartition(".")[2], "it with +, -, *, /, np.sqrt and comparisons")
    return f"Write {instead}; or {LEAVE}"


def unsupported(call: str) -> Refusal:
    return Refusal(f"{call} is not supported on counted numbers. {_advice(call)}")


def failed(call: str, error: Exception) -> Refusal:
    """For an error from inside NumPy's own code."""
    has_advice = isinstance(error, Refusal) or "read_out" in str(error)
    advice = "" if has_advice else f". {_advice(call)}"
    kind: type[Refusal] = type(error) if isinstance(error, Refusal) else Refusal
    return kind(f"{call} on counted numbers: {str(error).rstrip('.')}{advice}")
