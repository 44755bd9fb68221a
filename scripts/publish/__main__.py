"""The command line of scripts/findings."""
from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path

from smale17_plot.errors import Failure
from smale17_plot.figures.sheet import use_style
from smale17_plot.output import write_files

from . import bits, bolder, costs, method_tables
from .markdown import filled, places_in
from .runner import Runner
from .smoothed import smoothed

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs/findings"


def publish(tables: dict[str, str], files: dict[str, bytes] | None = None) -> None:
    """Puts each table into the page that has its place."""
    pages = {file.name: file.read_text("utf-8") for file in sorted(DOCS.glob("*.md"))}
    for name, text in tables.items():
        home = next((file for file in pages if name in places_in(pages[file])), "cost.md")
        pages[home] = filled(pages[home], {name: text})
    files = {name: text.encode() for name, text in pages.items()} | (files or {})
    print(*write_files(DOCS, files, []), sep="\n")


def publish_costs(run: Runner) -> None:
    audit = run.study("audit", "audit", costs.AUDITED, 1000)
    publish(*costs.costs(run, audit))
    if audit["status"] == "violated":
        raise Failure("the audit has found a violation", 1)


GROUPS: dict[str, Callable[[Runner], None]] = {
    "costs": publish_costs,
    "bits": lambda run: publish(*bits.bits_needed(run)),
    "guarantees": lambda run: publish({"guarantees": method_tables.guarantees(run)}),
    "proofs": lambda run: publish({"proofs": method_tables.proofs(run)}),
    "plain": lambda run: publish({"plain": method_tables.plain(run)}),
    "smoothed": lambda run: publish(*smoothed(run)),
    "bolder": lambda run: publish({"bolder": bolder.bolder(run)}),
}


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="scripts/findings", description="Runs the published studies, and rewrites their "
        "tables and figures in docs/. Stop it at any time: the same command resumes it.")
    parser.add_argument("--out", metavar="DIR", type=Path, default=ROOT / "build" / "findings",
                        help="where the records are kept (build/findings)")
    parser.add_argument("--threads", metavar="T", type=int, help="(all cores)")
    parser.add_argument("--only", choices=GROUPS, action="append",
                        help="just this group of studies")
    arguments = parser.parse_args()
    try:
        use_style()
        for group in arguments.only or GROUPS:
            GROUPS[group](Runner(os.environ["SMALE17"], arguments.out, arguments.threads))
    except Failure as failure:
        print(f"findings: {failure}", file=sys.stderr)
        return failure.status
    except OSError as error:
        print(f"findings: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("findings: interrupted. The same command resumes the studies", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
