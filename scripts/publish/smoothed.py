"""The smoothed cost: its studies, tables and figure."""
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from smale17_plot.errors import Failure
from smale17_plot.figures.sheet import Sheet
from smale17_plot.figures.smoothed import TITLE, draw
from smale17_plot.studies import Json
from smale17_plot.words import ABSENT, number

from .markdown import give_or_take, table
from .runner import Runner

# For each m: the least σ, as a power of ten, and the samples.
POWERS = {2: (5, 1000), 3: (5, 1000), 4: (4, 1000), 5: (4, 128), 6: (4, 64), 7: (4, 32)}
# From this m on, the published studies run on double words.
ON_WORDS = 5
FITTED = (2, 3)  # the heuristic's two constants come from these σ alone
COLUMNS = range(1, 6)


def chandrasekhar(n: int) -> list[str]:
    """The H-equation of radiative transfer at n nodes, with the usual constant."""
    def integral(i: int) -> str:
        return "+".join(f"{i}/{i + j}*H{j}" for j in range(1, n))

    return [f"{2 * n}*H{i}-0.51234*H{i}*(1+{integral(i)})-{2 * n}" for i in range(1, n + 1)]


@dataclass
class Growth:
    """Both are keyed by k, for σ = 10⁻ᵏ. Sample i has the same noise at every σ."""
    shapes: dict[int, Json]
    steps: dict[int, list[int]]


def measure(run: Runner, name: str, equations: list[str], last: int, samples: int,
            arithmetic: str = "double") -> Growth:
    ks = range(1, last + 1)
    command = " ".join(["cost --certify --sigma", ",".join(f"1e-{k}" for k in ks),
                        *(f"-e {equation}" for equation in equations)])
    result = run.study(f"smoothed/{name}", command, [], samples, arithmetic=arithmetic)
    shapes = dict(zip(ks, result["shapes"]))
    if any(shape["certified"] != samples for shape in shapes.values()):
        raise Failure(f"not every sample of smoothed/{name} is certified", 1)
    steps = {(bill["sigma"], bill["index"]): bill["steps"]
             for bill in run.bills(f"smoothed/{name}")}
    return Growth(shapes, {k: [steps[shape["sigma"], index] for index in range(samples)]
                           for k, shape in shapes.items()})


def ratio_of(tops: Sequence[float], bottoms: Sequence[float]) -> tuple[float, float]:
    """Of the means of paired samples, and half its 95% interval by the delta method."""
    ratio = sum(tops) / sum(bottoms)
    spread = statistics.stdev(top - ratio * bottom for top, bottom in zip(tops, bottoms))
    return ratio, 1.96 * spread * math.sqrt(len(tops)) / abs(sum(bottoms))


def exponent(growth: Growth) -> str:
    """Over the last two decades of σ."""
    last = max(growth.steps)
    ratio, half = ratio_of(growth.steps[last], growth.steps[last - 2])
    return f"{math.log10(ratio) / 2:.2f} ± {half / ratio / math.log(100):.2f}"


def over_forecast(growth: Growth, m: int, k: int) -> str:
    """The mean steps at 10⁻ᵏ over a + b·σ^−(1−2/m), which goes through the fitted means."""
    def law(k: int) -> float:
        return k if m == 2 else math.pow(10, k * (1 - 2 / m))

    if k not in growth.steps:
        return ABSENT
    near, far = FITTED
    reach = (law(k) - law(near)) / (law(far) - law(near))
    forecasts = [a + reach * (b - a) for a, b in zip(growth.steps[near], growth.steps[far])]
    return "{:.2f} ± {:.2f}".format(*ratio_of(growth.steps[k], forecasts))


def means(growth: Growth) -> list[str]:
    shapes = (growth.shapes.get(k) for k in COLUMNS)
    return [give_or_take(shape["mean_steps"] / 1e3, [end / 1e3 for end in shape["ci95"]["steps"]],
                         1 if shape["mean_steps"] < 1e5 else 0) if shape else ABSENT
            for shape in shapes]


def smoothed(run: Runner) -> tuple[dict[str, str], dict[str, bytes]]:
    powers = {m: measure(run, f"power-{m}", [f"x^{m}"], *size,
                         "double-word" if m >= ON_WORDS else "double")
              for m, size in POWERS.items()}
    studies = {"x⁴ − 1": measure(run, "regular", ["x^4-1"], 5, 1000),
               **{"x" + "⁰¹²³⁴⁵⁶⁷⁸⁹"[m]: growth for m, growth in powers.items()},
               "chandra4": measure(run, "chandra4", chandrasekhar(4), 3, 32)}
    tables = {
        "smoothed": table(
            ["<Around", "Samples", *(f"σ = 10⁻{'⁰¹²³⁴⁵'[k]}" for k in COLUMNS), "Exponent"],
            ([name, number(len(growth.steps[1])), *means(growth), exponent(growth)]
             for name, growth in studies.items())),
        "smoothed-heuristic": table(
            ["m", "1 − 2/m", "Measured ÷ forecast, σ = 10⁻⁴", "σ = 10⁻⁵"],
            ([str(m), f"{1 - 2 / m:.2f}", over_forecast(growth, m, 4), over_forecast(growth, m, 5)]
             for m, growth in powers.items()))}
    sheet = Sheet(TITLE, "DBP, bss model, paper tracker, seed 1", 4.4)
    sheet.legend_columns = 4
    draw(sheet, {name: list(growth.shapes.values()) for name, growth in studies.items()})
    return tables, {"cost-sigma.svg": sheet.render()[0]}
