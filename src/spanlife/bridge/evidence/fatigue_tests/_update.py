"""Fatigue tests update the S-N curve of the tested tendons."""

from dataclasses import asdict, replace

import numpy as np

from spanlife.bridge.evidence._case_update import CaseUpdate
from spanlife.bridge.evidence._readings import Estimate
from spanlife.bridge.evidence._tested_layers import Layer, all_layers, named_layers
from spanlife.bridge.evidence.fatigue_tests._fit import fit_curve
from spanlife.bridge.evidence.fatigue_tests._keys import FatigueTests
from spanlife.bridge.evidence.fatigue_tests._layers import (
    curves_by_layer,
    layers_of_fatigue_tests,
    layers_with_steels_curve,
    note_unlike_curves,
)
from spanlife.bridge.evidence.fatigue_tests._messages import Say
from spanlife.fatigue._sn_curve import SNCurve
from spanlife.formats.tables._table import Column

RANGE, CYCLES, RUNOUT = Column("range_mpa", "MPa", ("range",)), Column("cycles"), Column("runout", None, ("run-out",))
_YES, _NO = ("1", "yes", "true", "x", "ja", "wahr", "1.0"), ("0", "no", "false", "", "nein", "falsch", "0.0")


def fatigue_tests(tests: FatigueTests, update: CaseUpdate) -> None:
    table = update.read(tests.tests, "fatigue_tests", [RANGE, CYCLES, RUNOUT])
    range_mpa, cycles = table.within(RANGE, 10, 1500), table.within(CYCLES, 1e3, 1e10)
    mark = table.text(RUNOUT).str.lower()
    table.refuse(
        ~mark.isin([*_YES, *_NO]).to_numpy(bool),
        lambda i: f"runout is '{mark.iloc[i]}'. Write 1 for a run-out, and 0 for a break.",
    )
    runout = mark.isin(_YES).to_numpy(bool)
    tested = named_layers(update.bridge, tests.layers) or layers_of_fatigue_tests(update.bridge, update.notes)
    if not tested:
        return
    curve = curves_by_layer(update.bridge)[tested[0]]
    note_unlike_curves(update.bridge, tested, update.notes)
    if curve.kinks:
        update.notes.add(Say.table_replaced(k2=curve.k2))
    k2 = curve.k1 if curve.miner == "elementary" else 2 * curve.k1 - 1
    if curve.miner == "two-slope" and curve.k2:
        k2 = curve.k2
    fit = fit_curve(range_mpa, cycles / curve.knee_cycles, runout, curve.k1, k2, fit_k1=tests.fit_k1)
    mean = fit.median_knee_mpa.times(float(np.exp(fit.log_scatter**2 / 2)))
    mean = mean._replace(std=mean.value * float(np.sqrt(np.expm1(fit.log_scatter**2))))
    std_before = update.prior_std("sn_knee_range", curve.knee_range_mpa)
    update.record("Knee range, MPa", curve.knee_range_mpa, mean, len(table), std_before)
    if tests.fit_k1:
        update.record("Slope k1", curve.k1, fit.k1, len(table), update.prior_std("sn_k1", curve.k1))
    fitted = replace(curve, knee_range_mpa=mean.value, k1=fit.k1.value if tests.fit_k1 else curve.k1)
    estimates = {"sn_knee_range": mean, "sn_k1": fit.k1} if tests.fit_k1 else {"sn_knee_range": mean}
    _set_curve(fitted, tested, update)
    _set_scatter_of_curve(estimates, fit.correlation, tested, update)
    knee_mpa = fit.range_mpa(np.ones(1), k2, 0.05)[0]
    update.notes.add(Say.fit(broken=(~runout).sum(), runouts=runout.sum(), knee_mpa=knee_mpa, k2=k2))
    over_knee = np.array([cycles.min() / 2 / curve.knee_cycles, 1.0, max(cycles.max() * 3 / curve.knee_cycles, 10.0)])
    over_knee[0] = min(over_knee[0], 0.5)
    before_mpa = curve.knee_range_mpa * over_knee ** (-1.0 / np.array([curve.k1, 1.0, k2]))
    median_mpa, lower_mpa = fit.range_mpa(over_knee, k2, 0.5), fit.range_mpa(over_knee, k2, 0.05)
    for series, values in {"before": before_mpa, "fitted": median_mpa, "5 % line": lower_mpa}.items():
        update.plot("fatigue", series, over_knee * curve.knee_cycles, values)
    for series, chosen in (("readings", ~runout), ("run-outs", runout)):
        update.plot("fatigue", series, cycles[chosen], range_mpa[chosen])


def _set_curve(curve: SNCurve, tested: list[Layer], update: CaseUpdate) -> None:
    """Give the tested layers their curve. It is the steel's too, unless a layer that was not tested still has that."""
    keys = {key: value for key, value in asdict(curve).items() if key not in ("miner", "kinks") and value is not None}
    tendons, with_steels = all_layers(update.bridge), layers_with_steels_curve(update.bridge)
    is_steels = set(with_steels) <= set(tested) and (bool(with_steels) or len(tested) == len(tendons))
    if is_steels:
        update.set_all((["prestressing_steel", "sn_curve", key], value) for key, value in keys.items())
    for layer in tested:
        if tendons[layer].own_curve or not is_steels:
            update.set([*layer.key, "sn_curve"], keys)


def _set_scatter_of_curve(
    estimates: dict[str, Estimate], correlation: float, tested: list[Layer], update: CaseUpdate
) -> None:
    of_all = len(tested) == len(all_layers(update.bridge))
    for variable, estimate in estimates.items():
        if of_all:
            update.scatter(variable, "lognormal", std=estimate.std)
        else:
            update.scatter(variable, "lognormal", of_all=False, cov=estimate.std / estimate.value)
    sampling = update.inputs.uncertainty
    if sampling and len(estimates) == 2 and all(map(update.is_replaced, estimates)):
        others = [row for row in sampling.correlations if not set(estimates) & set(row[:2])]
        row = [*estimates, round(float(np.clip(correlation, -0.8, 0.8)), 3)]
        update.set(["uncertainty", "correlations"], [*others, row])
