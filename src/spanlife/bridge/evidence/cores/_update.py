"""Cores update the case's concretes."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.bridge.evidence._case_update import CaseUpdate
from spanlife.bridge.evidence._measurements import modulus_at_mpa
from spanlife.bridge.evidence._readings import Estimate, from_readings
from spanlife.bridge.evidence._weighing import Readings, log_ratios, ratio, weigh
from spanlife.bridge.evidence.cores._keys import Cores
from spanlife.bridge.evidence.cores._measurement import core_moduli, core_strengths
from spanlife.bridge.evidence.cores._messages import Say
from spanlife.bridge.evidence.cores._strength import cylinder_strength_mpa, strength_at
from spanlife.case._base import DataFile
from spanlife.formats.tables._table import Column
from spanlife.structure._concrete import age_days, hardening

_DIAMETER = Column("diameter_mm", "mm", ("diameter", "durchmesser"))
_HEIGHT = Column("height_mm", "mm", ("height", "höhe"))
_STRENGTH = Column("strength_mpa", "MPa", ("strength", "festigkeit"))
MODULUS = Column("modulus_mpa", "MPa", ("modulus", "e-modul"))


class _Tested(NamedTuple):
    service_years: float
    strength_mpa: Floats  # of cylinders
    modulus_mpa: Floats  # none, or three and more


def cores(by_concrete: dict[str, Cores], update: CaseUpdate) -> None:
    tested = {name: _tested(name, tests, update) for name, tests in by_concrete.items()}
    update.taken["cores"] = sum(len(each.strength_mpa) for each in tested.values())

    def way(name: str) -> tuple[str, float, bool]:
        tests = by_concrete[name]
        return tests.combine or "", tests.prior_samples or 0.0, f"concrete_strength.{name}" in update.declared()

    # Cores with the same kind of update are taken together, since they share an error.
    groups = [list(names) for _, names in groupby(sorted(tested, key=way), way)]
    for names in groups:
        _strengths(by_concrete[names[0]], {name: tested[name] for name in names}, update)
    covs: dict[str, float] = {}
    for names in groups:
        if with_moduli := {name: tested[name] for name in names if len(tested[name].modulus_mpa)}:
            covs |= _moduli(by_concrete[names[0]], with_moduli, update)
    # One variable serves all concretes, so readings that replace it narrow it only if all were tested.
    if set(update.bridge.used_concretes()) <= set(covs):
        update.scatter("concrete_modulus", "lognormal", cov=max(covs.values()))


def _tested(name: str, tests: Cores, update: CaseUpdate) -> _Tested:
    diameter_mm, height_mm, core_mpa, modulus_mpa = _core_rows(tests, update)
    slenderness = height_mm / diameter_mm
    has_modulus = np.isfinite(modulus_mpa)
    if slenderness.min() < 0.9 or slenderness.max() > 2.1:
        update.notes.add(Say.unusual_shape(concrete=name))
    if 0 < has_modulus.sum() < 3:
        update.notes.add(Say.few_moduli(concrete=name))
        has_modulus[:] = False
    if update.bridge.concretes[name].modulus_mpa and not has_modulus.any():
        update.notes.add(Say.modulus_stays(concrete=name))
    if slenderness[has_modulus].min(initial=2.0) < 1.4:
        update.notes.add(Say.too_short(concrete=name))
    strength_mpa = cylinder_strength_mpa(core_mpa, diameter_mm, height_mm)
    return _Tested(tests.year - update.bridge.opened, strength_mpa, modulus_mpa[has_modulus])


def _core_rows(tests: Cores, update: CaseUpdate) -> Floats:
    if not isinstance(tests.cores, DataFile):
        update.source(tests)
        return np.array([(c.diameter_mm, c.height_mm, c.strength_mpa, c.modulus_mpa or np.nan) for c in tests.cores]).T
    table = update.read(tests.cores, "cores", [_DIAMETER, _HEIGHT, _STRENGTH])
    modulus_mpa = (
        table.within(MODULUS, 8000, 70_000, required=False) if table.has(MODULUS) else np.full(len(table), np.nan)
    )
    return np.array(
        [table.within(_DIAMETER, 45, 250), table.within(_HEIGHT, 40, 500), table.within(_STRENGTH, 5, 160), modulus_mpa]
    )


def _growth(update: CaseUpdate, name: str, service_years: float) -> float:
    return float(hardening(age_days(np.array(service_years)), update.bridge.concretes[name].hardening_s))


def _strengths(how: Cores, tested: dict[str, _Tested], update: CaseUpdate) -> None:
    before = update.bridge.concretes
    years = {name: each.service_years for name, each in tested.items()}
    expected_mpa = {name: before[name].mean_strength_mpa * _growth(update, name, years[name]) for name in tested}
    stds = {name: update.prior_std(f"concrete_strength.{name}", before[name].mean_strength_mpa) for name in tested}
    specimens = [log_ratios(each.strength_mpa, expected_mpa[name]) for name, each in tested.items()]
    measurement = core_strengths(update.bridge.build_section(), years)
    posterior = weigh(update, how, Readings(Say.strength(), measurement, specimens))
    for number, (name, each) in enumerate(tested.items()):
        growth = _growth(update, name, years[name])
        variable = f"concrete_strength.{name}"
        count = len(each.strength_mpa)
        if posterior:
            estimate = ratio(posterior, number, specimens[number]).times(expected_mpa[name])
            after = posterior.variables[variable]
            at_28_days = Estimate.of(after.mean, after.std or 0.0, np.inf, std=after.std or 0.0)
            std_before = posterior.std_before[number] * expected_mpa[name]
        else:
            estimate, std_before = from_readings(each.strength_mpa), growth * (stds[name] or np.nan)
            at_28_days = estimate.times(1.0 / growth)
            update.set(["concretes", name, "mean_strength_mpa"], at_28_days.value)
            update.scatter(variable, "lognormal", std=at_28_days.std)
        quantity = f"{name}: cylinder strength in {update.bridge.opened + years[name]}, MPa"
        update.record(quantity, expected_mpa[name], estimate, count, std_before)
        update.record(
            f"{name}: strength at 28 days, MPa", before[name].mean_strength_mpa, at_28_days, count, stds[name]
        )

        days = age_days(np.append(0.0, np.geomspace(0.01, update.bridge.horizon_years, 60)))
        s = before[name].hardening_s
        tested_days = float(age_days(np.array(years[name])))
        now_s = update.bridge.concretes[name].hardening_s
        s_std = update.prior_std("hardening_s", now_s) or 0.0
        mean_mpa, std_mpa = strength_at(days, tested_days, estimate.value, estimate.std, now_s, s_std)
        curves = {"before": before[name].mean_strength_mpa * hardening(days, s), "fitted": mean_mpa}
        for series, values in (curves | {"low": mean_mpa - std_mpa, "high": mean_mpa + std_mpa}).items():
            update.plot(f"strength:{name}", series, days, values)
        update.plot(f"strength:{name}", "readings", [tested_days] * count, each.strength_mpa)


def _moduli(how: Cores, tested: dict[str, _Tested], update: CaseUpdate) -> dict[str, float]:
    """Update the moduli, and return the scatter of each that the readings replaced."""
    section = update.bridge.build_section()
    years = {name: each.service_years for name, each in tested.items()}
    expected_mpa = {name: modulus_at_mpa(section, name, years[name]) for name in tested}
    specimens = [log_ratios(each.modulus_mpa, expected_mpa[name]) for name, each in tested.items()]
    measurement = core_moduli(section, years, untested=not set(update.bridge.used_concretes()) <= set(tested))
    posterior = weigh(update, how, Readings(Say.modulus(), measurement, specimens))
    covs = {}
    for number, (name, each) in enumerate(tested.items()):
        before_mpa, std_before = modulus_at_mpa(section, name, 0.0), None
        if posterior:
            factor = ratio(posterior, number, specimens[number])
            std_before = posterior.std_before[number] * before_mpa
        else:
            factor = from_readings(each.modulus_mpa / expected_mpa[name])
            update.set(["concretes", name, "modulus_mpa"], factor.value * before_mpa)
            update.set(["concretes", name, "modulus_factor"], 1.0)
            covs[name] = factor.std / factor.value
        quantity = f"{name}: modulus at 28 days, MPa"
        update.record(quantity, before_mpa, factor.times(before_mpa), len(each.modulus_mpa), std_before)
    return covs
