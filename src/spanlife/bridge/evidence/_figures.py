"""Figures of the measurements, and of the ladder of refinements."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from spanlife.report._style import COLOURS, PALE, Drawing, drawing, legend_beside, new_figure, plain
from spanlife.report._words import years

FIGURES: list[Drawing] = []
_PANELS = {  # title, x, y, scales
    "strength": ("Strength of", "Age (days)", "Cylinder strength (MPa)", "log", "linear"),
    "fatigue": ("Fatigue tests", "Cycles", "Stress range (MPa)", "log", "log"),
    "creep": ("Creep", "Age (days)", "Compliance (µm/m per MPa)", "log", "linear"),
    "shrinkage": ("Shrinkage", "Age (days)", "Shrinkage (µm/m)", "log", "linear"),
    "load-test": ("Load test", "Predicted deflection (mm)", "Measured deflection (mm)", "linear", "linear"),
    "counts": ("Traffic counts", "Year", "Lorries a year", "linear", "linear"),
    "profile": ("Traffic profile,", "Hour, weekday or month", "Flow over its mean", "linear", "linear"),
}
_SERIES: dict[str, dict[str, Any]] = {
    "before": {"color": COLOURS[5], "ls": "--"},
    "fitted": {"color": COLOURS[0], "ls": "-"},
    "readings": {"color": COLOURS[1], "ls": "", "marker": "o", "ms": 3},
    "run-outs": {"color": COLOURS[1], "ls": "", "marker": ">", "mfc": "white", "ms": 4},
}


def _synthetic_label(table: pd.DataFrame) -> str:
    return " (synthetic)" * bool(table["synthetic"].any())


@drawing(FIGURES, "The ladder of refinements", "ladder")
def ladder(rungs: pd.DataFrame) -> Figure:
    """The life at mean values, as one refinement after another is added. Pale bars are extrapolated beyond the
    horizon; hatched ones are by another method."""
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
    """Dashed: the case before the readings. Dotted lines about a strength are one standard deviation away."""
    groups = points.groupby("figure", sort=False)
    rows = -(-len(groups) // 2)
    figure, panels = new_figure(rows, 2, height_in=2.1 * rows, squeeze=False)
    for axes, (name, panel) in zip(panels.flat, groups, strict=False):
        kind, _, which = name.partition(":")
        title, x, y, xscale, yscale = _PANELS[kind]
        for series, line in panel.groupby("series", sort=False):
            style = _SERIES.get(series, {"color": COLOURS[0], "ls": ":"})
            style = style | {"ls": "", "marker": "+" if series == "before" else "."} if kind == "load-test" else style
            axes.plot(line["x"], line["y"], label=None if series in ("low", "high") else series, **style)
        if kind == "load-test":
            axes.axline((0, 0), slope=1, color="black", lw=0.5)
        title = f"{title} {plain(which)}".strip() + _synthetic_label(panel)
        axes.set(title=title, xlabel=x, ylabel=y, xscale=xscale, yscale=yscale)
        if kind != "profile":
            axes.legend()
    for axes in panels.flat[len(groups) :]:
        axes.remove()
    return figure


@drawing(FIGURES, "The temperature field against the sensors", "sensors")
def sensors(series: pd.DataFrame) -> Figure:
    """The shaded days were used for the calibration; the others test it. Faulty readings are left out."""
    groups = series.groupby("sensor", sort=False)
    figure, panels = new_figure(len(groups), height_in=0.5 + 1.2 * len(groups), sharex=True, squeeze=False)
    for axes, (name, rows) in zip(panels.flat, groups, strict=True):
        axes.plot(rows["time"], rows["measured_c"], lw=0.9, label="measured" + _synthetic_label(rows))
        axes.plot(rows["time"], rows["computed_c"], lw=0.9, label="computed")
        calibrating, full_height = rows["period"] == "calibration", axes.get_xaxis_transform()
        axes.fill_between(rows["time"], 0, 1, calibrating, color=PALE, alpha=0.4, lw=0, transform=full_height)
        axes.set(title=plain(name), ylabel="K" if name == "gradient" else "°C")
    axes.xaxis.set_major_formatter(ConciseDateFormatter(AutoDateLocator(), show_offset=False))
    axes.set_xlabel("Time (UTC)")
    legend_beside(panels[0, 0])
    return figure


@drawing(FIGURES, "The strain record", "measured_ranges", "strain_hours")
def strain_record(ranges: pd.DataFrame, hours: pd.DataFrame) -> Figure:
    """Left: the least and greatest stress of each hour, from the channel's mean and with its drift. Bars at the foot
    mark the hours that are left out, wholly or in part. Right: how many of the counted cycles reach a range."""
    figure, (left, right) = new_figure(columns=2, width_ratios=[3, 2])
    colours, bars = {}, 0
    for number, (name, rows) in enumerate(hours.groupby("channel", sort=False)):
        colour = colours[name] = COLOURS[number % len(COLOURS)]
        band = rows.set_index("time")[["least_mpa", "greatest_mpa"]].asfreq("h")
        band -= band["least_mpa"].mean()
        least_mpa, greatest_mpa = band["least_mpa"], band["greatest_mpa"]
        left.fill_between(band.index, least_mpa, greatest_mpa, color=colour, alpha=0.6, lw=0, label=plain(name))
        if "fault" in rows and len(faulty := rows[rows["fault"] != ""]):
            bars, label = bars + 1, plain(f"{name} left out: {', '.join(faulty['fault'].unique())}", 40, 4)
            start = faulty["time"]
            ends = (start, start + pd.Timedelta(hours=1))
            place = left.get_xaxis_transform()
            left.hlines([0.025 * bars] * len(start), *ends, colors=colour, lw=3, transform=place, label=label)
    for name, rows in ranges.groupby("channel", sort=False):
        right.plot(rows["cycles"][::-1].cumsum(), rows["range_mpa"][::-1], color=colours[name])
    left.xaxis.set_major_formatter(ConciseDateFormatter(AutoDateLocator(), show_offset=False))
    left.set(xlabel="Time (UTC)", ylabel="Stress (MPa)", title="Record" + _synthetic_label(hours))
    right.set(xscale="log", xlabel="Cycles that reach it", ylabel="Stress range (MPa)", ylim=(0, None))
    left.legend()
    return figure


@drawing(FIGURES, "Growth of the measured ranges", "range_growth")
def range_growth(growth: pd.DataFrame) -> Figure:
    """The factor that carries the recorded ranges to other years. It is that of the model's ranges."""
    figure, axes = new_figure(height_in=2.2)
    for layer, rows in growth.groupby("layer"):
        axes.plot(rows["service_years"], rows["growth"], label=f"layer {layer}")
    axes.set(xlabel="Service years", ylabel="Factor on the ranges", ylim=(0, None))
    legend_beside(axes)
    return figure
