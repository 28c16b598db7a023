"""Figures of the sensitivity of ln(damage). Each shows the method that gives the shortest life."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from spanlife.bridge.reliability._variable_words import in_words
from spanlife.report._style import COLOURS, PALE, Drawing, drawing, legend_beside, new_figure, plain
from spanlife.report._words import worst_first

FIGURES: list[Drawing] = []


def _governing(table: pd.DataFrame, life: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    known = life[life["method"].isin(table["method"])]
    method = worst_first(known)["method"].iloc[0]
    return table[table["method"] == method], f"{method} method"


def _bars(axes: Any, table: pd.DataFrame, columns: dict[str, str]) -> None:
    height = 0.8 / len(columns)
    for number, ((name, label), colour) in enumerate(zip(columns.items(), (COLOURS[0], PALE), strict=False)):
        error = np.abs([table[name] - table[f"{name}_low"], table[f"{name}_high"] - table[name]])
        place = np.arange(len(table)) - 0.4 + (number + 0.5) * height
        whiskers = {"lw": 0.8, "ecolor": COLOURS[1]}
        axes.barh(place, table[name], height, xerr=error, color=colour, label=label, error_kw=whiskers)
    _name_rows(axes, table["variable"])


def _name_rows(axes: Any, variables: pd.Series | pd.Index) -> None:
    axes.set_yticks(range(len(variables)), [plain(in_words(name)) for name in variables])
    axes.set_ylim(len(variables) - 0.5, -0.5)


@drawing(FIGURES, "Ranking of the variables", "sensitivity", "life")
def sobol_indices(sensitivity: pd.DataFrame, life: pd.DataFrame) -> Figure:
    """The share of the variance of ln(damage) that each variable causes alone, and with its interactions, with
    95 % intervals."""
    table, title = _governing(sensitivity, life)
    figure, axes = new_figure(height_in=1.1 + 0.2 * len(table))
    _bars(axes, table.sort_values("total", ascending=False), {"first_order": "first order", "total": "total"})
    axes.set(xlabel="Sobol index (–)", title=title)
    axes.legend(loc="lower right")
    return figure


@drawing(FIGURES, "The value of information of each variable", "sensitivity", "life")
def value_of_measuring(sensitivity: pd.DataFrame, life: pd.DataFrame) -> Figure:
    """Left: the ten greatest total indices. Right: the variance that measuring the variable removes, divided by the
    variance that measuring everything removes. The measurement is assumed to confirm the mean. With 95 % intervals."""
    table, title = _governing(sensitivity, life)
    table = table.sort_values("total", ascending=False).head(10)
    figure, (left, right) = new_figure(columns=2, height_in=1.1 + 0.2 * len(table), sharey=True)
    _bars(left, table, {"total": ""})
    _bars(right, table, {"measurement_value": ""})
    left.set(xlabel="Total Sobol index (–)", title=title)
    right.set_xlabel("Value of measuring (–)")
    return figure


@drawing(FIGURES, "Screening", "screening", "local_indices", "life")
def screening(effects: pd.DataFrame, local: pd.DataFrame, life: pd.DataFrame) -> Figure:
    """Left: Morris's elementary effects on ln(damage). A large σ means a nonlinear effect or interactions.
    Right: the change of ln(damage) for one standard deviation, at the means. The ten greatest of each are shown."""
    (effects, title), (local, _) = _governing(effects, life), _governing(local, life)
    effects, slopes = effects.set_index("variable"), local.set_index("variable")["effect"]
    names = effects["mu_star"].nlargest(10).index.union(slopes.abs().nlargest(10).index, sort=False)
    effects = effects.reindex(names)
    place = np.arange(len(names))
    figure, (left, right) = new_figure(columns=2, height_in=1.1 + 0.2 * len(names), sharey=True)
    left.barh(place - 0.2, effects["mu_star"], 0.4, color=COLOURS[0], label="mean size, μ*")
    left.barh(place + 0.2, effects["sigma"], 0.4, color=PALE, label="deviation, σ")
    left.set(xlabel="Elementary effect (–)", title=title)
    left.legend()
    right.barh(place, slopes.reindex(names), color=COLOURS[0])
    right.set_xlabel("Local effect (–)")
    _name_rows(left, names)
    return figure


@drawing(FIGURES, "Convergence of the Sobol indices", "sensitivity_convergence", "life", in_appendix=True)
def sobol_convergence(path: pd.DataFrame, life: pd.DataFrame) -> Figure:
    """The five greatest total indices, with their 95 % intervals, as the sample grows."""
    path, title = _governing(path, life)
    figure, axes = new_figure(height_in=2.5)
    for name in path[path["samples"] == path["samples"].max()].nlargest(5, "total")["variable"]:
        rows = path[path["variable"] == name]
        (line,) = axes.semilogx(rows["samples"], rows["total"], label=plain(in_words(name)))
        low, high = rows["total_low"], rows["total_high"]
        axes.fill_between(rows["samples"], low, high, color=line.get_color(), alpha=0.15, lw=0)
    axes.set(xlabel="Samples of each matrix", ylabel="Total index", title=title)
    legend_beside(axes)
    return figure
