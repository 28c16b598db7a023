"""The values of a joint that a case may declare random."""

from typing import NamedTuple

import numpy as np

from spanlife.fatigue._joint import Joint

_LEAST_SHARE = 0.01  # of its mean: the lower limit of a value that must be positive


class Quantity(NamedTuple):
    """A value of the joint that may be random: its mean, and the limits of what is physically possible."""

    mean: float
    low: float = -np.inf
    high: float = np.inf


def quantities(joint: Joint) -> dict[str, Quantity]:
    """The variables of this joint. One that stands for several layers has the value of the first."""
    section, first, curve = joint.section, joint.tendons[0], joint.sn_curve
    positive = {
        "prestrain": first.prestrain,
        "tendon_modulus": joint.tendon_modulus_mpa,
        "tendon_area": first.area_mm2,
        "sn_knee_range": curve.knee_range_mpa,
        "concrete_modulus": 1.0,
        "miner_limit": 1.0,
        "moment_per_kelvin": 1.0,
        "transverse_factor": 1.0,
        "warm_gradient": 1.0,
        "cool_gradient": 1.0,
        "weather_record": 1.0,
        **{f"concrete_strength.{c.name}": c.strength_mpa for c in section.concretes},
        **{f"part_width.{p.name}": p.width_m for p in joint.statics.section.parts},
    }
    by_name = {name: Quantity(mean, _LEAST_SHARE * mean) for name, mean in positive.items()}
    by_name |= {f"lorry_weight.{n + 1}": Quantity(1.0, 0.0) for n in range(len(joint.vehicles))}
    ends_m = joint.statics.built_girder.supports_m[[0, -1]] if joint.statics.built_girder else ()
    return by_name | {
        "tendon_depth": Quantity(first.depth_m, 0.0, section.height_m),
        "sn_k1": Quantity(curve.k1, 1.01),
        "sn_k2": Quantity(curve.k2 or curve.k1, 1.0),
        "hardening_s": Quantity(section.concretes[0].hardening_s, 0.0),
        "permanent_moment": Quantity(joint.permanent_moment_knm),
        "secondary_moment": Quantity(joint.secondary_moment_knm),
        "traffic_growth": Quantity(joint.volume.growth, -0.99 if joint.volume.exponential else -np.inf),
        "loss_scale": Quantity(1.0, 0.0),
        "traffic_volume": Quantity(1.0, 0.0),
        "past_traffic": Quantity(1.0, 0.0),
        "gradient": Quantity(0.0),
        "joint_position": Quantity(joint.statics.position_m or 1.0, *ends_m),
    }
