"""The studies, tables and figure of docs/findings/precision.md."""
from __future__ import annotations

import math

from smale17_plot.figures.bits import fitted_bits
from smale17_plot.figures.marks import key, name_shapes, shape_name, spread
from smale17_plot.figures.sheet import BLUE, GREY, RED, Sheet
from smale17_plot.studies import Json, sampled_shapes
from smale17_plot.words import ABSENT, choices, degrees, number

from .markdown import named, span, table
from .runner import Runner, alike, quadrics

# The bits are fitted on the first of these lists, which has N ≤ 200, and predicted on the second.
FITTED = [*quadrics(1, 2, 3, 4, 5, 6), "4", "8", "16", "4,4", "8,8", "12,12", "3,3,3", "4,4,4",
          "3,3,3,3", alike(2, 1), alike(8, 1)]
HELD_OUT = [*quadrics(8, 10, 12), "16,16", "4,4,4,4", "1,1,8", "2,3,4,5"]
APART = [*quadrics(1, 2, 3, 4, 6, 8), "8", "16", "8,8", "4,4,4"]
BOTH_RULES = ["2", "1,1", "4", "2,2", "2,2,2"]
SQUARED = quadrics(1, 2, 3, 4)
# A shape, bits at which about a tenth of its runs fail, and the samples.
SWEPT = [("2", 20, 1000), ("1,1", 21, 1000), ("2,2", 25, 1000), ("16", 31, 400),
         ("2,2,2", 28, 400), ("6,6", 34, 200), (alike(8, 1), 29, 200), (alike(6, 2), 34, 100)]
NOISE_BITS = range(3, 9)
AMPLE_Q = 36
PHASES = ["setup", "floor", "sibuya", "start_pair", "path", "evaluate", "newton", "condition"]
PHASED = ["2", "2,2", "8", "2,2,2", "4,4"]
PHASED_HARD = ["24", alike(5, 2)]  # at 8 bits only

CERTIFY = "cost --certify --tracker condition"
FIND = "precision --find --tracker condition"
WIDEST = f"{FIND} --schedule widest"
LEVELS = (50, 90)
SUCCESS = 90  # of the figure


def fit_at(result: Json, success: int) -> Json:
    return next(fit for fit in result["affine_fits"] if fit["success"] == success)


def level_at(shape: Json, success: int) -> Json:
    return next(level for level in shape["least_bits"]["levels"] if level["success"] == success)


def least(shape: Json, success: int, less: int = 0) -> str:
    level = level_at(shape, success)
    if level["bits"] is None:
        return ABSENT
    ends = [None if end is None else end - less for end in level["interval"]]
    return f"{level['bits'] - less} ({span(ends)})"


def q_star(shape: Json, success: int) -> str:
    key = str(success)
    return f"{shape['log2_q_star'][key]:.1f} ({span(shape['log2_q_star_ci95'][key])})"


def same(result: Json, shape: Json) -> Json | None:
    """The entry of that shape in another study."""
    return next((s for s in result["shapes"] if s["degrees"] == shape["degrees"]), None)


def fits(result: Json) -> str:
    return table(
        ["Share", "a", "C", "95% interval", "b", "95% interval", "Largest residual"],
        [[f"{fit['success']}%", f"{fit['a']:.1f}", f"{fit['C']:.2f}", span(fit["C_interval"]),
          f"{fit['b']:.2f}", span(fit["b_interval"]), f"{fit['largest_residual']:.1f}"]
         for fit in (fit_at(result, success) for success in LEVELS)])


def predictions(run: Runner, fitted: Json, held_out: Json) -> str:
    rows = []
    for shape in held_out["shapes"]:
        bits = math.ceil(fitted_bits(fit_at(fitted, 90), shape))
        name = ",".join(map(str, shape["degrees"]))
        fresh, = run.study(f"checked/{name}/{bits}",
                           f"{CERTIFY} --schedule widest --bits {bits} --seed 2", [name],
                           50)["shapes"]
        cells = (cell for success in LEVELS for cell in (
            f"{fitted_bits(fit_at(fitted, success), shape):.1f}", least(shape, success)))
        rows.append([*named(shape), *cells,
                     f"{fresh['certified']} of {fresh['samples']} at {bits} bits"])
    return table(["<Degrees", "N", "50%: predicted", "measured", "90%: predicted", "measured",
                  "Fresh samples certified"], rows)


