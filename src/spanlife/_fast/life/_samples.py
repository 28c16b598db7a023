"""From a matrix of samples to the arrays that the life kernel reads. The sample is the last axis."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Booleans, Floats
from spanlife._fast._equilibrium import SectionStates, equilibrium, steel_sums
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._sn_curve import lower_slope
from spanlife.fatigue._variables import quantities
from spanlife.structure._concrete import ConcreteLaw, age_days, aged_law, aged_modulus_mpa, hardening
from spanlife.structure._losses import Prestress
from spanlife.structure._section import Section
from spanlife.traffic._volume import SampledLorries

_GREATEST_LOSS = 0.99


class Actions(NamedTuple):
    """M = steady + gradient * per_kelvin + the lorries' moments times their factors."""

    steady_mnm: Floats  # [time, sample]
    per_kelvin_mnm: Floats  # [time, of a warm or a cool gradient, sample]
    lorry_factor: Floats  # [lorry, sagging or hogging, sample]


class Tendons(NamedTuple):
    depth_m: Floats  # [layer, sample]
    prestrain: Floats  # after losses: [time, layer, sample]
    modulus_mpa: Floats
    knee_range_mpa: Floats  # [layer, sample], as are the slopes
    upper_slope: Floats
    lower_slope: Floats
    kinks: Floats  # of a tabulated curve: [layer, kink, its range over the knee's or its change of slope]
    miner_limit: Floats


class _Concretes(NamedTuple):
    """At 28 days, each as [concrete, sample]."""

    strength_mpa: Floats
    modulus_mpa: Floats
    hardening_s: Floats

    def law(self, service_years: Floats) -> ConcreteLaw:
        growth = hardening(age_days(service_years)[:, None, None], self.hardening_s)
        return aged_law(self.strength_mpa, self.modulus_mpa, growth)


