"""Cores, tensile tests and fatigue tests update the case's materials."""

import numpy as np
from scipy import special

from spanlife._arrays import Floats
from spanlife.bridge.case._monitoring import SAME_TENDON, Cores, FatigueTests, SteelTests
from spanlife.bridge.evidence._case_update import CaseUpdate
from spanlife.case._base import DataFile
from spanlife.formats._table import Column
from spanlife.monitoring._cores import cylinder_strength_mpa, strength_at
from spanlife.monitoring._fatigue_tests import fit_curve
from spanlife.monitoring._readings import Estimate, from_readings
from spanlife.structure._concrete import age_days, hardening

_DIAMETER = Column("diameter_mm", "mm", ("diameter", "durchmesser"))
_HEIGHT = Column("height_mm", "mm", ("height", "höhe"))
_STRENGTH = Column("strength_mpa", "MPa", ("strength", "festigkeit"))
MODULUS = Column("modulus_mpa", "MPa", ("modulus", "e-modul"))
RANGE, CYCLES, RUNOUT = Column("range_mpa", "MPa", ("range",)), Column("cycles"), Column("runout", None, ("run-out",))
_YES, _NO = ("1", "yes", "true", "x", "ja", "wahr", "1.0"), ("0", "no", "false", "", "nein", "falsch", "0.0")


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


def _scaled(estimate: Estimate, factor: float) -> Estimate:
    return Estimate(*(value * factor for value in estimate))


def cores(by_concrete: dict[str, Cores], update: CaseUpdate) -> None:
    bridge, modulus_covs = update.bridge, {}
    for concrete in (c for c in bridge.build_section().concretes if c.name in by_concrete):
        name, tests = concrete.name, by_concrete[concrete.name]
        diameter_mm, height_mm, core_mpa, modulus_mpa = _core_rows(tests, update)
        if (height_mm / diameter_mm).min() < 0.9 or (height_mm / diameter_mm).max() > 2.1:
            update.notes.remark(
                f"Some cores of {name} are not 0.9 to 2.1 times as high as wide, which is outside the correction's "
                "range."
            )
        days = float(age_days(np.array(tests.year - bridge.opened)))
        growth, variable = float(hardening(np.array(days), concrete.hardening_s)), f"concrete_strength.{name}"
        strength_mpa = cylinder_strength_mpa(core_mpa, diameter_mm, height_mm)
        estimate = update.estimate(strength_mpa, tests, variable, concrete.strength_mpa, growth)
        before_std = update.prior_std(variable, concrete.strength_mpa)
        count, before_mpa = len(core_mpa), concrete.strength_mpa
        quantity = f"{name}: cylinder strength in {tests.year}, MPa"
        update.record(quantity, growth * before_mpa, estimate, count, before_std and growth * before_std)
        update.record(f"{name}: strength at 28 days, MPa", before_mpa, _scaled(estimate, 1 / growth), count, before_std)
        update.set(["concretes", name, "mean_strength_mpa"], estimate.value / growth)
        update.scatter(variable, "lognormal", std=estimate.std / growth)

        years = np.append(0.0, np.geomspace(0.01, bridge.horizon_years, 60))
        s_std = update.prior_std("hardening_s", concrete.hardening_s) or 0.0
        mean_mpa, std_mpa = strength_at(
            age_days(years), days, estimate.value, estimate.std, concrete.hardening_s, s_std
        )
        curves = {"before": before_mpa * hardening(age_days(years), concrete.hardening_s), "fitted": mean_mpa}
        for series, values in (curves | {"low": mean_mpa - std_mpa, "high": mean_mpa + std_mpa}).items():
            update.plot(f"strength:{name}", series, age_days(years), values)
        update.plot(f"strength:{name}", "readings", [days] * len(strength_mpa), strength_mpa)

        tested = np.isfinite(modulus_mpa)
        if tested.sum() >= 3:
            assumed_mpa = float(concrete.tangent_modulus_mpa(np.array(concrete.strength_mpa)))
            ratio = update.estimate(modulus_mpa[tested] / growth**0.3 / assumed_mpa, tests, "concrete_modulus", 1.0)
            update.record(f"{name}: modulus at 28 days, MPa", assumed_mpa, _scaled(ratio, assumed_mpa), tested.sum())
            update.set(["concretes", name, "modulus_mpa"], ratio.value * assumed_mpa)
            modulus_covs[name] = ratio.std / ratio.value
            if (height_mm / diameter_mm)[tested].min() < 1.4:
                update.notes.remark(
                    f"Some cores of {name} are too short for a valid test of the modulus. Their values are used all "
                    "the same."
                )
        elif tested.any():
            update.notes.remark(f"Fewer than three cores of {name} have a modulus, so it still follows the strength.")
    # One variable serves all concretes, so it narrows only if all were tested.
    if {part.concrete for part in bridge.section.parts.values()} <= set(modulus_covs):
        update.scatter("concrete_modulus", "lognormal", cov=max(modulus_covs.values()))


