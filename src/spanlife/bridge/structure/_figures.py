"""Figures of the section, the girder and the prestress."""

from itertools import cycle, pairwise
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.figure import Figure

from spanlife._base._arrays import Floats
from spanlife.report._style import COLOURS, PALE, Drawing, drawing, legend_beside, new_figure, plain

FIGURES: list[Drawing] = []
_GREYS = ("#dde3e9", "#b8c4cf", "#eee8dc", "#9aa9b7")
_LINE_IN, _LETTER_IN = 0.15, 0.075  # the room that small lettering takes
_LEADER = {"arrowstyle": "-", "lw": 0.5, "shrinkA": 1, "shrinkB": 0}


def _spread(places: Floats, gap: float, low: float = -np.inf, high: float = np.inf) -> Floats:
    """Move rising places as little as possible so that they are `gap` apart, and within the limits."""
    from scipy.optimize import isotonic_regression  # slow to import

    steps = gap * np.arange(len(places))
    return np.clip(isotonic_regression(places - steps).x, low, high - steps[-1]) + steps


@drawing(FIGURES, "Elevation", "elevation")
def elevation(places: pd.DataFrame) -> Figure:
    """The girder as it was entered, with its supports, the lengths of its spans, its joints, and any props."""
    supports, joints, props = (places[places["kind"] == kind] for kind in ("support", "joint", "prop"))
    supports_m = supports["position_m"].to_numpy()
    metres_per_in = supports_m[-1] / 6.2
    figure, axes = new_figure(height_in=1.3)
    axes.fill_between(supports_m[[0, -1]], 0.0, 0.35, facecolor=_GREYS[0], edgecolor=COLOURS[0], lw=0.8)
    axes.plot(supports_m, np.full(len(supports_m), -0.17), "^", color=COLOURS[0], ms=8)
    for start_m, end_m in pairwise(supports_m):
        label = f"{end_m - start_m:.4g} m"
        room_in = (end_m - start_m) / metres_per_in
        if room_in > _LINE_IN:
            turn = 0 if room_in > len(label) * _LETTER_IN else 90
            axes.text((start_m + end_m) / 2, -0.85, label, ha="center", va="center", size=8, rotation=turn)
    for (year, rows), colour in zip(props.groupby("name"), cycle(COLOURS[2:]), strict=False):
        style = {"color": colour, "mfc": "white", "ms": 8, "label": f"props of {year}"}
        axes.plot(rows["position_m"], np.full(len(rows), -0.17), "^", **style)
    if len(props):
        figure.legend(loc="outside lower center", ncols=5)
    labels_in = _name_joints(axes, joints.sort_values("position_m"), supports_m, metres_per_in) if len(joints) else 0.0
    figure.set_figheight(1.3 + labels_in + 0.3 * bool(len(props)))
    axes.set(xlabel="x (m)", xlim=np.array([-0.03, 1.03]) * supports_m[-1], ylim=(-1.45, 0.45), yticks=[])
    axes.grid(False)
    axes.spines["left"].set_visible(False)
    return figure


def _name_joints(axes: Any, joints: pd.DataFrame, supports_m: Floats, metres_per_in: float) -> float:
    """Mark the joints, with their names side by side or else upright. Return the height in inches that they take."""
    at_m, length_m = joints["position_m"].to_numpy(), supports_m[-1]
    spans = np.searchsorted(supports_m, at_m).clip(1, len(supports_m) - 1)
    labels = [
        f"{plain(name, 24)}\nx = {x_m:g} m\n{round(x_m - supports_m[span - 1], 2):g} m into span {span}"
        for name, x_m, span in zip(joints["name"], at_m, spans, strict=True)
    ]
    gap_m = _LETTER_IN * metres_per_in * max(len(line) for label in labels for line in label.splitlines())
    size, turn, height_in = 8.0, 0, _LINE_IN * max(len(label.splitlines()) for label in labels)
    if gap_m * len(joints) > length_m:
        labels = [f"{plain(name, 24, 1)}, {x_m:g} m" for name, x_m in zip(joints["name"], at_m, strict=True)]
        gap_m = min(_LINE_IN * metres_per_in, length_m / len(joints))
        size, turn, height_in = 8.0 * gap_m / (_LINE_IN * metres_per_in), 90, _LETTER_IN * max(map(len, labels))
    axes.vlines(at_m, 0.0, 0.35, COLOURS[1], "-")
    style = {"ha": "center", "va": "bottom", "size": size, "rotation": turn, "color": COLOURS[1]}
    leader = _LEADER | {"color": COLOURS[1], "relpos": (0.5, 0.0)}
    for label, x_m, label_m in zip(labels, at_m, _spread(at_m, gap_m, gap_m / 2, length_m - gap_m / 2), strict=True):
        axes.annotate(label, (x_m, 0.35), (label_m, 0.85), arrowprops=leader, **style)
    return height_in + 0.15