def apart(study: Json, shape: Json, less: int = 0) -> str:
    entry = same(study, shape)
    return least(entry, 90, less) if entry else ABSENT


def needs(run: Runner, fitted: Json) -> str:
    noise = run.study("noise", f"{FIND} --schedule {AMPLE_Q}", APART, 50)
    steps = run.study("steps", f"{FIND} --algorithm bp", APART, 50)
    return table(["<Degrees", "N", "log₂ Q\\*", "Noise", "Steps", "In all"],
                 [[*named(s), q_star(s, 90), apart(noise, s, AMPLE_Q), apart(steps, s),
                   least(s, 90)] for s in fitted["shapes"]])


def rules(run: Runner, fitted: Json) -> str:
    """The paper's rule against the condition tracker, on the same systems."""
    whole = run.study("paper-rule", "precision --find --schedule widest", BOTH_RULES, 100)
    steps = run.study("paper-rule-steps", "precision --find --algorithm bp", BOTH_RULES, 50)
    rows = []
    for shape in whole["shapes"]:
        if other := same(fitted, shape):
            rows.append([degrees(shape["degrees"]), apart(steps, shape),
                         f"{abs(shape['log2_q_star']['90'] - other['log2_q_star']['90']):.1f}",
                         str(abs(level_at(shape, 90)["bits"] - level_at(other, 90)["bits"]))])
    return table(["<Degrees", "Steps", "log₂ Q\\* differs by", "The total differs by"], rows)


def three_quadrics(run: Runner) -> str:
    results = {name: run.study(f"three-{name}", f"precision {flags} --seed 2", ["2,2,2"], 400)
               for name, flags in (("widest", "--schedule widest --bits 26..32:2"),
                                   ("paper", "--bits 32,42..44"))}
    return table(["<Schedule", "Bits", "Certified", "95% interval, in %"],
                 [[f"`{schedule}`", number(row["bits"]), f"{row['certified']} of {row['samples']}",
                   span([100 * end for end in row["certified_interval"]])]
                  for schedule, result in results.items()
                  for row in result["shapes"][0]["by_bits"]])


def squared(result: Json) -> str:
    return table(["<Degrees", "N", "50%", "90%", "4 log₂ N", "8 log₂ N", "16 log₂ N"],
                 [[*named(s), least(s, 50), least(s, 90),
                   *(f"{k * math.log2(s['N']):.1f}" for k in (4, 8, 16))]
                  for s in sampled_shapes(result)])


def sweeps(run: Runner) -> str:
    rows = []
    for name, precision, samples in SWEPT:
        shapes = [run.study(f"sweep/{name}/{noise}",
                            f"{CERTIFY} --schedule {precision - noise} --bits {precision} --seed 3",
                            [name], samples)["shapes"][0] for noise in NOISE_BITS]
        first = shapes[0]
        rows.append([*named(first), number(precision), number(first["samples"]),
                     *(f"{100 * (1 - s.get('certified', 0) / s['samples']):.0f}" for s in shapes),
                     f"{math.log2(first['N'] / first['n'] ** 1.5) + 2:.1f}"])
    return table(["<Degrees", "N", "P", "Samples", *(f"ν = {noise}" for noise in NOISE_BITS),
                  "log₂(N/n^1.5) + 2"], rows)


def lowered(run: Runner, phase: str) -> list[Json]:
    command = f"precision --tracker condition --phase {phase} --bits "
    return [*run.study(f"phase/{phase}", command + "8,16", PHASED, 20)["shapes"],
            *run.study(f"phase-hard/{phase}", command + "8", PHASED_HARD, 20)["shapes"]]