def steel_tests(tests: SteelTests, update: CaseUpdate) -> None:
    bridge = update.bridge
    steel = bridge.prestressing_steel
    if tests.modulus_mpa:
        values = update.readings(tests.modulus_mpa, MODULUS, steel.modulus_mpa)
        estimate = update.estimate(values, tests, "tendon_modulus", steel.modulus_mpa)
        std_before = update.prior_std("tendon_modulus", steel.modulus_mpa)
        update.record("Tendon modulus, MPa", steel.modulus_mpa, estimate, len(values), std_before)
        update.set(["prestressing_steel", "modulus_mpa"], estimate.value)
        update.scatter("tendon_modulus", "normal", std=estimate.std)
    if tests.area_mm2:
        nominal_mm2 = next(iter(bridge.joints.values())).tendons[0].area_mm2
        values = update.readings(tests.area_mm2, Column("area_mm2"), nominal_mm2)
        estimate = update.estimate(values, tests, "tendon_area", nominal_mm2)
        update.record(
            "Tendon area, mm²", nominal_mm2, estimate, len(values), update.prior_std("tendon_area", nominal_mm2)
        )
        for name, joint in bridge.joints.items():
            for layer in (
                i for i, t in enumerate(joint.tendons) if abs(t.area_mm2 / estimate.value - 1.0) < SAME_TENDON
            ):
                update.set(["joints", name, "tendons", layer, "area_mm2"], estimate.value)
        update.scatter("tendon_area", "normal", cov=estimate.std / estimate.value)
    if tests.proof_strength_mpa:
        column = Column("proof_strength_mpa", "MPa")
        values = update.readings(tests.proof_strength_mpa, column, steel.proof_strength_mpa)
        estimate = from_readings(values)
        update.record("Proof strength, MPa", steel.proof_strength_mpa, estimate, len(values))
        update.set(["prestressing_steel", "proof_strength_mpa"], estimate.value + special.ndtri(0.05) * estimate.std)


def fatigue_tests(tests: FatigueTests, update: CaseUpdate) -> None:
    table = update.read(tests.tests, "fatigue_tests", [RANGE, CYCLES, RUNOUT])
    curve = update.bridge.prestressing_steel.sn_curve.build()
    range_mpa, cycles = table.within(RANGE, 10, 1500), table.within(CYCLES, 1e3, 1e10)
    mark = table.text(RUNOUT).str.lower()
    table.refuse(
        ~mark.isin([*_YES, *_NO]).to_numpy(bool),
        lambda i: f"runout is '{mark.iloc[i]}'. Write 1 for a run-out, and 0 for a break.",
    )
    runout = mark.isin(_YES).to_numpy(bool)
    k2 = curve.k1 if curve.miner == "elementary" else 2 * curve.k1 - 1
    if curve.miner == "two-slope" and curve.k2:
        k2 = curve.k2
    fit = fit_curve(range_mpa, cycles / curve.knee_cycles, runout, curve.k1, k2, fit_k1=tests.fit_k1)
    mean = _scaled(fit.median_knee_mpa, float(np.exp(fit.log_scatter**2 / 2)))
    mean = mean._replace(std=mean.value * float(np.sqrt(np.expm1(fit.log_scatter**2))))
    std_before = update.prior_std("sn_knee_range", curve.knee_range_mpa)
    update.record("Knee range, MPa", curve.knee_range_mpa, mean, len(table), std_before)
    update.set(["prestressing_steel", "sn_curve", "knee_range_mpa"], mean.value)
    update.scatter("sn_knee_range", "lognormal", std=mean.std)
    if tests.fit_k1:
        update.record("Slope k1", curve.k1, fit.k1, len(table), update.prior_std("sn_k1", curve.k1))
        update.set(["prestressing_steel", "sn_curve", "k1"], fit.k1.value)
        update.scatter("sn_k1", "lognormal", std=fit.k1.std)
        if sampling := update.inputs.uncertainty:
            others = [row for row in sampling.correlations if not {"sn_knee_range", "sn_k1"} & set(row[:2])]
            correlation = round(float(np.clip(fit.correlation, -0.8, 0.8)), 3)
            update.set(["uncertainty", "correlations"], [*others, ["sn_knee_range", "sn_k1", correlation]])
    update.notes.check(
        f"{(~runout).sum()} specimens broke and {runout.sum()} ran out. The 5 % line has its knee at "
        f"{fit.range_mpa(np.ones(1), k2, 0.05)[0]:.1f} MPa; below the knee the fit takes the slope {k2:g} as given."
    )
    over_knee = np.array([cycles.min() / 2 / curve.knee_cycles, 1.0, max(cycles.max() * 3 / curve.knee_cycles, 10.0)])
    over_knee[0] = min(over_knee[0], 0.5)
    before_mpa = curve.knee_range_mpa * over_knee ** (-1.0 / np.array([curve.k1, 1.0, k2]))
    median_mpa, lower_mpa = fit.range_mpa(over_knee, k2, 0.5), fit.range_mpa(over_knee, k2, 0.05)
    for series, values in {"before": before_mpa, "fitted": median_mpa, "5 % line": lower_mpa}.items():
        update.plot("fatigue", series, over_knee * curve.knee_cycles, values)
    for series, chosen in (("readings", ~runout), ("run-outs", runout)):
        update.plot("fatigue", series, cycles[chosen], range_mpa[chosen])
