"""The figure of the temperature field against the sensors."""

import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from spanlife.bridge.evidence._figures import synthetic_label
from spanlife.report._style import PALE, Drawing, drawing, legend_beside, new_figure, plain

FIGURES: list[Drawing] = []


@drawing(FIGURES, "The temperature field against the sensors", "sensors")
def sensors(series: pd.DataFrame) -> Figure:
    """The shaded days were used for the calibration. The other days test it. Faulty readings are left out."""
    groups = series.groupby("sensor", sort=False)
    figure, panels = new_figure(len(groups), height_in=0.5 + 1.2 * len(groups), sharex=True, squeeze=False)
    for axes, (name, rows) in zip(panels.flat, groups, strict=True):
        axes.plot(rows["time"], rows["measured_c"], lw=0.9, label="measured" + synthetic_label(rows))
        axes.plot(rows["time"], rows["computed_c"], lw=0.9, label="computed")
        calibrating, full_height = rows["period"] == "calibration", axes.get_xaxis_transform()
        axes.fill_between(rows["time"], 0, 1, calibrating, color=PALE, alpha=0.4, lw=0, transform=full_height)
        axes.set(title=plain(name), ylabel="K" if name == "gradient" else "°C")
    axes.xaxis.set_major_formatter(ConciseDateFormatter(AutoDateLocator(), show_offset=False))
    axes.set_xlabel("Time (UTC)")
    legend_beside(panels[0, 0])
    return figure
