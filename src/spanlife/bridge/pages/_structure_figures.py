"""Figures of the section, the girder and the prestress."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from spanlife.report._style import COLOURS, PALE, Drawing, drawing, legend_beside, new_figure, plain

FIGURES: list[Drawing] = []
_GREYS = ("#dde3e9", "#b8c4cf", "#eee8dc", "#9aa9b7")


@drawing(FIGURES, "Section", "steel", "section")
def section(steel: pd.DataFrame, outlines: pd.DataFrame) -> Figure:
    """The concrete, and the depths of the tendon layers (numbered) and of the rebar (dotted)."""
    width_m, height_m = np.ptp(outlines["y_m"]), np.ptp(outlines["z_m"])
    figure, axes = new_figure(height_in=1.0 + min(6.0 * height_m / width_m, 3.5))
    concretes = list(pd.unique(outlines["concrete"]))
    labelled = set()
    for (_, concrete, ring), points in outlines.groupby(["part", "concrete", "ring"], sort=False):
        colour = "white" if ring else _GREYS[concretes.index(concrete) % len(_GREYS)]
        label = None if ring or concrete in labelled else plain(concrete)
        labelled.add(concrete)
        axes.fill(points["y_m"], points["z_m"], facecolor=colour, edgecolor=COLOURS[0], lw=0.7, ls="-", label=label)
    middle_m = (outlines["y_m"].min() + outlines["y_m"].max()) / 2
    for layer in steel.itertuples():
        is_tendon = layer.kind == "tendon"
        span_m = middle_m + width_m * np.array([-0.52, 0.52])
        axes.plot(span_m, [layer.depth_m] * 2, "-" if is_tendon else ":", color=COLOURS[is_tendon], lw=0.6)
        if is_tendon:
            axes.text(span_m[1] + 0.008 * width_m, layer.depth_m, layer.layer, va="center", size=7, color=COLOURS[1])
    axes.set(aspect="equal", xlabel="y (m)", ylabel="z (m)")
    axes.invert_yaxis()
    axes.grid(False)
    legend_beside(axes)
    return figure


@drawing(FIGURES, "Influence line", "influence", "lorry_moments", "axles")
def influence_line(influence: pd.DataFrame, moments: pd.DataFrame, axles: pd.DataFrame) -> Figure:
    """The moment at the joint under a unit load, in the last phase. Below it, the axles of each lorry of the first
    lane where they cause its greatest (filled) and its least moment (open); a mark's area is the axle's load."""
    moments, axles = moments[moments["lane"] == 1], axles[axles["lane"] == 1]
    rows = len(moments)
    figure, (upper, lower) = new_figure(2, height_in=2.5 + 0.2 * rows, sharex=True, height_ratios=[9, rows + 0.5])
    upper.axhline(0.0, color="black", lw=0.6)
    upper.plot(influence["position_m"], influence["ordinate_m"])
    upper.set_ylabel("Moment (kNm per kN)")
    acts = axles["lorry"].isin(moments["lorry"][moments["least_knm"] < -1e-6])
    size = 22 * axles["load_kn"] / axles["load_kn"].max()
    lower.scatter(axles["greatest_at_m"], axles["lorry"], size, COLOURS[0], lw=0)
    lower.scatter(axles["least_at_m"][acts], axles["lorry"][acts], size[acts], "white", edgecolors=COLOURS[1], lw=0.8)
    lower.set_yticks(moments["lorry"], [plain(name) for name in moments["name"]])
    lower.set(xlabel="x (m)", ylim=(rows + 0.7, 0.3))
    return figure


@drawing(FIGURES, "Moment and tendon stress", "stress")
def moment_stress(stress: pd.DataFrame) -> Figure:
    """Over the moments that the gradients and one lorry cause. Left: the layer whose stress moves most, as
    the losses grow. Right: all layers at the horizon. In the shaded range the joint is open."""
    figure, (left, right) = new_figure(columns=2, height_in=3.0)
    last = stress[stress["service_years"] == stress["service_years"].max()]
    layer = last.groupby("layer")["stress_mpa"].agg(np.ptp).idxmax()
    for years, curve in stress[stress["layer"] == layer].groupby("service_years"):
        left.plot(curve["moment_knm"], curve["stress_mpa"], label=f"{years:g} a")
    for number, curve in last.groupby("layer"):
        right.plot(curve["moment_knm"], curve["stress_mpa"], label=f"layer {number}")
    is_open = (curve["top_strain"] > 0) | (curve["bottom_strain"] > 0)
    full_height = right.get_xaxis_transform()
    right.fill_between(curve["moment_knm"], 0, 1, is_open, color=PALE, alpha=0.5, lw=0, transform=full_height)
    left.set(xlabel="Moment (kNm)", ylabel="Tendon stress (MPa)", title=f"Layer {layer}")
    right.set(xlabel="Moment (kNm)", title=f"After {years:g} years")
    left.legend()
    right.legend()
    return figure


@drawing(FIGURES, "Prestress losses and traffic", "losses", "traffic")
def losses_and_traffic(losses: pd.DataFrame, traffic: pd.DataFrame) -> Figure:
    """Left: the share of the prestress that is lost. Right: the lorries of each year, on all lanes."""
    figure, (left, right) = new_figure(columns=2, height_in=2.5)
    for name in losses[["loss", "creep", "shrinkage", "relaxation"]].dropna(axis=1):
        left.plot(losses["service_years"], 100 * losses[name], label="all" if name == "loss" else name)
    left.set(xlabel="Service years", ylabel="Loss (%)", ylim=(0, None))
    legend_beside(left)
    right.plot(traffic["service_years"], traffic["lorries_per_year"] / 1e6)
    right.set(xlabel="Service years", ylabel="Million lorries a year", ylim=(0, None))
    return figure
