"""Figures of the damage at mean values."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from spanlife.report._style import COLOURS, PALE, Drawing, drawing, legend_beside, new_figure

FIGURES: list[Drawing] = []


def damage_axes(axes: Any, life: pd.Series, greatest: float) -> None:
    """Set up a logarithmic axis of damage that shows the Miner limit and the year of assessment."""
    greatest = greatest if 0.0 < greatest < np.inf else life["miner_limit"]
    axes.set_ylim(min(greatest, life["miner_limit"]) * 1e-5, 3 * max(greatest, life["miner_limit"]))
    axes.set(yscale="log", xlabel="Service years", xlim=(0, life["horizon_years"]))
    axes.axhline(life["miner_limit"], color="black", lw=0.8, ls="-")
    axes.axvline(life["assessed"] - life["opened"], color="black", lw=0.6, ls=":")


@drawing(FIGURES, "Gradients and the damage they cause", "damage_by_gradient")
def damage_by_gradient(shares: pd.DataFrame) -> Figure:
    """The share of the time at each gradient, and the share of the governing layer's damage that lorries do
    in that time, by the spectrum method."""
    figure, axes = new_figure(height_in=2.5)
    width_k = 0.42 * np.diff(shares["gradient_k"]).min(initial=2.0)
    gradient_k = shares["gradient_k"]
    axes.bar(gradient_k - width_k / 2, 100 * shares["share_of_time"], width_k, color=PALE, label="time")
    axes.bar(gradient_k + width_k / 2, 100 * shares["share_of_damage"], width_k, color=COLOURS[1], label="damage")
    axes.set(xlabel="Gradient (K)", ylabel="Share (%)")
    legend_beside(axes)
    return figure


@drawing(FIGURES, "Damage of each layer", "damage", "life")
def damage_by_layer(damage: pd.DataFrame, life: pd.DataFrame) -> Figure:
    """Miner's sum at mean values. The horizontal line is the limit. The dotted line is the year of assessment."""
    figure, panels = new_figure(columns=len(life), sharey=True, squeeze=False)
    for axes, (_, row) in zip(panels[0], life.iterrows(), strict=True):
        damage_axes(axes, row, life["damage"].max())
        for layer, curve in damage[damage["method"] == row["method"]].groupby("layer"):
            axes.plot(curve["service_years"], curve["damage"].where(curve["damage"] > 0), label=f"layer {layer}")
        axes.set_title(f"{row['method']} method")
    panels[0, 0].set_ylabel("Damage")
    legend_beside(panels[0, -1])
    return figure


@drawing(FIGURES, "Damage by year of weather", "damage_by_year")
def damage_by_year(years: pd.DataFrame) -> Figure:
    """The spectrum damage at the horizon, if all years had the weather of one year. The line is the trend. Its
    factor is given with a 95 % interval."""
    figure, axes = new_figure(height_in=2.4)
    axes.plot(years["year"], years["damage"], "o", ms=4, color=COLOURS[1])
    if years["trend"].notna().all():
        factors = years[["per_decade", "per_decade_low", "per_decade_high"]].iloc[0]
        axes.plot(years["year"], years["trend"], "-", color=COLOURS[0])
        axes.set(yscale="log", title="{:.2f} times as much each decade ({:.2f} to {:.2f})".format(*factors))
    axes.set(xlabel="Year of the weather", ylabel="Damage at the horizon")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure
