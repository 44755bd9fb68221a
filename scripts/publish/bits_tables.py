"""The tables of docs/findings/precision.md."""
from __future__ import annotations

import math

from smale17_plot.figures.bits import fitted_bits
from smale17_plot.studies import Json, sampled_shapes
from smale17_plot.words import ABSENT, degrees, number

from .markdown import named, span, table
from .plan import AMPLE_Q, NOISE_BITS, Bits, fit_at, level_at

LEVELS = (50, 90)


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


def predictions(bits: Bits) -> str:
    rows = [[*named(shape),
             *(cell for success in LEVELS
               for cell in (f"{fitted_bits(fit_at(bits.fitted, success), shape):.1f}",
                            least(shape, success))),
             f"{fresh['certified']} of {fresh['samples']} at {precision} bits"]
            for shape, (precision, fresh) in zip(bits.held_out["shapes"], bits.checked)]
    return table(["<Degrees", "N", "50%: predicted", "measured", "90%: predicted", "measured",
                  "Fresh samples certified"], rows)


def apart(study: Json, shape: Json, less: int = 0) -> str:
    entry = same(study, shape)
    return least(entry, 90, less) if entry else ABSENT


def needs(bits: Bits) -> str:
    return table(["<Degrees", "N", "log₂ Q\\*", "Noise", "Steps", "In all"],
                 [[*named(s), q_star(s, 90), apart(bits.noise, s, AMPLE_Q), apart(bits.steps, s),
                   least(s, 90)] for s in bits.fitted["shapes"]])


def rules(bits: Bits) -> str:
    """The paper's rule against the condition tracker, on the same systems."""
    rows = []
    for shape in bits.paper_rule["shapes"]:
        if other := same(bits.fitted, shape):
            rows.append([degrees(shape["degrees"]), apart(bits.paper_rule_steps, shape),
                         f"{abs(shape['log2_q_star']['90'] - other['log2_q_star']['90']):.1f}",
                         str(abs(level_at(shape, 90)["bits"] - level_at(other, 90)["bits"]))])
    return table(["<Degrees", "Steps", "log₂ Q\\* differs by", "The total differs by"], rows)


def three_quadrics(results: dict[str, Json]) -> str:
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


def sweeps(bits: Bits) -> str:
    rows = []
    for precision, shapes in bits.sweeps:
        first = shapes[0]
        rows.append([*named(first), number(precision), number(first["samples"]),
                     *(f"{100 * (1 - s.get('certified', 0) / s['samples']):.0f}" for s in shapes),
                     f"{math.log2(first['N'] / first['n'] ** 1.5) + 2:.1f}"])
    return table(["<Degrees", "N", "P", "Samples", *(f"ν = {noise}" for noise in NOISE_BITS),
                  "log₂(N/n^1.5) + 2"], rows)


def phases(results: dict[str, list[Json]]) -> str:
    return table(["<Phase", *(degrees(shape["degrees"]) for shape in results["floor"])],
                 [[f"`{phase}`", *(", ".join(str(row["certified"]) for row in shape["by_bits"])
                                   for shape in shapes)] for phase, shapes in results.items()])


def digits(result: Json) -> str:
    rows = result["shapes"][0]["by_digits"]
    return table(["<Significant decimals", *(str(row["digits"]) for row in rows)],
                 [[label, *(str(row[key]) for row in rows)]
                  for label, key in (("Certified against the uncut system", "certified"),
                                     ("The same root", "same_root"),
                                     ("The same steps", "same_steps"))])


def tables(bits: Bits) -> dict[str, str]:
    return {"fit": fits(bits.fitted), "predictions": predictions(bits), "needs": needs(bits),
            "rules": rules(bits), "three-quadrics": three_quadrics(bits.three_quadrics),
            "squared": squared(bits.squared), "sweeps": sweeps(bits),
            "phases": phases(bits.phases), "digits": digits(bits.digits)}
