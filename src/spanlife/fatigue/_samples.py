"""From a matrix of samples to the arrays that the life kernel reads. The sample is the last axis."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from spanlife._arrays import Booleans, Floats
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._quantities import quantities
from spanlife.structure._concrete import age_days, aged_law, hardening
from spanlife.structure._equilibrium import SectionStates, steel_sums
from spanlife.traffic._volume import SampledLorries

_GREATEST_LOSS = 0.99


class Actions(NamedTuple):
    """M = steady + gradient * per_kelvin + the lorries' moments times their factors."""

    steady_mnm: Floats  # [time, sample]
    per_kelvin_mnm: Floats
    lorry_factor: Floats  # [lorry, sagging or hogging, sample]


class Tendons(NamedTuple):
    depth_m: Floats  # [layer, sample]
    prestrain: Floats  # after losses: [time, layer, sample]
    modulus_mpa: Floats
    knee_range_mpa: Floats
    upper_slope: Floats
    lower_slope: Floats
    miner_limit: Floats


class Samples:
    """Samples of one joint. What is not sampled stays at its mean.

    A value that is physically impossible is moved to the nearest possible one, and noted in `clipped`.
    `scaled` names the variables that multiply the values of all layers; the others shift them.
    """

    def __init__(self, joint: Joint, values: Mapping[str, Floats], size: int, scaled: frozenset[str]) -> None:
        self._joint, self._scaled = joint, scaled
        known = quantities(joint)
        self._values = {name: np.full(size, float(q.mean)) for name, q in known.items() if name not in values}
        self.clipped: Booleans = np.zeros(size, bool)
        for name, value in values.items():
            self._values[name] = self._within(value, known[name].low, known[name].high)

    def lorries_per_year(self, service_years: Floats) -> SampledLorries:
        return self._joint.volume.sampled(service_years, self._values["traffic_growth"], self._values["traffic_volume"])

    def at(self, service_years: Floats) -> tuple[SectionStates, Actions, Tendons]:
        joint, section, value = self._joint, self._joint.section, self._values
        strength = np.array([value[f"concrete_strength.{c.name}"] for c in section.concretes])
        modulus = np.array([c.tangent_modulus_mpa(f) for c, f in zip(section.concretes, strength, strict=True)])
        modulus *= value["concrete_modulus"]
        hardening_s = self._together("hardening_s", [c.hardening_s for c in section.concretes], 0.0)
        law = aged_law(strength, modulus, hardening(age_days(service_years)[:, None, None], hardening_s))
        width = np.array([value[f"part_width.{p.name}"] / p.width_m for p in section.parts])[section.strips.part]

        remaining = 1.0 - self._within(joint.loss(service_years)[:, None] * value["loss_scale"], -1.0, _GREATEST_LOSS)
        depth_m = self._together("tendon_depth", [t.depth_m for t in joint.tendons], 0.0, section.height_m)
        prestrain = self._together("prestrain", [t.prestrain for t in joint.tendons], 0.0)
        area_mm2 = self._together("tendon_area", [t.area_mm2 for t in joint.tendons], 0.0)
        stiffness_mn = 1e-6 * area_mm2 * value["tendon_modulus"] * np.array([[t.count] for t in joint.tendons])
        force_mn = stiffness_mn * prestrain
        prestress = remaining[:, None] * np.array([force_mn.sum(axis=0), (force_mn * depth_m).sum(axis=0)])
        for force_kn, at_m in joint.external_kn_at_m:
            prestress += 1e-3 * force_kn * np.array([[1.0], [at_m]])
        steel = steel_sums(depth_m, stiffness_mn, joint.rebar)
        states = SectionStates(section.strips, section.height_m, width, law, steel, prestress)

        lorry_factor, per_kelvin_knm = joint.moved(value["joint_position"])
        stiffness_mnm2 = section.properties(width * modulus[section.strips.concrete]).second_moment
        per_kelvin_knm = per_kelvin_knm * stiffness_mnm2 / section.stiffness_mnm2
        weights = np.array([value[f"lorry_weight.{n + 1}"] for n in range(len(joint.vehicles))])
        steady_knm = value["permanent_moment"] + joint.added_moment_knm + joint.secondary_moment_knm * remaining
        actions = Actions(
            1e-3 * (steady_knm + value["gradient"] * per_kelvin_knm),
            1e-3 * per_kelvin_knm,
            np.ascontiguousarray(lorry_factor * weights[:, None]),
        )
        tendons = Tendons(
            depth_m,
            remaining[:, None] * prestrain,
            value["tendon_modulus"],
            value["sn_knee_range"],
            value["sn_k1"],
            joint.sn_curve.lower_slope(value["sn_k1"], value["sn_k2"]),
            joint.miner_limit * value["miner_limit"],
        )
        return states, actions, tendons

    def _together(self, name: str, means: list[float], low: float, high: float = np.inf) -> Floats:
        """One draw moves all layers (or concretes): [layer, sample]."""
        column = np.array(means, float)[:, None]
        if name in self._scaled:
            return self._within(column * (self._values[name] / means[0]), low, high)
        return self._within(column + (self._values[name] - means[0]), low, high)

    def _within(self, value: Floats, low: float, high: float) -> Floats:
        if value.min() >= low and value.max() <= high:
            return value
        self.clipped |= ((value < low) | (value > high)).reshape(-1, value.shape[-1]).any(axis=0)
        return np.clip(value, low, high)
