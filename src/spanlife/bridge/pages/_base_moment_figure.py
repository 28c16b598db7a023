"""The figure of the life against the base moment."""

import pandas as pd
from matplotlib.figure import Figure

from spanlife.report._style import COLOURS, PALE, Drawing, drawing, new_figure

FIGURES: list[Drawing] = []


@drawing(FIGURES, "Life against base moment", "base_moment", "first_look")
def life_by_base_moment(curve: pd.DataFrame, look: pd.DataFrame) -> Figure:
    """By the spectrum method at mean values, with the permanent moment shifted from where the joint stays closed to
    where it stays open. The steeper the curve at the entered value, the more a slip or a doubt there matters."""
    figure, axes = new_figure(height_in=2.9)
    (opening, now, horizon), entered = (row for _, row in look.iterrows()), curve[curve["is_entered"]]
    horizon_years = horizon["year"] - opening["year"]
    top_years = max(100.0 * horizon_years, 3.0 * min(entered["life_years"].iloc[0], 1e6))
    axes.axhspan(
        horizon_years, top_years, color=PALE, alpha=0.35, lw=0, label=f"beyond {horizon['year']}: extrapolated"
    )
    axes.plot(curve["base_moment_knm"], curve["life_years"].clip(upper=top_years))
    axes.plot(
        entered["base_moment_knm"],
        entered["life_years"].clip(upper=top_years),
        "o",
        color=COLOURS[1],
        label="as entered",
        clip_on=False,
    )
    decompression_knm = now[f"decompression_{'sagging' if now['opening_edge'] == 'bottom' else 'hogging'}_knm"]
    axes.axvline(decompression_knm, color=COLOURS[5], ls=":", label=f"decompression in {now['year']}")
    if 0.0 < now["open_life_years"] < top_years:
        axes.axhline(now["open_life_years"], color=COLOURS[2], ls="--", label="fully open")
    axes.set(xlabel=f"Base moment in {now['year']} (kNm)", ylabel="Life from the opening (years)", yscale="log")
    axes.set_ylim(top=top_years)
    axes.legend(loc="upper left", bbox_to_anchor=(1.0, 1.0))
    return figure
