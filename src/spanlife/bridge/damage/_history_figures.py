"""Figures of the history method."""

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from spanlife.report._style import COLOURS, PALE, Drawing, drawing, new_figure

FIGURES: list[Drawing] = []


@drawing(FIGURES, "From the spectrum method to the history method", "history_split")
def history_split(split: pd.DataFrame) -> Figure:
    """The governing layer's damage at the horizon as one effect after another is added, with the factor that
    each brings and the 95 % interval of the simulation. The last bar is the history method."""
    figure, axes = new_figure(height_in=2.1)
    labels = [split["step"].iloc[0], *("+ " + split["step"].iloc[1:])]
    colours = [PALE, *["#93a7ba"] * (len(split) - 2), COLOURS[1]]
    axes.barh(labels, split["damage"], color=colours, xerr=2.36 * split["standard_error"], error_kw={"lw": 0.8})
    for place, row in enumerate(split.itertuples()):
        if np.isfinite(row.factor):
            bar_end = (row.damage + 2.36 * row.standard_error, place)
            axes.annotate(f"× {row.factor:.2f}", bar_end, (4, 0), textcoords="offset points", va="center")
    axes.invert_yaxis()
    axes.margins(x=0.12)
    axes.set_xlabel("Damage at the horizon")
    return figure


@drawing(FIGURES, "Damage by hour and month", "damage_by_time")
def damage_by_time(table: pd.DataFrame) -> Figure:
    """The times of the stress peaks that damage the governing layer at the horizon. Hours are local, without summer
    time."""
    figure, (left, right) = new_figure(columns=2, height_in=2.3, width_ratios=[3, 2])
    by_hour, by_month = (100 * table.groupby(name)["share_of_damage"].sum() for name in ("hour_of_day", "month"))
    left.bar(by_hour.index + 0.5, by_hour, 0.85, color=COLOURS[0])
    left.set(xlabel="Hour of the day", ylabel="Share of the damage (%)", xlim=(0, 24), xticks=range(0, 25, 3))
    right.bar(by_month.index, by_month, 0.85, color=COLOURS[0])
    right.set_xticks(range(1, 13), list("JFMAMJJASOND"))
    right.set(xlabel="Month", xlim=(0.4, 12.6))
    return figure


@drawing(FIGURES, "The worst day", "worst_day")
def worst_day(day: pd.DataFrame) -> Figure:
    """The governing layer's stress on the worst day of one simulated year at the horizon. Left: each minute's
    span, and the stress with no traffic. Right: the turning points in the minute around the peak."""
    figure, (left, right) = new_figure(columns=2, sharey=True, width_ratios=[5, 2])
    midnight = day["local_time"].iloc[0].normalize()
    time_s = (day["local_time"] - midnight).dt.total_seconds()
    span = day["stress_mpa"].groupby(time_s // 60).agg(["min", "max"])
    left.vlines((span.index + 0.5) / 60, span["min"], span["max"], color=COLOURS[0], lw=0.4)
    steps = day["stress_without_traffic_mpa"].groupby(time_s // 3600).median()
    left.stairs(steps, [*steps.index, steps.index[-1] + 1], baseline=None, color=COLOURS[3], lw=1.4, zorder=3)
    left.set(xlabel="Hour of the day", ylabel="Tendon stress (MPa)", xlim=(0, 24), xticks=range(0, 25, 3))
    left.set_title(f"{midnight:%d %B}")
    since_s = time_s - time_s.iloc[day["stress_mpa"].argmax()]
    near = since_s.abs() < 45
    right.plot(since_s[near], day["stress_mpa"][near], ".-", lw=0.8, ms=3)
    right.set(xlabel="Seconds from the peak", xlim=(-30, 30))
    return figure


@drawing(FIGURES, "Rainflow matrix", "rainflow_matrix")
def rainflow_matrix(matrix: pd.DataFrame) -> Figure:
    """The cycles of the same year, by the stress at which they start and turn. Left: their number. Right: their
    share of the damage, which is computed before they are put into classes."""
    figure, panels = new_figure(columns=2, height_in=3.0, sharey=True)
    width, stresses = matrix["class_width_mpa"].iloc[0], matrix[["from_mpa", "to_mpa"]].to_numpy()
    edges = np.arange(stresses.min() - width / 2, stresses.max() + width, width)
    shares = 100 * matrix["damage"] / (matrix["damage"].sum() or 1.0)
    scales = [(matrix["cycles"], "Cycles", LogNorm(1, max(matrix["cycles"].max(), 10))), (shares, "Damage (%)", None)]
    for axes, (values, label, norm) in zip(panels, scales, strict=True):
        grid = np.histogramdd(stresses, [edges, edges], weights=values)[0]
        cells = axes.pcolormesh(edges, edges, np.ma.masked_equal(grid, 0), cmap="magma_r", norm=norm, rasterized=True)
        figure.colorbar(cells, ax=axes, label=label, shrink=0.85)
        axes.set(xlabel="To (MPa)", aspect="equal")
    panels[0].set_ylabel("From (MPa)")
    return figure
