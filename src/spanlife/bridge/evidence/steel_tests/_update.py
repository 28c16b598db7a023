"""Tensile tests update the case's prestressing steel."""

from scipy import special

from spanlife.bridge.evidence._case_update import CaseUpdate
from spanlife.bridge.evidence._readings import from_readings
from spanlife.bridge.evidence._restating import new_area
from spanlife.bridge.evidence._shared_keys import Readings
from spanlife.bridge.evidence._tested_layers import all_layers, named_layers
from spanlife.bridge.evidence._weighing import estimate_of, move_correlated_variables
from spanlife.bridge.evidence.steel_tests._keys import SteelTests
from spanlife.bridge.evidence.steel_tests._layers import layers_of_area, note_unlike_areas
from spanlife.formats.tables._table import Column

_MODULUS = Column("modulus_mpa", "MPa", ("modulus", "e-modul"))


def steel_tests(tests: SteelTests, update: CaseUpdate) -> None:
    steel = update.bridge.prestressing_steel
    if tests.modulus_mpa:
        values = update.readings(tests.modulus_mpa, _MODULUS, steel.modulus_mpa)
        estimate = estimate_of(update, tests, "tendon_modulus", values, steel.modulus_mpa)
        std_before = update.prior_std("tendon_modulus", steel.modulus_mpa)
        update.record("Tendon modulus, MPa", steel.modulus_mpa, estimate, len(values), std_before)
        update.taken["steel-tests"] = len(values)
        update.set(["prestressing_steel", "modulus_mpa"], estimate.value)
        update.scatter("tendon_modulus", "normal", std=estimate.std)
    if tests.area_mm2:
        _area(tests, tests.area_mm2, update)
    move_correlated_variables(update)
    if tests.proof_strength_mpa:
        column = Column("proof_strength_mpa", "MPa")
        values = update.readings(tests.proof_strength_mpa, column, steel.proof_strength_mpa)
        estimate = from_readings(values)
        update.record("Proof strength, MPa", steel.proof_strength_mpa, estimate, len(values))
        update.set(["prestressing_steel", "proof_strength_mpa"], estimate.value + special.ndtri(0.05) * estimate.std)


def _area(tests: SteelTests, readings: Readings, update: CaseUpdate) -> None:
    tendons, tested = all_layers(update.bridge), named_layers(update.bridge, tests.layers)
    values = update.readings(readings, Column("area_mm2"), *(tendons[layer].area_mm2 for layer in tested or tendons))
    tested = tested or layers_of_area(update.bridge, float(values.mean()), update.notes)
    if not tested:
        return
    nominal_mm2 = tendons[tested[0]].area_mm2
    note_unlike_areas(update.bridge, tested, update.notes)
    estimate = estimate_of(update, tests, "tendon_area", values, nominal_mm2)
    update.record("Tendon area, mm²", nominal_mm2, estimate, len(values), update.prior_std("tendon_area", nominal_mm2))
    update.set_all(new_area(layer.key, tendons[layer], estimate.value) for layer in tested)
    update.scatter("tendon_area", "normal", of_all=len(tested) == len(tendons), cov=estimate.std / estimate.value)
