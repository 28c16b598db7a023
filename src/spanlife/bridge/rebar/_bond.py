"""The stress of the rebar beside bonded tendons, and how the life model sums its damage."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife.bridge._bridge import Bridge
from spanlife.bridge.rebar._messages import Say
from spanlife.bridge.structure._joint_keys import Rebar, Tendon
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._sn_curve import SNCurve
from spanlife.report._notes import Notes
from spanlife.structure._section import REBAR_MODULUS_MPA

# Diameters in mm. The first two have a margin for rounded areas.
_THICKEST_BAR_MM, _THICKEST_USUAL_BAR_MM, _THIN_BAR_MM = 50.5, 32.5, 8.0
_THICKEST_STATED_BAR_MM = 76.0  # threaded bars are made up to 75 mm
_FEWEST_USUAL_BARS = 3  # in a layer


def bond_factor(bridge: Bridge, name: str, number: int, bond_ratio: float, notes: Notes) -> float:
    """Return η of EN 1992-1-1, (6.64), for a rebar layer from 1, from the steel on its side of the centroid."""
    rebar, tendons = _steel_beside(bridge, name, number)
    if not tendons:
        return 1.0
    rebar_mm2 = sum(layer.count * layer.area_mm2 for layer in rebar.values())
    tendon_mm2 = sum(layer.count * layer.area_mm2 for layer in tendons)
    bar_mm = max(_bar_diameter_mm(name, other, layer, notes) for other, layer in rebar.items())
    tendon_mm = max(layer.diameter_mm or 1.6 * math.sqrt(layer.area_mm2) for layer in tendons)
    return max((rebar_mm2 + tendon_mm2) / (rebar_mm2 + tendon_mm2 * math.sqrt(bond_ratio * bar_mm / tendon_mm)), 1.0)


def refuse_total_areas(bridge: Bridge, name: str) -> None:
    """Refuse a rebar layer whose area is that of no single bar, if its bond factor needs the diameter."""
    for number, layer in enumerate(bridge.joints[name].rebar, 1):
        if _diameter_mm(layer) > _THICKEST_BAR_MM and not _is_stated(layer) and _steel_beside(bridge, name, number)[1]:
            raise InputError(
                f"joints.{name}.rebar[{number}]: one bar would be {_diameter_mm(layer):.0f} mm thick, so this seems "
                "to be the area of many. The code check needs the diameter of one, for its bond. Give the number of "
                "bars as count, and their diameter_mm."
            )


def _steel_beside(bridge: Bridge, name: str, number: int) -> tuple[dict[int, Rebar], list[Tendon]]:
    """Return the rebar layers by number, and the tendon layers, on this layer's side of the concrete's centroid."""
    joint = bridge.joints[name]
    centroid_m = bridge.build_section(joint.section).properties().centroid_m
    is_below = joint.rebar[number - 1].depth_m > centroid_m
    rebar = {other: layer for other, layer in enumerate(joint.rebar, 1) if (layer.depth_m > centroid_m) == is_below}
    return rebar, [layer for layer in joint.tendons if (layer.depth_m > centroid_m) == is_below]


def _diameter_mm(layer: Rebar) -> float:
    return math.sqrt(4 / math.pi * layer.area_mm2)


def _is_stated(layer: Rebar) -> bool:
    """Tell whether the case gives the diameter of one real bar."""
    return layer.diameter_mm is not None and layer.diameter_mm <= _THICKEST_STATED_BAR_MM


def _bar_diameter_mm(name: str, number: int, layer: Rebar, notes: Notes) -> float:
    """Return the diameter of one bar. If the area may be that of many, take a thin bar, which has a greater η."""
    diameter_mm = _diameter_mm(layer)
    is_unusual = diameter_mm > _THICKEST_USUAL_BAR_MM or layer.count < _FEWEST_USUAL_BARS
    if _is_stated(layer) or not is_unusual or diameter_mm <= _THIN_BAR_MM:
        return diameter_mm
    sizes = {"count": layer.count, "area_mm2": layer.area_mm2, "diameter_mm": diameter_mm}
    notes.add(Say.area_of_many(layer=number, thin_mm=_THIN_BAR_MM, **sizes), name)
    return _THIN_BAR_MM


def over_tendon_stress(joint: Joint, bond_factors: Sequence[float]) -> Floats:
    """Return the stress range of each tendon layer and then each rebar layer, over that of a tendon in its place."""
    of_rebar = np.array(bond_factors) * REBAR_MODULUS_MPA / joint.tendon_modulus_mpa
    return np.append(np.ones(len(joint.tendons)), of_rebar)


def with_rebar_as_tendons(joint: Joint, curves: Sequence[SNCurve], bond_factors: Sequence[float]) -> Joint:
    """Return the same joint in a form whose rebar takes damage. `curves` are those of the tendons and then the rebar.

    The life model sums the damage of tendons. So each rebar layer becomes a tendon of the same stiffness with no
    prestrain, and its curve is restated in that tendon's stress.
    """
    to_tendon = REBAR_MODULUS_MPA / joint.tendon_modulus_mpa
    bars = [replace(layer, area_mm2=to_tendon * layer.area_mm2) for layer in joint.rebar]
    restated = tuple(
        replace(curve, knee_range_mpa=curve.knee_range_mpa / factor)
        for curve, factor in zip(curves, over_tendon_stress(joint, bond_factors), strict=True)
    )
    return replace(
        joint,
        tendons=(*joint.tendons, *bars),
        rebar=(),
        sn_curve=restated[0],
        layer_curves=restated,
        miner_limit=1.0,
        loss_model=None,
    )
