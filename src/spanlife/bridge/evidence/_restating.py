"""How a new value goes back into the case: as the keys that an engineer would type for it.

Each function changes what the case states, and never a value that was derived from it.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from spanlife._fast.life._stress import initial_stresses_mpa
from spanlife.bridge._bridge import Bridge
from spanlife.bridge._inputs import Key
from spanlife.bridge.structure._joint_keys import Tendon
from spanlife.bridge.structure._section_keys import JointSection
from spanlife.fatigue._statics import HARDENED_YEARS

Changes = Iterator[tuple[Key, Any]]
FACTORS = ("concrete_modulus", "loss_scale")  # their means are 1 again afterwards
_OF_THE_BRIDGE = (*FACTORS, "concrete_strength", "hardening_s", "part_width", "tendon_modulus")
OF_ONE_JOINT = ("prestrain", "tendon_area", "tendon_depth", "permanent_moment", "secondary_moment", "joint_position")
_LEAST_FACTOR = 0.01


def is_movable(variable: str) -> bool:
    return variable.partition(".")[0] in (*_OF_THE_BRIDGE, *OF_ONE_JOINT)


def in_order_of_moving(variables: Iterable[str]) -> list[str]:
    """As in a sample: the prestrain is that of the other means, and the position adds to the permanent moment."""
    return sorted(variables, key=lambda name: {"prestrain": -1, "joint_position": 1}.get(name, 0))


def new_mean(
    bridge: Bridge, variable: str, old: float, new: float, joints: Collection[str], *, scales: bool
) -> Changes:
    """Yield the keys that give a variable its new mean. One of `OF_ONE_JOINT` moves in these joints alone."""
    kind, _, which = variable.partition(".")

    def moved(value: float) -> float:
        return value + (new - old) * (abs(value / old) if scales else 1.0)

    if kind == "loss_scale":
        yield ["prestress_loss", "scale"], bridge.prestress_loss.scale * max(new, _LEAST_FACTOR)
    elif kind == "tendon_modulus":
        yield ["prestressing_steel", "modulus_mpa"], new
    elif kind == "concrete_strength":
        yield ["concretes", which, "mean_strength_mpa"], new
    elif kind == "part_width":
        yield from new_width(bridge, which, new / old, [None, *bridge.joints])
    for name, concrete in bridge.concretes.items():
        if kind == "concrete_modulus":
            yield ["concretes", name, "modulus_factor"], concrete.modulus_factor * max(new, _LEAST_FACTOR)
        elif kind == "hardening_s":
            yield ["concretes", name, "hardening_s"], min(max(moved(concrete.hardening_s), 0.0), 0.6)
    for name in joints:
        joint = bridge.joints[name]
        if kind == "prestrain":
            yield from _new_prestrains(bridge, name, [moved(layer.prestrain) for layer in joint.tendons])
        elif kind == "permanent_moment":
            yield ["joints", name, "permanent_moment_knm"], moved(joint.permanent_knm)
        elif kind == "secondary_moment":
            yield ["joints", name, "secondary_moment_knm"], moved(joint.secondary_knm)
        elif kind == "joint_position" and joint.position_m is not None:
            yield from new_position(bridge, name, moved(joint.position_m))
        for number, layer in enumerate(joint.tendons):
            if kind == "tendon_area":
                yield new_area(["joints", name, "tendons", number], layer, moved(layer.area_mm2))
            elif kind == "tendon_depth":
                yield ["joints", name, "tendons", number, "depth_m"], moved(layer.depth_m)


def new_area(place: Key, layer: Tendon, area_mm2: float) -> tuple[Key, float]:
    """Return a layer's new area, as a diameter where the case states one. A round bar bonds unlike a bundle."""
    if layer.diameter_mm:
        return [*place, "diameter_mm"], math.sqrt(4.0 * area_mm2 / math.pi)
    return [*place, "area_mm2"], area_mm2


def _new_prestrains(bridge: Bridge, name: str, prestrains: list[float]) -> Changes:
    """Yield each layer's prestress in the terms in which the case states it."""
    stresses_mpa = initial_stresses_mpa(bridge.build_unloaded_joint(name), prestrains).tolist()
    for number, layer in enumerate(bridge.joints[name].tendons):
        place: Key = ["joints", name, "tendons", number]
        if layer.stated_prestress == "force":
            yield [*place, "force_kn"], 1e-3 * stresses_mpa[number] * layer.area_mm2
        elif layer.stated_prestress == "stress":
            yield [*place, "stress_mpa"], stresses_mpa[number]
        else:
            yield [*place, "prestrain"], prestrains[number]


def new_position(bridge: Bridge, name: str, position_m: float) -> Changes:
    """Yield a joint's position, and its permanent moment as the girder's weight changes it there."""
    moved_knm = np.sum(bridge.build_unloaded_joint(name).statics.moved_weight_knm(np.array([position_m])))
    yield ["joints", name, "permanent_moment_knm"], bridge.joints[name].permanent_knm + float(moved_knm)
    yield ["joints", name, "position_m"], position_m


def sections_with(bridge: Bridge, part: str) -> Mapping[str | None, JointSection]:
    """Return the sections that have a part of this name: the girder's under None, and the joints' own by name."""
    sections: dict[str | None, JointSection | None] = {None: bridge.section}
    sections |= {name: joint.section for name, joint in bridge.joints.items()}
    return {name: section for name, section in sections.items() if section and part in section.parts}


def new_width(bridge: Bridge, part: str, factor: float, of: Collection[str | None]) -> Changes:
    """Yield these sections with one part widened about its middle. None stands for the girder's section."""
    for joint, section in sections_with(bridge, part).items():
        if joint not in of:
            continue
        left_m, _, right_m, _ = section.parts[part].shape().bounds
        middle_m = (left_m + right_m) / 2
        parts = {name: each.model_dump(mode="json") for name, each in section.parts.items()}
        for corner in (corner for ring in (parts[part]["outline_m"], *parts[part]["holes_m"]) for corner in ring):
            corner[0] = middle_m + (corner[0] - middle_m) * factor
        yield (["section", "parts"] if joint is None else ["joints", joint, "section", "parts"]), parts


def restraining_stiffness_mnm2(bridge: Bridge) -> float:
    """Return the EI of the hardened girder, to which a joint's own moment per kelvin is proportional."""
    girder = bridge.build_girder()
    return bridge.build_section().stiffness_at_mnm2(HARDENED_YEARS) * (girder.mean_stiffness_factor if girder else 1.0)


def new_own_moments(bridge: Bridge, stiffness_ratio: float) -> Changes:
    """Yield the joints' own moments per kelvin, of all phases, for a girder that is so many times as stiff."""
    for name, joint in bridge.joints.items():
        if joint.moment_per_kelvin_knm:
            yield ["joints", name, "moment_per_kelvin_knm"], stiffness_ratio * joint.moment_per_kelvin_knm
    for number, phase in enumerate(bridge.phases):
        for name, change in phase.joints.items():
            if change.moment_per_kelvin_knm:
                key: Key = ["phases", number, "joints", name, "moment_per_kelvin_knm"]
                yield key, stiffness_ratio * change.moment_per_kelvin_knm
