"""Runs a script on the machine, lifted, and then prints its bill and its dearest lines."""
from __future__ import annotations

import argparse
import ast
import json
import os
import sys
import tokenize
import traceback
from collections.abc import Sequence
from pathlib import Path
from types import CodeType, ModuleType

from ._machine import lines
from ._machine.errors import InputError
from ._lift import code as lifted_code
from ._lift.session import current
from ._lift.sources import Source
from ._machine.machine import Machine

CALLGRIND_START = b"# callgrind format\nversion: 1\ncreator: smale17\n"
LEDGER_START = b'{"total": '


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m smale17.count", description=__doc__,
                                     allow_abbrev=False)
    size = parser.add_mutually_exclusive_group()
    size.add_argument("--bits", type=int, metavar="P", help="of each number; 127 by default")
    size.add_argument("--format", metavar="F", help="such as float16 or float32")
    parser.add_argument("--callgrind", type=Path, metavar="FILE",
                        help="write the counts by line, for KCachegrind")
    parser.add_argument("--json", type=Path, metavar="FILE", help="write the ledger")
    parser.add_argument("script", metavar="script.py")
    parser.add_argument("arguments", nargs=argparse.REMAINDER, metavar="ARGS", default=[])
    return parser


def _claim(path: Path, start: bytes) -> None:
    """Makes sure that the file can be written, and holds nothing but an earlier result."""
    if path.is_file():
        with path.open("rb") as file:
            if file.read(len(start)) not in (b"", start):
                raise InputError(f"{path} is not a file that this flag has written, and would be "
                                 "written over. Choose another name, or remove it")
    path.touch()


def _compiled(script: str) -> CodeType:
    with tokenize.open(script) as file:
        text = file.read()
    return lifted_code.compiled(Source(script, text), ast.parse(text, script), lifted=True)


def _run(code: CodeType, machine: Machine) -> int | str | None:
    """As Python runs a script. It gives what the process should exit with."""
    sys.modules["__main__"] = main = ModuleType("__main__")
    main.__file__ = code.co_filename
    with machine:
        session = current(code.co_filename)
        session.state.own_namespaces.add(id(vars(main)))
        try:
            session.run(lambda: exec(code, vars(main)))
        except SystemExit as end:
            return end.code
        except (Exception, KeyboardInterrupt) as error:
            frames = error.__traceback__
            while frames and lines.is_library(frames.tb_frame.f_code):
                frames = frames.tb_next
            traceback.print_exception(type(error), error, frames)
            return 130 if isinstance(error, KeyboardInterrupt) else 1
    return 0


def main(arguments: Sequence[str] | None = None) -> int | str | None:
    parser = _parser()
    given = parser.parse_args(arguments)
    script = os.path.abspath(given.script)
    # The script may change the working folder.
    callgrind, ledger = (path and path.resolve() for path in (given.callgrind, given.json))
    try:
        machine = Machine(bits=given.bits, format=given.format, lines=True)
        code = _compiled(script)
        for path, start in ((callgrind, CALLGRIND_START), (ledger, LEDGER_START)):
            if path:  # before the run, which may be long
                _claim(path, start)
    except (InputError, OSError, SyntaxError, UnicodeError) as error:
        parser.error(str(error))
    sys.argv = [given.script, *given.arguments]
    sys.path.insert(0, os.path.dirname(os.path.realpath(script)))
    status = _run(code, machine)
    sys.stdout.flush()
    print(machine.ledger, file=sys.stderr)
    if not machine.ledger.total and not any(machine.ledger.oracle_calls.values()):
        print("Nothing was counted. Work on integers is free.", file=sys.stderr)
    if callgrind:
        machine.ledger.write_callgrind(callgrind)
    if ledger:
        ledger.write_text(json.dumps(machine.ledger.to_dict()) + "\n")
    return status


if __name__ == "__main__":
    _this = sys.modules["__main__"]  # stays alive when the script takes that name
    sys.exit(main())
