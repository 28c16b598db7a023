"""Figures of the temperature field."""

import numpy as np
import pandas as pd
from matplotlib.dates import ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from spanlife.report._style import COLOURS, PALE, Drawing, drawing, legend_beside, new_figure, plain

FIGURES: list[Drawing] = []


@drawing(FIGURES, "Temperature field", "field")
def temperature_field(field: pd.DataFrame) -> Figure:
    """The section with its asphalt, in the hours of the greatest and of the least gradient."""
    aspect = np.ptp(field["z_m"]) / np.ptp(field["y_m"])
    figure, panels = new_figure(2, height_in=1.3 + 2 * min(5.6 * aspect, 2.6), sharex=True)
    _, first, corner = np.unique(field[["y_m", "z_m"]], axis=0, return_index=True, return_inverse=True)
    nodes = field.iloc[first]
    mesh = Triangulation(nodes["y_m"], nodes["z_m"], corner.reshape(-1, 3))
    for axes, which in zip(panels, ("greatest", "least"), strict=True):
        bands = axes.tricontourf(mesh, nodes[f"at_{which}_gradient_c"], 14, cmap="inferno")
        figure.colorbar(bands, ax=axes, label="°C", aspect=8, pad=0.02, ticks=MaxNLocator(4))
        axes.set(aspect="equal", ylabel="z (m)", title=f"At the {which} gradient")
        axes.invert_yaxis()
        axes.grid(False)
    panels[1].set_xlabel("y (m)")
    return figure


@drawing(FIGURES, "Gradients over time", "temperature")
def gradient_series(temperature: pd.DataFrame) -> Figure:
    """Each day's range of the vertical gradient (positive: the top is warmer), and the mean temperature.
    A typical year is dated 2001."""
    figure, (upper, lower) = new_figure(2, height_in=3.6, sharex=True)
    days = temperature.set_index(temperature["time"].dt.tz_localize(None)).resample("D")
    gradient = days["gradient_k"]
    upper.fill_between(gradient.min().index, gradient.min(), gradient.max(), color=COLOURS[0], lw=0.3)
    upper.set_ylabel("Gradient (K)")
    lower.plot(days["mean_temperature_c"].mean(), lw=0.9, label="section")
    sensors = [name for name in temperature if name.startswith("sensor.")][:5]
    for name in sensors:
        lower.plot(days[name].mean(), lw=0.7, label=plain(name[7:-2]))
    if sensors:
        legend_beside(lower)
    lower.set_ylabel("Daily mean (°C)")
    lower.xaxis.set_major_formatter(ConciseDateFormatter(lower.xaxis.get_major_locator()))
    return figure


@drawing(FIGURES, "Distribution of the gradients", "gradients", "gradients_by_year")
def gradient_histogram(gradients: pd.DataFrame, by_year: pd.DataFrame) -> Figure:
    """Left: share of the hours in each class of 0.25 K. Right: share of the hours at or above a gradient,
    over the whole record (dark) and in each year (pale)."""
    figure, (left, right) = new_figure(columns=2, height_in=2.5)
    left.bar(gradients["gradient_k"], 100 * gradients["share"], 0.22, color=COLOURS[0])
    left.set(xlabel="Gradient (K)", ylabel="Share of the hours (%)")
    for table, colour in [*((year, PALE) for _, year in by_year.groupby("year")), (gradients, COLOURS[0])]:
        right.semilogy(table["gradient_k"] - 0.125, table["share"][::-1].cumsum()[::-1], "-", color=colour)
    right.set(xlabel="Gradient (K)", ylabel="Share at or above")
    return figure
