"""What the report says and shows of a load-combination study."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd
from matplotlib.figure import Figure

from spanlife._base._numbers import number
from spanlife.report._listing import Listing
from spanlife.report._page import Findings
from spanlife.report._style import COLOURS, DASHES, Drawing, drawing, legend_beside, new_figure, plain
from spanlife.report._words import Tables

FIGURES: list[Drawing] = []
_SHOWN = ("combination", "rule_checks", "combined_effects", "design_values", "storey_factors")


def _by_method(table: pd.DataFrame, keys: list[str], value: str, title: str, caption: str, heads: list[str]) -> Listing:
    wide = table.pivot_table(value, keys, ["beta", "method"], sort=False)
    rows = [[*(key if isinstance(key, tuple) else [key]), *(number(v, 4) for v in row)] for key, row in wide.iterrows()]
    return Listing(title, caption, [*heads, *(f"β = {beta:g}, {method}" for beta, method in wide.columns)], rows)


def combination_findings(tables: Tables) -> Findings:
    pairs = tables["combination"]
    scope = (
        "Loads are pulses, and independent unless the case correlates them or makes them exclusive. Equation numbers "
        "are Fiessler's (1983)."
    )
    findings = Findings([], {"results": pairs.to_dict("records")}, scope=scope)
    for favourable in pairs["favourable"].unique():
        shown = {name: tables[name] for name in _SHOWN}
        side = {name: rows[rows["favourable"] == favourable] if len(rows) else rows for name, rows in shown.items()}
        findings.answer += _answer(side, favourable=favourable)
        leading, details = list(_leading(side, favourable=favourable)), list(_details(side))
        for listings, found in ((findings.leading, leading), (findings.details, details)):
            listings += [replace(x, title=f"Favourable loads: {x.title.lower()}") if favourable else x for x in found]
    return findings


def _answer(tables: Tables, *, favourable: bool) -> Iterator[str]:
    pairs, checks = tables["combination"], tables["rule_checks"]
    for beta, exact in pairs[pairs["method"] == "exact"].groupby("beta", sort=False):
        # A load paired with itself stands for two of its kind, which the case need not have.
        of_two_loads = exact[exact["load_a"] != exact["load_b"]]
        psi = exact["psi"] if of_two_loads.empty else of_two_loads["psi"]
        low, high = f"{psi.min():.2f}", f"{psi.max():.2f}"
        factors = f"the factor {low}" if low == high else f"factors from {low} to {high}"
        verb = "allows" if favourable else "needs"
        load = "an accompanying favourable load" if favourable else "the accompanying load"
        if of_two_loads.empty:
            load += f", if that is a second, independent load like '{exact['load_a'].iloc[0]}'"
        sentence = f"At β = {beta:g}, Fiessler's rule {verb} {factors} on {load}."
        if len(checks):
            short = checks[(checks["beta"] == beta) & (checks["rule"] == "fiessler, by FORM") & ~checks["safe"]]
            if len(short):
                sentence += f" With factors by FORM it reaches only β = {short['least_beta'].min():.2f}."
        yield sentence


def _leading(tables: Tables, *, favourable: bool) -> Iterator[Listing]:
    pairs, checks, effects = tables["combination"], tables["rule_checks"], tables["combined_effects"]
    caption = "Use the exact ones. A load paired with itself stands for two independent ones."
    if favourable:
        caption += " Let each load lead in turn, and take the least sum. Here a smaller factor is the safer."
    heads = {"load_a": "Load", "load_b": "With"}
    if (pairs["dependence"] != "independent").any():
        heads["dependence"] = "They are"
    caption += " From combination.parquet."
    yield _by_method(pairs, list(heads), "psi", "Factors for pairs of loads", caption, list(heads.values()))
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
        if favourable:
            caption = f"A value above the exact one is unsafe. {caption}"
        columns = ["β", "Rule", "Its value over the exact one", "Least β reached", ""]
        yield Listing("The rules, over all directions", caption, columns, rows)
    if len(effects):
        rows = [
            [r.combination, f"{r.beta:g}", r.rule, number(r.value, 4), f"{r.beta_reached:.2f}"]
            for r in effects.itertuples()
        ]
        columns = ["Combination", "β", "By", "Design value", "β reached"]
        yield Listing("The case's combinations", "From combined_effects.parquet.", columns, rows)


def _details(tables: Tables) -> Iterator[Listing]:
    values, caption = tables["design_values"], "From design_values.parquet."
    yield _by_method(values, ["load"], "design_value", "Design values", caption, ["Load"])
    if len(storeys := tables["storey_factors"]):
        title = "Factors for loads of one kind"
        caption = "The greatest effect comes first. From storey_factors.parquet."
        yield _by_method(storeys, ["load", "count"], "psi", title, caption, ["Load", "Place"])


@drawing(FIGURES, "Combination curves", "combination_curves", "combination")
def combination_curves(curves: pd.DataFrame, pairs: pd.DataFrame) -> Figure:
    """The shares of two design values that together keep the safety level, by the exact method. Thin: Fiessler's
    rule with its calibrated factor."""
    exact = curves[curves["method"] == "exact"]
    is_alone = exact.groupby("favourable")["load_a"].transform("nunique") == 1
    shown = exact[(exact["load_a"] != exact["load_b"]) | is_alone]
    groups = shown.groupby(["load_a", "load_b"], sort=False)
    rows, factors = -(-len(groups) // 3), pairs.set_index(["method", "beta", "load_a", "load_b"])
    figure, panels = new_figure(rows, 3, height_in=2.3 * rows, squeeze=False)
    for axes, ((a, b), of_pair) in zip(panels.flat, groups, strict=False):
        for (beta, curve), colour, dashes in zip(of_pair.groupby("beta", sort=False), COLOURS, DASHES, strict=False):
            pair = factors.loc["exact", beta, a, b]
            corner = 1.0 / (1.0 + pair["psi"])
            axes.plot(curve["c_a"], curve["c_b"], color=colour, ls=dashes, label=f"β = {beta:g}")
            axes.plot([1, corner, 0], [0, corner, 1], color=colour, ls=dashes, lw=0.5)
        traits = ["favourable"] * bool(pair["favourable"]) + [pair["dependence"]] * (
            pair["dependence"] != "independent"
        )
        axes.set_title(", ".join(traits).capitalize())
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