@drawing(FIGURES, "Section", "steel", "joint_sections")
def section(steel: pd.DataFrame, outlines: pd.DataFrame) -> Figure:
    """The concrete with its centroid, and each layer of steel as it was entered, with its height up from the soffit.
    Only a layer's level counts: its tendons and bars are drawn spread over the concrete there."""
    width_m, height_m, right_m = np.ptp(outlines["y_m"]), np.ptp(outlines["z_m"]), outlines["y_m"].max()
    # A wide section is drawn taller than it is, or its layers could not be told apart.
    stretch = max(round(0.33 * width_m / height_m), 1)
    inches_per_m = min(3.7 * stretch / width_m, 3.5 / height_m)  # of depth
    figure, axes = new_figure()
    concretes = list(pd.unique(outlines["concrete"]))
    concrete_m = shapely.Polygon()
    for (_, concrete, ring), points in outlines.groupby(["part", "concrete", "ring"], sort=False):
        colour = "white" if ring else _GREYS[concretes.index(concrete) % len(_GREYS)]
        axes.fill(points["y_m"], points["z_m"], facecolor=colour, edgecolor=COLOURS[0], lw=0.7, ls="-")
        shape_m = shapely.Polygon(points[["y_m", "z_m"]])
        concrete_m = concrete_m.difference(shape_m) if ring else concrete_m.union(shape_m)
    axes.hlines(concrete_m.centroid.y, right_m - width_m, right_m, COLOURS[5], "-.", lw=0.7)
    levels = [(concrete_m.centroid.y, right_m, "centroid", "dimgrey")]  # depth, right end, name, colour
    for layer in steel.itertuples():
        across = concrete_m.intersection(shapely.LineString([(-100, layer.depth_m), (100, layer.depth_m)]))
        count = min(max(round(layer.count), 1), 60)
        y_m = shapely.get_x(shapely.line_interpolate_point(across, (np.arange(count) + 0.5) / count, normalized=True))
        name, colour, size = ("tendons", COLOURS[1], 3.2) if layer.kind == "tendon" else ("bars", COLOURS[0], 1.6)
        axes.plot(y_m, [layer.depth_m] * count, "o", color=colour, ms=size, mew=0)
        label = f"{name} {layer.layer}: {layer.count:g} × {layer.area_mm2:.0f} mm²"
        levels.append((layer.depth_m, np.nan_to_num(y_m.max(), nan=right_m), label, colour))
    levels.sort()
    labels_m = _spread(np.array([level[0] for level in levels]), _LINE_IN / inches_per_m, low=0.0)
    for (depth_m, end_m, name, colour), label_m in zip(levels, labels_m, strict=True):
        axes.plot([end_m, right_m], [depth_m] * 2, "-", color=colour, lw=0.3)
        style = {
            "va": "center",
            "size": 8,
            "color": colour,
            "arrowprops": _LEADER | {"color": colour, "lw": 0.3, "relpos": (0, 0.5)},
        }
        axes.annotate(
            f"{name}, {height_m - depth_m:.2f} m up",
            (right_m, depth_m),
            (20, label_m),
            "data",
            ("offset points", "data"),
            **style,
        )
    title = f"{concrete_m.area:.2f} m² of concrete ({plain(', '.join(concretes), 32, 1)})"
    if stretch > 1:
        title += f"\nDepths are drawn at {stretch} times the scale of widths"
    limits_m = max(height_m, labels_m[-1]) + 0.05 * height_m, -0.05 * height_m
    axes.set(aspect=stretch, xlabel="y (m)", ylabel="Depth z (m)", title=title, xmargin=0.02, ylim=limits_m)
    axes.grid(False)
    figure.set_figheight(1.0 + inches_per_m * np.ptp(limits_m))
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
    """Over the moments that the gradients and one lorry cause. Left: the layer whose stress changes most, as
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
