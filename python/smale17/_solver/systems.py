"""A system or a point as Python gives it, in the form that a command takes."""
from __future__ import annotations

import io
import math
import os
from collections.abc import Mapping
from fractions import Fraction

from .._machine import conversion
from .._machine.errors import InputError
from .job import Job, flags_of, listed
from .variant import Variant


def file_argument(path: str | os.PathLike[str]) -> str:
    """The name, such that it is taken for no flag."""
    name = os.fsdecode(path)
    return os.path.join(".", name) if name.startswith("-") else name


def check_equations(equations: list[object]) -> None:
    if not equations:
        raise InputError("the system has no equation")
    for number, equation in enumerate(equations, 1):
        if isinstance(equation, bool):
            raise InputError(f"equation {number} is {equation}. SymPy writes a = b as Eq(a, b)")
        if not (isinstance(equation, str) or hasattr(equation, "free_symbols")
                or hasattr(equation, "_sympy_")):
            raise InputError(f"equation {number} has the type {type(equation).__name__}, and must "
                             "be a string or a SymPy expression")


def job_for(command: str, system: object, keywords: dict[str, object], quiet: bool) -> Job:
    job = Job(command, quiet=quiet)
    keywords = dict(keywords)
    if command != "certify":
        own = [keywords.pop(name, None) for name in ("step_rule", "start", "variant")]
        if any(part is not None for part in own):
            job.variant = Variant(*own)
    if isinstance(system, os.PathLike) or isinstance(system, str) and os.path.isfile(system):
        job.arguments = [file_argument(system)]
    elif isinstance(system, (str, io.TextIOBase)):
        job.arguments, job.text = ["-"], system if isinstance(system, str) else system.read()
    elif system is not None:
        equations = listed(system)
        check_equations(equations)
        if not all(isinstance(equation, str) for equation in equations):
            from .sympy import as_text
            equations, keywords["variables"] = as_text(equations, keywords.get("variables"), quiet)
        job.arguments = [f"--equation={equation or ' '}" for equation in equations]
    job.arguments += flags_of(command, keywords)
    return job


def coordinate(value: object) -> tuple[Fraction, Fraction]:
    if isinstance(value, str):
        return conversion.parse(value), Fraction(0)
    if isinstance(value, (list, tuple)) and len(value) == 2:
        (real, rest), (imaginary, other_rest) = map(coordinate, value)
        if rest == other_rest == 0:
            return real, imaginary
    if parts := conversion.parts(value):
        real, imaginary, *_ = *map(conversion.to_fraction, parts), Fraction(0)
        return real, imaginary
    if getattr(value, "is_number", False) and not getattr(value, "is_real"):  # SymPy's a + b*I
        sides = getattr(value, "as_real_imag")()
        if all(map(conversion.parts, sides)):
            return coordinate(sides)
    raise InputError(f"point: {conversion.quoted(value)} is not a rational or a floating number")


def projective_point(point: object, variables: list[str], equations: int) -> list[list[str]]:
    """The values of the variables as the "point" of a result. Scaled to integers, it is exact."""
    if isinstance(point, Mapping):
        named = {str(name): value for name, value in point.items()}
        if set(named) != set(variables):
            raise InputError(f"point: it names {', '.join(named) or 'nothing'}, and the variables "
                             f"are {', '.join(variables)}")
        values = [named[name] for name in variables]
    else:
        values = listed(point)
    if len(values) == len(variables) == equations:
        values.insert(0, 1)
    if len(values) != equations + 1:
        raise InputError(f"point: it has {len(values)} coordinates, and the variables are "
                         + ", ".join(variables))
    coordinates = [coordinate(value) for value in values]
    scale = math.lcm(*(part.denominator for pair in coordinates for part in pair))
    return [[conversion.integer_text(int(part * scale)) for part in pair] for pair in coordinates]
