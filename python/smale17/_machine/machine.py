"""The machine that a user's algorithm runs on."""
from __future__ import annotations

import numbers
import operator
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property
from typing import Any, Protocol

from .. import _core
from . import conversion, plugs, threads
from .._core import Complex, Real
from .errors import InputError
from .inputs import Inputs, with_ranges
from .ledger import Ledger
from .phases import Phases

ROUNDINGS = ("nearest", "zero", "up", "down", "stochastic")  # in the order of bss::Rounding
LARGEST_SEED = 2**64 - 1
LARGEST_EMAX = 2**29 - 1

Options = tuple[object, ...]
"""The fields of a struct of options, as the compiled module takes them."""

Format = tuple[int, int, bool]
"""The fields of bss::FloatFormat."""
FORMATS = dict(_core.FORMATS)

_entered = threading.local()


def whole(name: str, value: Any, least: int, most: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or not least <= value <= most:
        raise InputError(f"{name}: {value!r} is not a whole number from {least} to {most}")
    return operator.index(value)


def rounding_named(rounding: str) -> str:
    mode = "zero" if rounding == "toward_zero" else rounding  # its name in C++
    if mode not in ROUNDINGS:
        raise InputError(f"rounding: {rounding!r} is not one of {', '.join(ROUNDINGS)}")
    return mode


def format_of(format: Any, name: str = "format") -> Format:
    """From a name, NumPy's type or dtype of that name, (bits, emax), or a number of bits."""
    if isinstance(format, (tuple, list)) and len(format) == 2:
        return (whole(f"{name}: bits", format[0], 2, _core.LONGEST_REGISTER),
                whole(f"{name}: emax", format[1], 1, LARGEST_EMAX), False)
    if isinstance(format, numbers.Number):
        return whole(name, format, 2, _core.LONGEST_REGISTER), 0, False
    if found := FORMATS.get(str(getattr(format, "__name__", format))):
        return found
    raise InputError(f"{name}: {format!r} is not one of {', '.join(FORMATS)}, nor a pair "
                     "(bits, emax)")


def options_of(bits: int | None = None, rounding: str = "nearest", exact: bool = False,
               seed: int = 1, format: Any = None, lines: bool = False,
               rounding_seed: int | None = None, strict: bool = False,
               inputs: Inputs | None = None) -> Options:
    if inputs is not None and not (isinstance(inputs, (tuple, list)) and len(inputs) == 2
                                   and isinstance(inputs[1], (tuple, list))):
        raise InputError("inputs: give those of a worst case or of a violated claim")
    if format is not None and bits is not None:
        raise InputError("a format has its own bits, so give one of the two")
    if bits is not None:
        format = whole("bits", bits, 2, _core.LONGEST_REGISTER)
    if rounding_seed is not None:
        rounding_seed = whole("rounding_seed", rounding_seed, 0, LARGEST_SEED)
    return (None if format is None else format_of(format),
            ROUNDINGS.index(rounding_named(rounding)), bool(exact),
            whole("seed", seed, 0, LARGEST_SEED), bool(lines), rounding_seed, bool(strict), inputs)


def entered() -> Machine | None:
    """The machine that this thread has entered last, and not left."""
    machines: list[Machine] = vars(_entered).get("machines", [])
    return machines[-1] if machines else None


def _parsed(value: object) -> object:
    return conversion.parse(value) if isinstance(value, str) else value


@contextmanager
def _block(core: _core.Machine, format: Format, rounding: int | None) -> Iterator[None]:
    with core.rounded(format, rounding):
        yield


class Guest(Protocol):
    """What lifted code keeps on a machine. It is told when that starts and when it ends."""

    def start(self) -> None: ...

    def stop(self) -> None: ...


class Machine:
    """A BSS machine with its own ledger. Its numbers compute inside `with machine:`.

    bits: every input and result is rounded to so many, by MPFR. The default is 127.
    rounding: "nearest", "zero", "up", "down" or "stochastic".
    exact: the registers hold rationals, and nothing is rounded.
    format: "float8_e4m3fn", "float8_e5m2", "float16", "bfloat16", "tf32", "float32" or "float64",
        with its exponents and subnormals; or (bits, emax) for any other of that kind.
    seed: of `rng`, and of stochastic rounding unless that has a `rounding_seed`.
    strict: a float that was not loaded must be a short decimal, and means that: 0.1 is a tenth.
    lines: the ledger also counts by line of your source.
    inputs: those of a worst case or of a violated claim. The machine then draws them again.

    One thread runs it at a time. It may be entered again, and its ledger then goes on.
    """
    _guest: Guest | None = None

    def __init__(self, bits: int | None = None, rounding: str = "nearest", *, exact: bool = False,
                 seed: int = 1, format: Any = None, strict: bool = False,
                 lines: bool = False, rounding_seed: int | None = None,
                 inputs: Inputs | None = None) -> None:
        options = options_of(bits, rounding, exact, seed, format, lines, rounding_seed, strict,
                             inputs)
        self._core, self._phases = _core.Machine(options), Phases()

    @classmethod
    def _around(cls, core: _core.Machine) -> Machine:
        """One that an instrument has made."""
        machine = cls.__new__(cls)
        machine._core, machine._phases = core, Phases()
        return machine

    @property
    def bits(self) -> int | None:
        """The bits to which it rounds, or None on an exact machine."""
        return self._core.bits

    @property
    def exact(self) -> bool:
        """Whether nothing is rounded."""
        return self.bits is None

    @property
    def ledger(self) -> Ledger:
        """All that this machine has been charged. It follows the machine; copy() does not."""
        return Ledger(self._core.ledger, self._core.lines)

    @cached_property
    def rng(self) -> Any:
        """A NumPy Generator that follows the seed. It draws plain numbers, to be loaded."""
        import numpy
        return with_ranges(self._core, numpy.random.default_rng(self._core.seed))

    def __enter__(self) -> Machine:
        self._core.start()
        vars(_entered).setdefault("machines", []).append(self)
        threads.note_machine()
        if self._guest:
            self._guest.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._core.stop()
        machines = vars(_entered).get("machines", [])
        if self in machines:  # several may be open, and end in any order
            del machines[~machines[::-1].index(self)]
        if self._guest and self not in machines:
            self._guest.stop()

    def __repr__(self) -> str:
        name, rounding = self._core.name, f"rounding={ROUNDINGS[self._core.rounding]!r}"
        if self.exact:
            return "Machine(exact=True)" if name == "exact" else f"Machine(with {name})"
        format = f"bits={self.bits}" if name.endswith("bits") else f"format={name!r}"
        return f"Machine({format}, {rounding})"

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
            return self._core.pair(*(self._core.load(_parsed(part)) for part in (real, imag)))
        number = self._core.load(_parsed(real))
        return number if isinstance(number, Complex) else self._core.pair(number, 0)

    def array(self, values: Any) -> Any:
        """A NumPy array of loaded numbers, from an array, nested lists, or a matrix of mpmath."""
        return plugs.numpy.array.loaded(self._core, values, lambda x: self._core.load(_parsed(x)))

    def constant(self, value: Any) -> Any:
        """Loads a number or an array that is not input, as a plain operand is. See `nonscalar`."""
        return self._each(lambda x: self._core.load(x, input=False), value)

    def rounded(self, format: Any, rounding: str | None = None) -> AbstractContextManager[None]:
        """Results in a `with` block are rounded once, to that format or to so many bits.

        By default they are rounded in the machine's way. A machine that rounds nothing, such as a
        proof's, goes on as it is.
        """
        mode = None if rounding is None else ROUNDINGS.index(rounding_named(rounding))
        return _block(self._core, format_of(format), mode)

    def cast(self, value: Any, format: Any, rounding: str | None = None) -> Any:
        """Rounds a number or an array as `rounded` would, free of charge."""
        with self.rounded(format, rounding):
            return self._each(lambda x: self._core.fitted(x, input=True), value)

    def _each(self, load: Callable[[Any], Any], value: Any) -> Any:
        if isinstance(value, str) or not hasattr(value, "__len__"):
            return load(_parsed(value))
        return plugs.numpy.array.loaded(self._core, value, lambda x: load(_parsed(x)))

    def note(self, **values: Any) -> None:
        """Keeps numbers with this run. A study's bounds and fits may use their names."""
        for name, value in values.items():
            if not isinstance(value, (numbers.Real, Real)):
                raise TypeError(f"the note {name} must be a real number, not {value!r}")
            self._core.note(name, value if isinstance(value, Real) else float(value))

    def pi(self) -> Real:
        """The machine's one constant. It is a Fault on a machine of rationals."""
        return self._core.pi()
