"""Figures of a strain record."""

import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from spanlife.bridge.evidence._figures import synthetic_label
from spanlife.report._style import COLOURS, Drawing, drawing, legend_beside, new_figure, plain

FIGURES: list[Drawing] = []


@drawing(FIGURES, "The strain record", "measured_ranges", "strain_hours")
def strain_record(ranges: pd.DataFrame, hours: pd.DataFrame) -> Figure:
    """Left: the least and the greatest stress of each hour, relative to the channel's mean. Drift is included. Bars at
    the bottom mark the hours that are wholly or partly left out. Right: how many counted cycles reach each range."""
    figure, (left, right) = new_figure(columns=2, width_ratios=[3, 2])
    colours, bars = {}, 0
    for number, (name, rows) in enumerate(hours.groupby("channel", sort=False)):
        colour = colours[name] = COLOURS[number % len(COLOURS)]
        band = rows.set_index("time")[["least_mpa", "greatest_mpa"]].asfreq("h")
        band -= band["least_mpa"].mean()
        least_mpa, greatest_mpa = band["least_mpa"], band["greatest_mpa"]
        left.fill_between(band.index, least_mpa, greatest_mpa, color=colour, alpha=0.6, lw=0, label=plain(name))
        if "fault" in rows and (rows["fault"] != "").any():
            faulty = rows[rows["fault"] != ""]
            bars += 1
            label = plain(f"{name} left out: {', '.join(faulty['fault'].unique())}", 40, 4)
            start = faulty["time"]
            ends = (start, start + pd.Timedelta(hours=1))
            place = left.get_xaxis_transform()
            left.hlines([0.025 * bars] * len(start), *ends, colors=colour, lw=3, transform=place, label=label)
    for name, rows in ranges.groupby("channel", sort=False):
        right.plot(rows["cycles"][::-1].cumsum(), rows["range_mpa"][::-1], color=colours[name])
    left.xaxis.set_major_formatter(ConciseDateFormatter(AutoDateLocator(), show_offset=False))
    left.set(xlabel="Time (UTC)", ylabel="Stress (MPa)", title="Record" + synthetic_label(hours))
    right.set(xscale="log", xlabel="Cycles that reach it", ylabel="Stress range (MPa)", ylim=(0, None))
    left.legend()
    return figure


@drawing(FIGURES, "Growth of the measured ranges", "range_growth")
def range_growth(growth: pd.DataFrame) -> Figure:
    """The factor that converts the recorded ranges to other years. It is the growth of the model's ranges."""
    figure, axes = new_figure(height_in=2.2)
    for layer, rows in growth.groupby("layer"):
        axes.plot(rows["service_years"], rows["growth"], label=f"layer {layer}")
    axes.set(xlabel="Service years", ylabel="Factor on the ranges", ylim=(0, None))
    legend_beside(axes)
    return figure