def phases(run: Runner) -> str:
    results = {phase: lowered(run, phase) for phase in PHASES}
    return table(["<Phase", *(degrees(shape["degrees"]) for shape in results["floor"])],
                 [[f"`{phase}`", *(", ".join(str(row["certified"]) for row in shape["by_bits"])
                                   for shape in shapes)] for phase, shapes in results.items()])


def digits(run: Runner) -> str:
    result = run.study("digits", "precision --input-digits 1,2,3,4,8,12,16,20", ["2,2"], 100)
    rows = result["shapes"][0]["by_digits"]
    return table(["<Significant decimals", *(str(row["digits"]) for row in rows)],
                 [[label, *(str(row[key]) for row in rows)]
                  for label, key in (("Certified against the uncut system", "certified"),
                                     ("The same root", "same_root"),
                                     ("The same steps", "same_steps"))])


def figure(fitted: Json, held_out: Json) -> Sheet:
    """The fit of the bits, with the shapes that it was made from and those that it predicts."""
    fit = fit_at(fitted, SUCCESS)
    sheet = Sheet(f"Bits from which on {SUCCESS}% of random systems get a certified root",
                  ", ".join(choices(fitted["settings"])), 4.4)
    axes = sheet.figure.add_subplot(ylabel=f"bits − {fit['b']:.2f} log₂ D",
                                    xlabel="log₂ N, where N is the number of complex coefficients")
    points = []
    for result, use, style in ((fitted, "fitted", {"color": BLUE, "marker": "o"}),
                               (held_out, "held out", {"color": RED, "marker": "s"})):
        sheet.legend[f"{use}, {result['samples']} systems a shape"] = key(**style)
        points += [(math.log2(shape["N"]), shape, style) for shape in result["shapes"]]
    points.sort(key=lambda point: point[0])
    xs = spread([point[0] for point in points], 0.06)
    for x, (_, shape, style) in zip(xs, points):
        level, shift = level_at(shape, SUCCESS), fit["b"] * math.log2(shape["D"])
        y = level["bits"] - shift
        for end, far in zip(level["interval"], (-1.5, 1.5)):
            axes.plot([x, x], [y, y + far if end is None else end - shift], color=style["color"],
                      linewidth=1, linestyle=":" if end is None else "-")
        axes.plot(x, y, **style, zorder=3)
    left, middle, right = xs[0] - 0.4, math.log2(fit["N"][1]), xs[-1] + 0.4
    for ends, dashes in (((left, middle), "-"), ((middle, right), "--")):
        axes.plot(ends, [fit["a"] + fit["C"] * x for x in ends], color=GREY, linestyle=dashes)
    sheet.legend[f"{fit['a']:.1f} + {fit['C']:.2f} log₂ N"] = key(color=GREY, linestyle="-")
    axes.set_xlim(left, right)
    name_shapes(axes, [(x, shape_name(point[1])) for x, point in zip(xs, points)])
    sheet.notes = ["Bars: 95% intervals, dotted where the samples give no end. Above the plot: the "
                   "equations' degrees, of which D is the largest. Crowded points are moved "
                   "slightly sideways. This is evidence, not proof."]
    return sheet


def bits_needed(run: Runner) -> tuple[dict[str, str], dict[str, bytes]]:
    fitted = run.study("fitted", WIDEST, FITTED, 100)
    held_out = run.study("held-out", WIDEST, HELD_OUT, 32)
    tables = {"fit": fits(fitted), "predictions": predictions(run, fitted, held_out),
              "needs": needs(run, fitted), "rules": rules(run, fitted),
              "squared": squared(run.study("squared", FIND, SQUARED, 50)),
              "three-quadrics": three_quadrics(run), "sweeps": sweeps(run), "phases": phases(run),
              "digits": digits(run)}
    return tables, {"precision-bits-needed.svg": figure(fitted, held_out).render()[0]}
