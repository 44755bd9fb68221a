"""The command line."""
from __future__ import annotations

import argparse
import os
import signal
import sys
from pathlib import Path
from typing import NoReturn

from .errors import Failure
from .output import check_folder, check_own, write_files
from .studies import group, is_records, load
from .trace import read_trace
from .words import printable, warnings_of

DEFAULT_OUT = "smale17-figures"


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Failure(f"{message} (see --help)")


def path(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("the name is empty")
    return Path(text)


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = Parser(
        prog="smale17-plot", allow_abbrev=False,
        description="Draws stored studies and traces as SVG and PNG, and gathers the figures "
                    "with the tables into OUTDIR/report.html.",
        epilog="Folders with the same settings are merged. The environment variable SMALE17 "
               "names the program to use, and SMALE17_PYTHON a Python with matplotlib.")
    parser.add_argument("inputs", nargs="*", type=path, metavar="DIR",
                        help="a folder written by smale17 audit, cost or precision with --out; "
                             "or a record file; or a trace")
    parser.add_argument("--trace", action="append", default=[], type=path, metavar="FILE",
                        help="a CSV file written by smale17 solve --trace (repeatable)")
    parser.add_argument("--out", default=DEFAULT_OUT, type=path, metavar="OUTDIR",
                        help="where to write (default: %(default)s)")
    request = parser.parse_intermixed_args(arguments)
    if not request.inputs and not request.trace:
        parser.error("give a folder of records or a trace")
    return request


def note(message: str) -> None:
    print(f"smale17-plot: {printable(message)}", file=sys.stderr)


def run(request: argparse.Namespace) -> None:
    check_folder(request.out)
    records = [given for given in request.inputs if is_records(given)]
    trace_files = [given for given in request.inputs if given not in records] + request.trace
    traces = [read_trace(file) for file in dict.fromkeys(trace_files)]
    studies = [load(shards, os.environ.get("SMALE17", "smale17")) for shards in group(records)]
    for study in studies:
        for warning in warnings_of(study.result):
            note(f"{study.sources[0]}: {warning}")
    for trace in traces:
        for warning in trace.warnings:
            note(f"{trace.source}: {warning}")

    from .compose import compose  # this brings matplotlib, which --help must do without
    files = compose(studies, traces)
    check_own(request.out, files)
    written = write_files(request.out, files, records + trace_files)
    sys.stdout.buffer.write(b"".join(os.fsencode(file) + b"\n" for file in written))


def main(arguments: list[str]) -> int:
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    try:
        run(parse(arguments))
    except Failure as failure:
        if str(failure):
            note(str(failure))
        return failure.status
    except KeyboardInterrupt:
        note("interrupted")
        return 130
    return 0
