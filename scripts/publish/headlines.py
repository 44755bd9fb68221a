"""The README's findings, with their figures taken from the published tables."""
import textwrap

from .markdown import rows_of


def first_number(cell: str) -> float:
    return float(cell.split()[0].replace(",", ""))


def extremes(rows: list[dict[str, str]], column: str) -> list[dict[str, str]]:
    ordered = sorted(rows, key=lambda row: first_number(row[column]))
    return [ordered[0], ordered[-1]]


def largest_N(rows: list[dict[str, str]]) -> str:
    return extremes(rows, "N")[1]["N"]


def headlines(pages: str) -> dict[str, str]:
    bounded, constants = rows_of(pages, "bounded"), rows_of(pages, "constants")
    slack = [f"{row['Bound ÷ steps']} ({row['95% interval']})"
             for row in extremes(bounded, "Bound ÷ steps")]
    c = [row["c"] for row in extremes(constants, "c")]
    paper, = (row for row in rows_of(pages, "kinds") if row["Kind"] == "`paper`")
    fit, = (row for row in rows_of(pages, "fit") if row["Share"] == "90%")
    plain, worth = rows_of(pages, "plain"), "Operations, `plain` ÷ `bss`"
    more = [f"{100 * (first_number(row[worth]) - 1):.0f}%" for row in extremes(plain, worth)]
    items = [
        f"**Steps.** The paper's bound on the mean is {slack[0]} to {slack[1]} times what "
        f"[we measure](docs/findings/cost.md#steps-against-the-bound), "
        f"on {len(bounded)} shapes up to "
        f"N = {largest_N(bounded)}.",
        f"**Operations.** Ours average c · n D^{{3/2}} N (N + n³), with "
        f"[c from {c[0]} to {c[1]}](docs/findings/cost.md#our-constant) up to "
        f"N = {largest_N(constants)}.",
        f"**The paper's claims.** In [our audit](docs/findings/audit.md) {paper['Hold']} hold, "
        f"{paper['Consistent']} are consistent with the samples, "
        f"{paper['Inconclusive']} stay undecided and {paper['Violated']} are violated.",
        f"**Bits.** A one-round variant solves 90% of systems on about {fit['a']} + "
        f"{fit['C']} log₂ N + {fit['b']} log₂ D bits. That is [a fit](docs/findings/precision.md), "
        "and evidence for the paper's closing conjecture.",
        f"**The square root.** A machine without it takes [{more[0]} to {more[1]} more operations]"
        f"(docs/findings/cost.md#what-the-square-root-is-worth), up to N = {largest_N(plain)}."]
    return {"headlines": "".join(
        textwrap.fill(item, 110, initial_indent="- ", subsequent_indent="  ",
                      break_long_words=False, break_on_hyphens=False) + "\n" for item in items)}
