"""Figures of the section, the girder and the prestress."""

from itertools import pairwise

import numpy as np
import pandas as pd
import shapely
from matplotlib.figure import Figure

from spanlife.report._style import COLOURS, PALE, Drawing, drawing, legend_beside, new_figure, plain

FIGURES: list[Drawing] = []
_GREYS = ("#dde3e9", "#b8c4cf", "#eee8dc", "#9aa9b7")


@drawing(FIGURES, "Elevation", "elevation")
def elevation(places: pd.DataFrame) -> Figure:
    """The girder as it was entered, with its supports, spans and joints, and any props by their year."""
    figure, axes = new_figure(height_in=1.7)
    supports_m, joints, props = (places[places["kind"] == kind] for kind in ("support", "joint", "prop"))
    supports_m = supports_m["position_m"].to_numpy()
    axes.fill_between(supports_m[[0, -1]], 0.0, 0.35, facecolor=_GREYS[0], edgecolor=COLOURS[0], lw=0.8)
    axes.plot(supports_m, np.full(len(supports_m), -0.17), "^", color=COLOURS[0], ms=8)
    for start_m, end_m in pairwise(supports_m if len(supports_m) < 20 else []):
        axes.text((start_m + end_m) / 2, -0.75, f"{end_m - start_m:g} m", ha="center", size=8)
    for number, joint in enumerate(joints.sort_values("position_m").itertuples()):
        top = 0.5 + 0.6 * (number % 2)
        axes.plot([joint.position_m] * 2, [0.0, top], "-", color=COLOURS[1])
        axes.text(
            joint.position_m,
            top + 0.05,
            f"{plain(joint.name)}, {joint.position_m:g} m",
            ha="center",
            size=8,
            color=COLOURS[1],
        )
    axes.plot(props["position_m"], np.full(len(props), -0.17), "^", color=COLOURS[2], mfc="white", ms=8)
    for prop in props.drop_duplicates("name").itertuples():
        axes.text(prop.position_m, -1.15, f"props of {prop.name}", ha="center", size=8, color=COLOURS[2])
    axes.set(xlabel="x (m)", ylim=(-1.3, 1.6), yticks=[])
    axes.grid(False)
    axes.spines["left"].set_visible(False)
    return figure


@drawing(FIGURES, "Section", "steel", "joint_sections")
def section(steel: pd.DataFrame, outlines: pd.DataFrame) -> Figure:
    """The concrete with its centroid, and the steel as it was entered. Only a layer's level counts: its tendons and
    bars are drawn spread over the concrete there."""
    width_m, height_m = np.ptp(outlines["y_m"]), np.ptp(outlines["z_m"])
    # A wide section is drawn taller than it is, or its layers could not be told apart.
    stretch = max(round(0.33 * width_m / height_m), 1)
    figure, axes = new_figure(height_in=1.0 + max(min(4.2 * stretch * height_m / width_m, 3.5), 0.17 * len(steel)))
    concretes, concrete_m = list(pd.unique(outlines["concrete"])), shapely.Polygon()
    for (_, concrete, ring), points in outlines.groupby(["part", "concrete", "ring"], sort=False):
        colour = "white" if ring else _GREYS[concretes.index(concrete) % len(_GREYS)]
        axes.fill(points["y_m"], points["z_m"], facecolor=colour, edgecolor=COLOURS[0], lw=0.7, ls="-")
        shape_m = shapely.Polygon(points[["y_m", "z_m"]])
        concrete_m = concrete_m.difference(shape_m) if ring else concrete_m.union(shape_m)
    axes.axhline(concrete_m.centroid.y, color=COLOURS[5], lw=0.7, ls="-.")
    for layer in steel.sort_values("depth_m").itertuples():
        across = concrete_m.intersection(shapely.LineString([(-100, layer.depth_m), (100, layer.depth_m)]))
        count = min(max(round(layer.count), 1), 60)
        y_m = shapely.get_x(shapely.line_interpolate_point(across, (np.arange(count) + 0.5) / count, normalized=True))
        size = f"{layer.count:g} × {layer.area_mm2:.0f} mm²"
        label = f"{layer.kind} {layer.layer}: {size}, {height_m - layer.depth_m:.2f} m up"
        style = {"color": COLOURS[1], "ms": 4} if layer.kind == "tendon" else {"color": COLOURS[0], "ms": 1.8}
        axes.plot(y_m, [layer.depth_m] * count, "o", label=label, **style)
    title = (
        f"{plain(', '.join(concretes))}; {concrete_m.area:.2f} m²"
        + f"; heights are drawn {stretch} times too large" * (stretch > 1)
    )
    axes.set(aspect=stretch, xlabel="y (m)", ylabel="Depth z (m)", title=title)
    axes.invert_yaxis()
    axes.grid(False)
    legend_beside(axes)
    return figure


ENTERED = list(FIGURES)  # these need nothing computed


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
