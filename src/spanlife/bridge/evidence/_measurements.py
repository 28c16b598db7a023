"""The model of each measurement: which variables it reads, and how well. Planning and Bayesian update both use it.

A variable stands for a whole girder or joint. Specimens scatter about it, and that averages out. An error that all of
them share, such as that of converting a core to a girder, does not. Both errors are assumed; see docs/measuring.md.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.structure._concrete import age_days, aged_modulus_mpa, hardening
from spanlife.structure._section import Section
from spanlife.uncertainty._updating import Slopes, moved_mean, moved_slope
from spanlife.uncertainty._variables import Variable

# The scatter of one reading and the shared error, as shares of the value and in metres.
_RELATIVE = {"tendon_modulus": (0.02, 0.01), "tendon_area": (0.01, 0.003), "transverse_factor": (0.05, 0.03)}
_IN_METRES = {"part_width": (0.025, 0.005), "joint_position": (0.02, 0.01), "tendon_depth": (0.005, 0.002)}
_USUAL_SCATTER_COUNTS = 4  # the usual scatter counts as this many further specimens
_LEAST_RATIO = 0.01  # a step may take a normal variable below zero, where it has no logarithm


@dataclass(frozen=True)
class Measurement:
    """Some readings, each the mean of several specimens. The first variable of each is the one that it is taken for."""

    slopes: Slopes
    scatter: Floats  # of one specimen of each
    shared: float
    stand_ins: tuple[str, ...] = ()  # variables that the readings may be taken for instead
    reads: Literal["value", "logarithm", "linearised"] = "value"  # the last has slopes from where the readings lead

    @property
    def variables(self) -> list[str]:
        return [next(iter(row)) for row in self.slopes]

    def is_weighed_with(self, scattering: Collection[str]) -> bool:
        """Tell whether these variables include those that the readings are taken for."""
        is_taken_for = set(self.variables) <= set(scattering) or any(name in scattering for name in self.stand_ins)
        return bool(self.slopes) and is_taken_for

    def linearised(self, variables: Mapping[str, Variable], moves: Mapping[str, float]) -> tuple[Slopes, Floats]:
        """Return the slopes where the variables have moved by so many deviations, and how far the readings follow."""
        factors, changes = {}, {}
        for name in {name for row in self.slopes for name in row} & set(variables):
            mean, moved = variables[name].mean, float(moved_mean(variables[name], moves[name]))
            factors[name], changes[name] = moved_slope(variables[name], moves[name]), moved - mean
            if self.reads == "logarithm" and name != "hardening_s":  # that one is an exponent
                ratio = max(moved / mean, _LEAST_RATIO)
                factors[name], changes[name] = factors[name] / ratio, mean * np.log(ratio)
        slopes = [{name: slope * factors.get(name, 1.0) for name, slope in row.items()} for row in self.slopes]
        return slopes, np.array([sum(s * changes.get(name, 0.0) for name, s in row.items()) for row in self.slopes])

    def errors(self, counts: Floats | float) -> Floats:
        """The covariance of the readings, from so many specimens each."""
        return np.diag(self.scatter**2 / counts) + self.shared**2

    def further_precision(self, counts: float, taken: float) -> Floats:
        """What so many specimens add to those already `taken`, whose shared error they share too."""
        after, before = (np.linalg.inv(self.errors(n)) if n else 0.0 for n in (taken + counts, taken))
        return np.asarray(after - before)

    def seen_in(self, specimens: Sequence[Floats]) -> "Measurement":
        """Widen the scatter to that of these specimens. A few that agree well do not narrow it."""
        freedom = np.array([len(values) - 1 for values in specimens])
        squares = np.array([np.sum((values - values.mean()) ** 2) for values in specimens])
        pooled = (squares + _USUAL_SCATTER_COUNTS * self.scatter**2) / (freedom + _USUAL_SCATTER_COUNTS)
        return replace(self, scatter=np.maximum(self.scatter, np.sqrt(pooled)))


def direct(variable: str, mean: float) -> Measurement:
    """Readings of the variable itself, as of tensile tests or a survey."""
    kind = variable.partition(".")[0]
    scatter, shared = np.multiply(_RELATIVE[kind], mean) if kind in _RELATIVE else _IN_METRES[kind]
    return Measurement([{variable: 1.0}], np.array([scatter]), shared)


def ageing_slope(service_years: float) -> float:
    """The slope of ln(strength) by the hardening's s: Sanio (2-36)."""
    return float(np.log(hardening(age_days(np.array(service_years)), 1.0)))


def modulus_slopes(section: Section, shares: Mapping[str, float], service_years: float) -> dict[str, float]:
    """The slopes of ln(modulus), by Sanio (2-37), for concretes that have these shares in it."""
    by_strength = [c for c in section.concretes if c.modulus_mpa is None and c.name in shares]
    slopes = {f"concrete_strength.{c.name}": shares[c.name] / (3.0 * c.strength_mpa) for c in by_strength}
    return {"concrete_modulus": 1.0, "hardening_s": 0.3 * ageing_slope(service_years), **slopes}


def modulus_at_mpa(section: Section, name: str, service_years: float) -> float:
    concrete = next(concrete for concrete in section.concretes if concrete.name == name)
    growth = hardening(age_days(np.array(service_years)), concrete.hardening_s)
    return float(aged_modulus_mpa(concrete.tangent_modulus_mpa(np.array(concrete.strength_mpa)), growth))
