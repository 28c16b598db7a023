"""Figures of the scatter of the life."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import special

from spanlife.bridge.damage._figures import damage_axes
from spanlife.report._style import COLOURS, DASHES, PALE, Drawing, drawing, legend_beside, new_figure

FIGURES: list[Drawing] = []


@drawing(FIGURES, "Damage over time, with its scatter", "damage_quantiles", "damage", "life")
def damage_band(quantiles: pd.DataFrame, damage: pd.DataFrame, life: pd.DataFrame) -> Figure:
    """The worst layer's damage over all samples. The horizontal line is the Miner limit, the dotted one the year
    of assessment."""
    figure, panels = new_figure(columns=len(life), height_in=3.0, sharey=True, squeeze=False)
    for axes, (_, row) in zip(panels[0], life.iterrows(), strict=True):
        damage_axes(axes, row, quantiles["damage"][np.isfinite(quantiles["damage"])].max())
        rows = quantiles[quantiles["method"] == row["method"]]
        band = rows.pivot(index="service_years", columns="quantile", values="damage").clip(1e-200, 1e200)
        axes.fill_between(band.index, band[0.05], band[0.95], color=PALE, alpha=0.6, lw=0, label="5 to 95 %")
        axes.fill_between(band.index, band[0.25], band[0.75], color="#93a7ba", alpha=0.7, lw=0, label="25 to 75 %")
        axes.plot(band[0.5], "-", color=COLOURS[0], label="median")
        mean = damage[damage["method"] == row["method"]].groupby("service_years")["damage"].max()
        axes.plot(mean[mean > 0], "--", color=COLOURS[1], label="at mean values")
        axes.set_title(f"{row['method']} method")
    panels[0, 0].set_ylabel("Damage")
    legend_beside(panels[0, -1])
    return figure


@drawing(FIGURES, "Reliability over time", "reliability", "targets", "life")
def reliability(table: pd.DataFrame, targets: pd.DataFrame, life: pd.DataFrame) -> Figure:
    """The reliability index, with its 95 % interval, against its target (horizontal line). Left: for failure up to each
    year; thin, given that the joint was whole at the assessment (dotted line). Right: for failure within each
    year, given that it was intact at that year's start."""
    figure, (left, right) = new_figure(columns=2, height_in=3.0, sharey=True)
    table = table[table["estimator"] != "upper-bound"]
    for colour, dashes, (method, curve) in zip(COLOURS, DASHES, table.groupby("method", sort=False), strict=False):
        years = curve["service_years"]
        for axes, share, error in (
            (left, curve["failure_probability"], curve["standard_error"]),
            (right, curve["yearly_probability"], curve["yearly_standard_error"]),
        ):
            share = share.where(share > 0)
            low, middle, high = (
                -special.ndtri((share * np.exp(z * error / share)).clip(upper=1 - 1e-9)) for z in (1.96, 0, -1.96)
            )
            axes.plot(years, middle, color=colour, ls=dashes, lw=1.4 if axes is left else 0.8, label=method)
            axes.fill_between(years, low, high, color=colour, alpha=0.2, lw=0)
        left.plot(years, curve["surviving_index"], color=colour, ls=dashes, lw=0.6)
    row, target = life.iloc[0], targets.groupby("kind")["target_index"].first()
    for axes, kind in ((left, "cumulative"), (right, "yearly")):
        axes.axhline(target[kind], color="black", lw=0.8, ls="-")
        axes.axvline(row["assessed"] - row["opened"], color="black", lw=0.6, ls=":")
        axes.set(xlabel="Service years", title=kind.capitalize(), xlim=(0, row["horizon_years"]))
    lowest = min(1.0, max(table["reliability_index"].min() - 0.2, -3.0)) if len(table) else 0
    left.set(ylabel="Reliability index", ylim=(lowest, 6))
    if len(table):
        right.legend()
    return figure


@drawing(FIGURES, "Convergence of Monte Carlo", "convergence", in_appendix=True)
def convergence(path: pd.DataFrame) -> Figure:
    """The median damage at the horizon and the 5 % life, with their 95 % intervals, as the sample grows."""
    figure, panels = new_figure(columns=2, height_in=2.4)
    for axes, (statistic, rows) in zip(panels, path.groupby("statistic", sort=False), strict=True):
        for method, curve in rows.replace(np.inf, np.nan).groupby("method", sort=False):
            (line,) = axes.plot(curve["samples"], curve["value"], label=method)
            low, high = curve["value_low"], curve["value_high"]
            axes.fill_between(curve["samples"], low, high, color=line.get_color(), alpha=0.15, lw=0)
        limits = (rows["samples"].min() * 0.9, rows["samples"].max())
        axes.set(xlim=limits, xscale="log", xlabel="Samples", ylabel=statistic.capitalize())
        last = rows["value"].iloc[-1]
        if 0 < last < np.inf:
            axes.set_ylim(0, 2.5 * rows[rows["samples"] == rows["samples"].max()]["value"].replace(np.inf, last).max())
    legend_beside(panels[1])
    return figure


@drawing(FIGURES, "Distribution of the damage", "damage_fit", in_appendix=True)
def damage_distribution(fit: pd.DataFrame) -> Figure:
    """The damage at the horizon on lognormal paper, where the fitted distribution (thin line) is straight."""
    figure, axes = new_figure(height_in=2.6)
    for colour, (method, curve) in zip(COLOURS, fit.groupby("method", sort=False), strict=False):
        axes.semilogx(np.exp(curve["log_damage"]), special.ndtri(curve["share"]), color=colour, label=method)
        axes.semilogx(np.exp(curve["fitted_log_damage"]), special.ndtri(curve["share"]), "-", color=colour, lw=0.5)
    shares = np.array([0.01, 0.1, 0.5, 0.9, 0.99])
    axes.set_yticks(special.ndtri(shares), [f"{100 * share:g}" for share in shares])
    axes.set(xlabel="Damage", ylabel="Samples below (%)")
    if len(fit):
        legend_beside(axes)
    return figure
