"""Figures of the measurements, and of the ladder of refinements."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from spanlife._base._numbers import years
from spanlife.bridge.evidence._kinds import KINDS
from spanlife.report._style import COLOURS, PALE, Drawing, drawing, new_figure, plain

FIGURES: list[Drawing] = []
_SERIES: dict[str, dict[str, Any]] = {
    "before": {"color": COLOURS[5], "ls": "--"},
    "fitted": {"color": COLOURS[0], "ls": "-"},
    "readings": {"color": COLOURS[1], "ls": "", "marker": "o", "ms": 3},
    "run-outs": {"color": COLOURS[1], "ls": "", "marker": ">", "mfc": "white", "ms": 4},
}


def synthetic_label(table: pd.DataFrame) -> str:
    return " (synthetic)" if table["synthetic"].any() else ""


@drawing(FIGURES, "The ladder of refinements", "ladder")
def ladder(rungs: pd.DataFrame) -> Figure:
    """The life at mean values, as one refinement after another is added. Pale bars are extrapolated beyond the
    horizon. Hatched bars are computed by another method."""
    figure, axes = new_figure(height_in=0.8 + 0.22 * len(rungs))
    shown = rungs["life_years"].clip(0.1, 1e5)
    colours = np.where(rungs["extrapolated"], PALE, COLOURS[2])
    bars = axes.barh(range(len(rungs)), shown, color=colours, edgecolor=COLOURS[0], lw=0.5)
    for bar, method in zip(bars, rungs["method"], strict=True):
        bar.set_hatch("" if method == "spectrum" else "///")
    axes.bar_label(bars, [years(life) for life in rungs["life_years"]], padding=3, size=8)
    axes.set_yticks(range(len(rungs)), [plain(step) for step in rungs["step"]])
    axes.set(xscale="log", xlabel="Life (years)")
    axes.set(xlim=(shown.min() / 3, shown.max() * 8), ylim=(len(rungs) - 0.4, -0.6))
    axes.grid(False, axis="y")
    return figure


@drawing(FIGURES, "Readings and what was fitted to them", "monitoring_points")
def readings(points: pd.DataFrame) -> Figure:
    """Dashed lines show the case before the readings. Dotted lines are one standard deviation from the strength."""
    groups = points.groupby("figure", sort=False)
    rows = -(-len(groups) // 2)
    figure, panels = new_figure(rows, 2, height_in=2.1 * rows, squeeze=False)
    declared = {name: panel for kind in KINDS for name, panel in kind.panels.items()}
    for axes, (name, rows_of_panel) in zip(panels.flat, groups, strict=False):
        panel_name, _, subject = name.partition(":")
        panel = declared[panel_name]
        for series, line in rows_of_panel.groupby("series", sort=False):
            style = _SERIES.get(series, {"color": COLOURS[0], "ls": ":"})
            if panel.is_comparison:
                style = style | {"ls": "", "marker": "+" if series == "before" else "."}
            axes.plot(line["x"], line["y"], label=None if series in ("low", "high") else series, **style)
        if panel.is_comparison:
            axes.axline((0, 0), slope=1, color="black", lw=0.5)
        title = f"{panel.title} {plain(subject)}".strip() + synthetic_label(rows_of_panel)
        axes.set(title=title, xlabel=panel.x_label, ylabel=panel.y_label, xscale=panel.x_scale, yscale=panel.y_scale)
        if panel.has_legend:
            axes.legend()
    for axes in panels.flat[len(groups) :]:
        axes.remove()
    return figure
