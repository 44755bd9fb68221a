"""The exceptions. The compiled module raises them too."""
from __future__ import annotations


class InputError(ValueError):
    """A system, a number or a keyword cannot be used. The message names the place and the cause."""


class Refusal(TypeError):
    """The machine cannot do this, though floats could. Lifted code cannot catch it."""


class StrayRefused(Refusal, InputError):
    """A strict machine has met a plain float that may have been rounded."""


class Fault(ArithmeticError):
    """The machine has no result, as for the square root of -1. It stays usable."""


class DivisionByZero(Fault, ZeroDivisionError):
    """The Fault of a divisor that is zero."""


class MachineError(ValueError):
    """Numbers of two machines are mixed, or one is used where its machine does not run."""


class Overflow(Fault, OverflowError):
    """The Fault of a result that is too large for a register."""


class Underflow(Fault):
    """The Fault of a result that is too small for MPFR's exponent."""


class NotProved(RuntimeError):
    """A proof has given up. `place` is the (file, line) where, and `reason` says why."""

    def __init__(self, reason: str, place: tuple[str, int] | None = None) -> None:
        super().__init__(f"{place[0]}:{place[1]}: {reason}" if place else reason)
        self.reason, self.place = reason, place

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.reason, self.place)


class NotRepeatable(NotProved):
    """The algorithm did other things when it was run again."""


class EndOfRun(BaseException):
    """Ends a run that an instrument has given up. It is no Exception, so few catch it."""


class UnknownFlag(InputError):
    """Its message is the flag, with no dashes before it."""
