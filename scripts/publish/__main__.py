"""The command line of scripts/findings."""
from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from smale17_plot.errors import Failure
from smale17_plot.figures.cost import steps_bound
from smale17_plot.figures.sheet import use_style
from smale17_plot.output import write_files

from . import bits_figure, bits_tables, cost_tables, method_tables, plan
from .markdown import filled
from .runner import Runner

ROOT = Path(__file__).resolve().parents[2]


def publish(run: Runner) -> None:
    costs, bits = plan.measure_costs(run), plan.measure_bits(run)
    docs = ROOT / "docs"
    pages = {name: filled((docs / name).read_text("utf-8"), tables).encode()
             for name, tables in (("audit.md", cost_tables.tables(costs)),
                                  ("precision.md", bits_tables.tables(bits)),
                                  ("own-systems.md", {"guarantees": method_tables.guarantees(run)}),
                                  ("exactness.md", {"proofs": method_tables.proofs(run)}))}
    use_style()
    figures = {"cost-bound.svg": steps_bound(costs.bounded).render()[0],
               "precision-bits-needed.svg": bits_figure.prediction(bits).render()[0]}
    for folder, files in ((docs, pages), (docs / "figures", figures)):
        write_files(folder, files, [])
        print(*(folder / name for name in files), sep="\n")
    if costs.audit["status"] == "violated":
        raise Failure("the audit has found a violation", 1)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="scripts/findings", description="Runs the published studies, and rewrites their "
        "tables and figures in docs/. Stop it at any time: the same command resumes it.")
    parser.add_argument("--out", metavar="DIR", type=Path, default=ROOT / "build" / "findings",
                        help="where the records are kept (build/findings)")
    parser.add_argument("--threads", metavar="T", type=int, help="(all cores)")
    arguments = parser.parse_args()
    try:
        publish(Runner(os.environ["SMALE17"], arguments.out, arguments.threads))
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