class Samples:
    """Samples of one joint. What is not sampled stays at its mean.

    A value that is physically impossible is moved to the nearest possible one, and noted in `clipped`.
    `scaled` names the variables that multiply the values of all layers; the others shift them.
    """

    def __init__(self, joint: Joint, values: Mapping[str, Floats], size: int, scaled: frozenset[str]) -> None:
        self._joint, self._scaled, self._sampled = joint, scaled, set(values)
        known = quantities(joint)
        self._values = {name: np.full(size, float(q.mean)) for name, q in known.items() if name not in values}
        self.clipped: Booleans = np.zeros(size, bool)
        for name, value in values.items():
            self._values[name] = self._clip(value, known[name].low, known[name].high)

    def lorries_per_year(self, service_years: Floats) -> SampledLorries:
        growth, factor, past = (self._values[name] for name in ("traffic_growth", "traffic_volume", "past_traffic"))
        return self._joint.volume.sampled(service_years, growth, factor, past)

    def at(self, service_years: Floats) -> tuple[SectionStates, Actions, Tendons]:
        joint, value = self._joint, self._values
        prestrain = self._prestrains()
        remaining = 1.0 - self._clip(self._loss(service_years, prestrain) * value["loss_scale"], -1.0, _GREATEST_LOSS)
        prestrain = prestrain * (1.0 - joint.local_loss)
        states = self._states(service_years, remaining, prestrain, np.ones(len(joint.tendons), bool))
        for tendon in joint.statics.external:
            states.prestress[:] += 1e-3 * tendon.force_kn * np.array([[1.0], [tendon.depth_m]])
        actions = self._actions(service_years, self._permanent_knm + value["secondary_moment"] * remaining)
        left = remaining[:, None] * prestrain
        miner_limit = joint.miner_limit * value["miner_limit"]
        return states, actions, Tendons(self._depth_m, left, value["tendon_modulus"], *self._curves(), miner_limit)

    def initial_stresses_mpa(self, prestrain: Floats) -> Floats:
        """Return the stresses [layer, sample] at these prestrains, before any loss and under the lasting moments."""
        beside = self._initial_concrete_strains(prestrain, np.ones(len(prestrain), bool))
        return self._values["tendon_modulus"] * (prestrain + beside)

    def prestrains_at(self, stress_mpa: Floats, prestrain: Floats) -> Floats:
        """Return the prestrains at which each layer with a stated force or stress has this initial stress.

        The other layers keep their `prestrain`. The result is NaN where the section cannot carry its moments.
        A tendon of known stress acts as a force with no stiffness. Its prestrain is its strain less the concrete's.
        """
        has_prestrain = np.array([layer.stated == "prestrain" for layer in self._joint.tendons])
        strain = np.where(has_prestrain[:, None], prestrain, stress_mpa / self._values["tendon_modulus"])
        beside = self._initial_concrete_strains(strain, has_prestrain)
        return np.where(has_prestrain[:, None], prestrain, strain - beside)

    def _prestrains(self) -> Floats:
        """Resolve each sample's prestrains, so that it keeps the forces and stresses that the case states.

        The variable `prestrain` is that of the section at mean values. So it scatters a stated force, and no other
        variable does.
        """
        joint = self._joint
        drawn = self._shared_draw("prestrain", [layer.prestrain for layer in joint.tendons], 1e-9)
        if self._sampled <= {"prestrain", "gradient"} or all(layer.stated == "prestrain" for layer in joint.tendons):
            return drawn
        at_mean = Samples(joint, {}, len(self.clipped), frozenset())
        stress_mpa = at_mean.initial_stresses_mpa(drawn)
        has_force = np.array([[layer.stated == "force"] for layer in joint.tendons])
        stress_mpa = np.where(has_force, stress_mpa * at_mean._steel_m2 / self._steel_m2, stress_mpa)
        resolved = self.prestrains_at(stress_mpa, drawn)
        # Where these forces cannot carry the lasting moments, the joint is wide open and the tendons take more.
        is_possible = (resolved >= 0.0).all(axis=0)
        self.clipped |= ~is_possible
        return np.where(is_possible, resolved, drawn)

    def _initial_concrete_strains(self, tendon_strain: Floats, is_stiff: Booleans) -> Floats:
        """Return the concrete's strain beside each layer, as built and before any loss."""
        states = self._states(np.zeros(1), np.ones((1, 1)), tendon_strain, is_stiff)
        moment_mnm = 1e-3 * (self._permanent_knm + self._values["secondary_moment"])
        plane = equilibrium(states, moment_mnm[None, None])
        return plane.strain[0] + plane.curvature_per_m[0] * self._depth_m

    def _states(self, service_years: Floats, remaining: Floats, prestrain: Floats, is_stiff: Booleans) -> SectionStates:
        """Build the section with its bonded steel and its normal force. `remaining` is by [time, sample]."""
        joint, section = self._joint, self._joint.section
        width = self._widths(section)
        stiffness_mn = self._steel_m2 * self._values["tendon_modulus"]
        force_mn = stiffness_mn * prestrain
        prestress = remaining[:, None] * np.array([force_mn.sum(axis=0), (force_mn * self._depth_m).sum(axis=0)])
        if joint.normal_force_kn:
            centroid_m = section.properties(width).centroid_m
            prestress -= 1e-3 * joint.normal_force_kn * np.array([np.ones_like(centroid_m), centroid_m])
        steel = steel_sums(self._depth_m, stiffness_mn * is_stiff[:, None], joint.rebar)
        law = self._concretes.law(service_years)
        return SectionStates(section.strips, section.height_m, width, law, steel, prestress)

    @cached_property
    def _concretes(self) -> _Concretes:
        concretes = self._joint.section.concretes
        strength_mpa = np.array([self._values[f"concrete_strength.{c.name}"] for c in concretes])
        modulus_mpa = np.array([c.tangent_modulus_mpa(f) for c, f in zip(concretes, strength_mpa, strict=True)])
        hardening_s = self._shared_draw("hardening_s", [c.hardening_s for c in concretes], 0.0)
        return _Concretes(strength_mpa, modulus_mpa * self._values["concrete_modulus"], hardening_s)

    @cached_property
    def _depth_m(self) -> Floats:
        depths_m = [layer.depth_m for layer in self._joint.tendons]
        return self._shared_draw("tendon_depth", depths_m, 0.0, self._joint.section.height_m)

    @cached_property
    def _steel_m2(self) -> Floats:
        area_mm2 = self._shared_draw("tendon_area", [layer.area_mm2 for layer in self._joint.tendons], 1e-9)
        return 1e-6 * area_mm2 * np.array([[layer.count] for layer in self._joint.tendons])

    @cached_property
    def _permanent_knm(self) -> Floats:
        moved_knm = self._joint.statics.moved_weight_knm(self._values["joint_position"])
        return self._values["permanent_moment"] + moved_knm

    def _widths(self, section: Section) -> Floats:
        """Return the factor on each strip. A part of the joint's own section widens as its namesake in the girder."""
        factors = {p.name: self._values[f"part_width.{p.name}"] / p.width_m for p in self._joint.statics.section.parts}
        unsampled = np.ones(len(self.clipped))
        return np.array([factors.get(part.name, unsampled) for part in section.parts])[section.strips.part]

    def _curves(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Return each layer's knee range, slopes and kinks. A draw moves all curves as it moves the steel's."""
        steel, curves = self._joint.sn_curve, (self._joint.sn_curve, *self._joint.layer_curves)
        knee_mpa = self._shared_draw("sn_knee_range", [curve.knee_range_mpa for curve in curves], 1e-3)[1:]
        k1 = self._shared_draw("sn_k1", [curve.k1 for curve in curves], 1.005)[1:]
        k2 = self._shared_draw("sn_k2", [curve.k2 or curve.k1 for curve in curves], 0.995)[1:]
        kinks = np.tile([1.0, 0.0], (len(knee_mpa), max(len(curve.kinks) for curve in curves), 1))
        for of_layer, curve in zip(kinks, curves[1:], strict=True):
            of_layer[: len(curve.kinks)] = np.reshape(curve.kinks, (-1, 2))
        return knee_mpa, k1, lower_slope(steel.miner, k1, k2), kinks

    def _loss(self, service_years: Floats, prestrain: Floats) -> Floats:
        """The share lost, [time, sample]. A model of the losses follows each sample's prestress and concrete."""
        joint, value = self._joint, self._values
        loss = joint.loss(service_years)[:, None]
        if joint.loss_model is None or not self._sampled:
            return loss
        moments_knm = self._permanent_knm + value["secondary_moment"]
        width, strength_mpa = self._widths(joint.section), self._concretes.strength_mpa
        layers = np.array([self._depth_m, self._steel_m2, prestrain])
        sampled = Prestress.sampled(
            joint.section, width, strength_mpa, layers, value["tendon_modulus"], moments_knm, joint.normal_force_kn
        )
        moment_knm = joint.permanent_moment_knm + joint.secondary_moment_knm
        mean = Prestress.of(joint.section, joint.tendons, joint.tendon_modulus_mpa, moment_knm, joint.normal_force_kn)
        at_samples, at_mean = (sum(joint.loss_model.losses(each, age_days(service_years))) for each in (sampled, mean))
        return loss + at_samples - at_mean

    def _actions(self, service_years: Floats, base_knm: Floats) -> Actions:
        joint, section, value = self._joint, self._joint.statics.section, self._values
        _, modulus_mpa, hardening_s = self._concretes
        restraint_years = service_years if joint.restraint_ages else np.full(len(service_years), joint.restraint_years)
        years = np.append(restraint_years, [joint.springs_meet_years, 0.0])
        years, which = np.unique(years, return_inverse=True)
        moduli_mpa = aged_modulus_mpa(modulus_mpa, hardening(age_days(years)[:, None, None], hardening_s))
        elastic = section.properties((moduli_mpa[:, section.strips.concrete] * self._widths(section)).swapaxes(0, 1))
        stiffness_mnm2, centroid_m = elastic.second_moment.T[which], elastic.centroid_m[:, 0]
        on_springs = stiffness_mnm2[-2] / section.stiffness_at_mnm2(joint.springs_meet_years)
        effects = joint.statics.sampled(value["joint_position"], on_springs)
        stiffer = stiffness_mnm2[:-2] / section.stiffness_at_mnm2(joint.restraint_years)
        per_kelvin_knm = value["moment_per_kelvin"] * effects.per_kelvin_knm * stiffer
        thermal_knm = joint.acting_gradient_k(value["gradient"]) * per_kelvin_knm
        steady_knm = base_knm + joint.added_moment_knm + effects.jacking_knm + thermal_knm
        for tendon, share in zip(joint.statics.external, effects.secondary_share, strict=True):
            # A joint's own moment per kelvin also gives this share, so the share scatters with it.
            is_own = joint.statics.systems[tendon.before or 0].own_per_kelvin_knm is not None
            factor = value["moment_per_kelvin"] if is_own else 1.0
            steady_knm += factor * share * tendon.force_kn * (tendon.depth_m - centroid_m)
        weights = np.array([value[f"lorry_weight.{n + 1}"] for n in range(len(joint.vehicles))])
        limit = np.array(joint.share_within_limit)[:, None]
        weights = value["transverse_factor"] * np.minimum(weights, limit) / np.minimum(1.0, limit)
        by_sign = joint.gradient_factor * value["weather_record"] * [value["warm_gradient"], value["cool_gradient"]]
        per_kelvin_mnm = np.ascontiguousarray(1e-3 * by_sign * per_kelvin_knm[:, None])
        return Actions(1e-3 * steady_knm, per_kelvin_mnm, np.ascontiguousarray(effects.lorry_factor * weights[:, None]))

    def _shared_draw(self, name: str, means: list[float], low: float, high: float = np.inf) -> Floats:
        """Return the values [layer, sample] of a variable whose one draw moves all layers (or concretes)."""
        column = np.array(means, float)[:, None]
        if name in self._scaled:
            return self._clip(column * (self._values[name] / means[0]), low, high)
        return self._clip(column + (self._values[name] - means[0]), low, high)

    def _clip(self, value: Floats, low: float, high: float) -> Floats:
        if value.min() >= low and value.max() <= high:
            return value
        self.clipped |= ((value < low) | (value > high)).reshape(-1, value.shape[-1]).any(axis=0)
        return np.clip(value, low, high)
