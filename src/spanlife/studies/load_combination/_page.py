"""What the report says and shows of a load-combination study."""

import pandas as pd
from matplotlib.figure import Figure

from spanlife.report._listing import Listing
from spanlife.report._page import Findings
from spanlife.report._style import COLOURS, DASHES, Drawing, drawing, legend_beside, new_figure, plain
from spanlife.report._words import Tables, number

FIGURES: list[Drawing] = []


def _by_method(table: pd.DataFrame, keys: list[str], value: str, title: str, caption: str, heads: list[str]) -> Listing:
    wide = table.pivot_table(value, keys, ["beta", "method"], sort=False)
    rows = [[*(key if isinstance(key, tuple) else [key]), *(number(v, 4) for v in row)] for key, row in wide.iterrows()]
    return Listing(title, caption, [*heads, *(f"β = {beta:g}, {method}" for beta, method in wide.columns)], rows)


def combination_findings(tables: Tables) -> Findings:
    pairs, checks, effects = tables["combination"], tables["rule_checks"], tables["combined_effects"]
    scope = "Loads are independent pulses unless correlated in the case. Equation numbers are Fiessler's (1983)."
    findings = Findings([], {"results": pairs.to_dict("records")}, scope=scope)
    for beta, exact in pairs[pairs["method"] == "exact"].groupby("beta", sort=False):
        findings.answer.append(
            f"At β = {beta:g}, Fiessler's rule needs factors from {exact['psi'].min():.2f} to {exact['psi'].max():.2f} "
            "on the accompanying load."
        )
        if len(checks) and len(
            short := checks[(checks["beta"] == beta) & (checks["rule"] == "fiessler, by FORM") & ~checks["safe"]]
        ):
            findings.answer[-1] += f" With factors by FORM it reaches only β = {short['least_beta'].min():.2f}."
    caption = "Use the exact ones. A load paired with itself stands for two independent ones. From combination.parquet."
    findings.leading.append(
        _by_method(pairs, ["load_a", "load_b"], "psi", "Factors for pairs of loads", caption, ["Load", "With"])
    )
    if len(checks):
        worst = checks.groupby(["beta", "rule"], sort=False).agg(
            {"least_ratio": "min", "greatest_ratio": "max", "least_beta": "min", "safe": "all"}
        )
        rows = [
            [
                f"{r.Index[0]:g}",
                r.Index[1],
                f"{r.least_ratio:.3f} to {r.greatest_ratio:.3f}",
                f"{r.least_beta:.2f}",
                "safe" if r.safe else "unsafe",
            ]
            for r in worst.itertuples()
        ]
        caption = "From rule_checks.parquet, which has each pair."
        columns = ["β", "Rule", "Its value over the exact one", "Least β reached", ""]
        findings.leading.append(Listing("The rules, over all directions", caption, columns, rows))
    if len(effects):
        rows = [
            [r.combination, f"{r.beta:g}", r.rule, number(r.value, 4), f"{r.beta_reached:.2f}"]
            for r in effects.itertuples()
        ]
        columns = ["Combination", "β", "By", "Design value", "β reached"]
        findings.leading.append(Listing("The case's combinations", "From combined_effects.parquet.", columns, rows))
    values, caption = tables["design_values"], "From design_values.parquet."
    findings.details.append(_by_method(values, ["load"], "design_value", "Design values", caption, ["Load"]))
    if len(storeys := tables["storey_factors"]):
        title = "Factors for loads of one kind"
        caption = "The greatest effect comes first. From storey_factors.parquet."
        findings.details.append(_by_method(storeys, ["load", "count"], "psi", title, caption, ["Load", "Place"]))
    return findings


@drawing(FIGURES, "Combination curves", "combination_curves", "combination")
def combination_curves(curves: pd.DataFrame, pairs: pd.DataFrame) -> Figure:
    """The shares of two design values that together keep the safety level, by the exact method. Thin: Fiessler's
    rule with its calibrated factor."""
    exact = curves[curves["method"] == "exact"]
    shown = exact[exact["load_a"] != exact["load_b"]] if exact["load_a"].nunique() > 1 else exact
    groups = shown.groupby(["load_a", "load_b"], sort=False)
    rows, psi = -(-len(groups) // 3), pairs.set_index(["method", "beta", "load_a", "load_b"])["psi"]
    figure, panels = new_figure(rows, 3, height_in=2.3 * rows, squeeze=False)
    for axes, ((a, b), of_pair) in zip(panels.flat, groups, strict=False):
        for (beta, curve), colour, dashes in zip(of_pair.groupby("beta", sort=False), COLOURS, DASHES, strict=False):
            corner = 1.0 / (1.0 + psi["exact", beta, a, b])
            axes.plot(curve["c_a"], curve["c_b"], color=colour, ls=dashes, label=f"β = {beta:g}")
            axes.plot([1, corner, 0], [0, corner, 1], color=colour, ls=dashes, lw=0.5)
        axes.set(aspect="equal", xlabel=f"Share of {plain(a, 24, 1)} (–)", ylabel=f"Share of {plain(b, 24, 1)} (–)")
    panels[0, 0].legend()
    for axes in panels.flat[len(groups) :]:
        axes.remove()
    return figure


@drawing(FIGURES, "Factors for loads of one kind", "storey_factors")
def storey_factors(table: pd.DataFrame) -> Figure:
    """What each further independent load adds, as a share of its own design value."""
    figure, axes = new_figure(height_in=2.4)
    for (load, beta, method), factors in table.groupby(["load", "beta", "method"], sort=False):
        axes.plot(factors["count"], factors["psi"], marker=".", label=f"{plain(load)}, β = {beta:g}, {method}")
    axes.set(xlabel="Place, by size of the effect", ylabel="Factor (–)", ylim=(0, None))
    legend_beside(axes)
    return figure
