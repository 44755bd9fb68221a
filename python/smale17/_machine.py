"""The machine that a user's algorithm runs on."""
from __future__ import annotations

import operator
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from . import _core, _numbers
from ._core import Complex, Real
from ._errors import InputError
from ._ledger import Ledger, Tables, tables
from ._phases import Phases

ROUNDINGS = ("nearest", "zero", "up", "down", "stochastic")  # in the order of bss::Rounding
DEFAULT_BITS = 127
LARGEST_SEED = 2**64 - 1
# IEEE 754's precision and largest exponent.
FORMATS = {"float16": (11, 15), "bfloat16": (8, 127), "float32": (24, 127), "float64": (53, 1023)}


def whole(name: str, value: Any, least: int, most: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or not least <= value <= most:
        raise InputError(f"{name}: {value!r} is not a whole number from {least} to {most}")
    return operator.index(value)


def rounding_named(rounding: str) -> str:
    mode = "zero" if rounding == "toward_zero" else rounding  # its name in C++
    if mode not in ROUNDINGS:
        raise InputError(f"rounding: {rounding!r} is not one of {', '.join(ROUNDINGS)}")
    return mode


def format_named(format: object) -> str:
    """NumPy's type or dtype of that name will do."""
    name = str(getattr(format, "__name__", format))
    if name not in FORMATS:
        raise InputError(f"format: {format!r} is not one of {', '.join(FORMATS)}")
    return name


def _parsed(value: object) -> object:
    return _numbers.parse(value) if isinstance(value, str) else value


class Machine:
    """A BSS machine with its own ledger. Its numbers compute inside `with machine:`.

    bits: every input and result is rounded to so many, by MPFR. The default is 127.
    rounding: "nearest", "zero", "up", "down" or "stochastic".
    exact: the registers hold rationals, and nothing is rounded.
    format: "float16", "bfloat16", "float32" or "float64", with its exponents and subnormals.
    seed: of `rng`, and of stochastic rounding unless that has a `rounding_seed`.
    strict: a float beside a counted number must be exactly the decimal that it prints.
    lines: the ledger also counts by line of your source.

    One thread runs it at a time. It may be entered again, and its ledger then goes on.
    """
    __module__ = "smale17.bss"

    def __init__(self, bits: int | None = None, rounding: str = "nearest", *, exact: bool = False,
                 seed: int = 1, format: str | None = None, strict: bool = False,
                 lines: bool = False, rounding_seed: int | None = None) -> None:
        mode = rounding_named(rounding)
        if exact and (bits is not None or mode != "nearest" or format is not None):
            raise InputError("an exact machine rounds nothing, so it takes no bits, rounding or "
                             "format")
        if format is not None and bits is not None:
            raise InputError("a format has its own bits, so give one of the two")
        if exact:
            name, bits, emax = "exact", None, 0
            self._call = "exact=True"
        elif format is not None:
            name = format_named(format)
            bits, emax = FORMATS[name]
            self._call = f"format={name!r}, rounding={mode!r}"
        else:
            bits = whole("bits", DEFAULT_BITS if bits is None else bits, 2, _core.LONGEST_REGISTER)
            name, emax = f"{bits} bits", 0
            self._call = f"bits={bits}, rounding={mode!r}"
        self._bits = bits
        self._seed = whole("seed", seed, 0, LARGEST_SEED)
        coins = self._seed if rounding_seed is None else whole(
            "rounding_seed", rounding_seed, 0, LARGEST_SEED)
        core = _core.Machine(name, bits or 0, emax, ROUNDINGS.index(mode), coins)
        self._take(core, strict, lines)

    def _take(self, core: _core.Machine, strict: bool, lines: bool) -> None:
        self._core = core
        core.strict = bool(strict)
        if lines:
            core.count_lines()
        self._phases = Phases()
        self._tables_at: tuple[int, Tables] | None = None

    @classmethod
    def _of_proof(cls, core: _core.Machine, seed: int, strict: bool, lines: bool) -> Machine:
        machine = cls(exact=True, seed=seed)
        machine._call = "with infinite precision"
        machine._take(core, strict, lines)
        return machine

    @property
    def bits(self) -> int | None:
        """None on an exact machine."""
        return self._bits

    @property
    def exact(self) -> bool:
        """Whether nothing is rounded."""
        return self._bits is None

    @property
    def ledger(self) -> Ledger:
        """All that this machine has been charged. It follows the machine; copy() does not."""
        return Ledger(self._tables)

    def _tables(self) -> Tables:
        if self._tables_at is None or self._tables_at[0] != self._core.turns:
            self._tables_at = self._core.turns, tables(self._core.phases(), self._core.sites())
        return self._tables_at[1]

    @cached_property
    def rng(self) -> Any:
        """A NumPy Generator that follows the seed. It draws plain numbers, to be loaded."""
        import numpy
        return numpy.random.default_rng(self._seed)

    def __enter__(self) -> Machine:
        self._core.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._core.stop()

    def __repr__(self) -> str:
        return f"Machine({self._call})"

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Charges the operations of a `with` block to this name. The innermost phase counts."""
        if not isinstance(name, str):
            raise TypeError(f"a phase is named by a str, not {type(name).__name__}")
        name.encode()  # so that a lone surrogate is refused here
        self._core.need_running()
        with self._phases.block(self._core, name):
            yield

    def real(self, value: object) -> Real:
        """Loads an int, str, Fraction, Decimal, float or mpf, rounded once and free of charge.

        "0.1" and "1/3" mean what they say. The float 0.1 is the binary number that it holds.
        """
        number = self._core.load(_parsed(value))
        if isinstance(number, Complex):
            raise TypeError("this number is complex. Load it with Machine.complex")
        return number

    def complex(self, real: object, imag: object = None) -> Complex:
        """Loads a complex or an mpc, or joins two parts. A part may be a Real of this machine."""
        if imag is not None:
            return self._core.pair(_parsed(real), _parsed(imag))
        number = self._core.load(_parsed(real))
        return number if isinstance(number, Complex) else self._core.pair(number, 0)

    def array(self, values: Any) -> Any:
        """A NumPy array of loaded numbers, from an array, nested lists, or a matrix of mpmath."""
        from ._numpy import array
        return array.loaded(self._core, values, lambda value: self._core.load(_parsed(value)))

    def pi(self) -> Real:
        """The machine's one constant. It is a Fault on a machine of rationals."""
        return self._core.pi()
