"""The exceptions. The compiled module raises them too."""


class InputError(ValueError):
    """A system, a number or a keyword cannot be used. The message names the place and the cause."""
    __module__ = "smale17"


class Fault(ArithmeticError):
    """The machine has no result, as for the square root of -1. It stays usable."""
    __module__ = "smale17.bss"


class DivisionByZero(Fault, ZeroDivisionError):
    """The Fault of a divisor that is zero."""
    __module__ = "smale17.bss"


class MachineError(ValueError):
    """Numbers of two machines are mixed, or one is used where its machine does not run."""
    __module__ = "smale17.bss"
