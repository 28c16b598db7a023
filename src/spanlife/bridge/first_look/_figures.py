"""The figure of the life against the base moment."""

import pandas as pd
from matplotlib.figure import Figure

from spanlife._base._numbers import years
from spanlife.report._style import COLOURS, PALE, Drawing, drawing, legend_beside, new_figure

FIGURES: list[Drawing] = []


@drawing(FIGURES, "Life against base moment", "base_moment", "first_look")
def life_by_base_moment(curve: pd.DataFrame, look: pd.DataFrame) -> Figure:
    """The base moment acts with no traffic and no gradient. It is shifted from where the joint stays closed to where
    it stays open, and the life is by the spectrum method at mean values. The steeper the curve at the entered value,
    the more an error in the base moment matters."""
    figure, axes = new_figure(height_in=2.9)
    opening, now, horizon = (row for _, row in look.iterrows())
    entered = curve[curve["is_entered"]]
    horizon_years = horizon["year"] - opening["year"]
    top_years = max(100.0 * horizon_years, 3.0 * min(entered["life_years"].iloc[0], 1e6))
    axes.axhspan(
        horizon_years, top_years, color=PALE, alpha=0.35, lw=0, label=f"beyond {horizon['year']}: extrapolated"
    )
    # Cut off well above the panel, so that endless lives leave it and draw no plateau.
    axes.plot(curve["base_moment_knm"], curve["life_years"].clip(upper=1e3 * top_years))
    entered_knm, life_years = entered[["base_moment_knm", "life_years"]].iloc[0]
    label = f"as entered: {entered_knm:,.0f} kNm,\n{years(life_years)} years"
    mark = "o" if life_years <= top_years else "^"
    axes.plot(entered_knm, min(life_years, top_years), mark, color=COLOURS[1], label=label, clip_on=False)
    decompression_knm = now[f"decompression_{'sagging' if now['opening_edge'] == 'bottom' else 'hogging'}_knm"]
    label = f"decompression of the {now['opening_edge']}\nin {now['year']}: {decompression_knm:,.0f} kNm"
    axes.axvline(decompression_knm, color=COLOURS[5], ls=":", label=label)
    if 0.0 < now["open_life_years"] < top_years:
        axes.axhline(
            now["open_life_years"],
            color=COLOURS[2],
            ls="--",
            label=f"always open: {years(now['open_life_years'])} years",
        )
    axes.set(xlabel=f"Base moment in {now['year']} (kNm)", ylabel=f"Life from {opening['year']} (years)", yscale="log")
    lives_years = pd.Series([*curve["life_years"], now["open_life_years"], horizon_years])
    axes.set_ylim(lives_years[lives_years > 0].min() / 1.5, top_years)
    legend_beside(axes)
    return figure
