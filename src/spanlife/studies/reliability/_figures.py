"""Figures of the reliability study."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from spanlife.report._style import COLOURS, Drawing, drawing, legend_beside, new_figure, plain

FIGURES: list[Drawing] = []


@drawing(FIGURES, "The estimates", "estimates")
def estimates(table: pd.DataFrame) -> Figure:
    """Each failure probability with its 95 % interval. Open marks come with a warning; zero is not drawn."""
    figure, axes = new_figure(height_in=1.0 + 0.28 * len(table))
    for place, row in enumerate(table.itertuples()):
        if row.failure_probability > 0:
            ends = np.maximum([row.failure_probability_low, row.failure_probability_high], row.failure_probability / 20)
            axes.plot(ends, [place] * 2, "-", color=COLOURS[0])
            fill = "white" if row.warnings else COLOURS[0]
            axes.semilogx(row.failure_probability, place, "o", color=COLOURS[0], mfc=fill)
    axes.set_yticks(range(len(table)), table["estimator"])
    axes.set(xlabel="Failure probability", ylim=(len(table) - 0.5, -0.5))
    return figure


@drawing(FIGURES, "Importance factors", "design_point")
def importance_factors(point: pd.DataFrame) -> Figure:
    """The squared direction cosines at the design point, which add up to one. Correlated variables share one."""
    factors = point.groupby("group")["importance_factor"].first().nlargest(20)[::-1]
    figure, axes = new_figure(height_in=0.9 + 0.25 * len(factors))
    axes.barh(range(len(factors)), factors, color=COLOURS[0], tick_label=[plain(name) for name in factors.index])
    axes.set_xlabel("Importance factor")
    return figure


@drawing(FIGURES, "Convergence", "estimate_convergence", in_appendix=True)
def convergence(path: pd.DataFrame) -> Figure:
    """Each sampler's estimate after each batch, with two standard errors."""
    figure, axes = new_figure(height_in=2.6)
    for name, rows in path.groupby("estimator", sort=False):
        spread = 2 * rows["standard_error"]
        axes.errorbar(rows["model_calls"], rows["failure_probability"], spread, marker="o", ms=3, lw=1, label=name)
    axes.set(xscale="log", xlabel="Calls of the limit state", ylabel="Failure probability", ylim=(0, None))
    legend_beside(axes)
    return figure
