"""Figures of the scatter of the life."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from spanlife.report._draw_damage import damage_axes
from spanlife.report._style import COLOURS, PALE, Drawing, drawing, legend_beside, new_figure

FIGURES: list[Drawing] = []


@drawing(FIGURES, "Damage over time, with its scatter", "damage_quantiles", "damage", "life")
def damage_band(quantiles: pd.DataFrame, damage: pd.DataFrame, life: pd.DataFrame) -> Figure:
    """The worst layer's damage over all samples. The level line is the Miner limit, the dotted one the year
    of assessment."""
    figure, panels = new_figure(columns=len(life), height_in=3.0, sharey=True, squeeze=False)
    for axes, (_, row) in zip(panels[0], life.iterrows(), strict=True):
        damage_axes(axes, row, quantiles["damage"][np.isfinite(quantiles["damage"])].max())
        band = quantiles[quantiles["method"] == row["method"]].pivot(
            index="service_years", columns="quantile", values="damage"
        )
        band = band.clip(1e-200, 1e200)
        axes.fill_between(band.index, band[0.05], band[0.95], color=PALE, alpha=0.6, lw=0, label="5 to 95 %")
        axes.fill_between(band.index, band[0.25], band[0.75], color="#93a7ba", alpha=0.7, lw=0, label="25 to 75 %")
        axes.plot(band[0.5], "-", color=COLOURS[0], label="median")
        mean = damage[damage["method"] == row["method"]].groupby("service_years")["damage"].max()
        axes.plot(mean[mean > 0], "--", color=COLOURS[1], label="at mean values")
        axes.set_title(row["method"])
    panels[0, 0].set_ylabel("Damage")
    legend_beside(panels[0, -1])
    return figure


@drawing(FIGURES, "Reliability over time", "reliability", "life")
def reliability(table: pd.DataFrame, life: pd.DataFrame) -> Figure:
    """The probability that the joint has failed by each year, with its 95 % interval, and the reliability index."""
    figure, (left, right) = new_figure(columns=2)
    for method, curve in table[table["failure_probability"] > 0].groupby("method", sort=False):
        years, share, error = curve["service_years"], curve["failure_probability"], 1.96 * curve["standard_error"]
        (line,) = left.semilogy(years, share, label=method)
        left.fill_between(years, share * np.exp(-error / share), share + error, color=line.get_color(), alpha=0.2, lw=0)
        right.plot(years, curve["reliability_index"], label=method)
    left.set(xlabel="Service years", ylabel="Failure probability")
    right.set(xlabel="Service years", ylabel="Reliability index")
    return figure
