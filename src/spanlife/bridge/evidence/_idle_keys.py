"""The keys of a bridge's measurements that other keys leave without effect."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from spanlife.bridge.evidence._keys import Combined, Monitoring, is_generated
from spanlife.case._base import Idle, blocks, idle_keys

if TYPE_CHECKING:
    from spanlife.bridge._case import FatigueCase

# By key of the truth: the record, under `monitoring`, that is generated from it.
_GENERATED = {
    "steel_modulus_mpa": "steel_tests.modulus_mpa",
    "width_factor": "survey.width_m",
    "knee_range_mpa": "fatigue_tests.tests",
    "creep_factor": "prestress.creep",
    "shrinkage_factor": "prestress.shrinkage",
    "stiffness_factor": "load_test.deflections",
    "prop_factor": "load_test.deflections",
    "transverse_factor": "load_test.strains",
    **dict.fromkeys(("volume_factor", "lorries_per_year", "count_cov"), "counts.files"),
    "asphalt_absorptivity": "sensors.files",
    "weight_factor": "strain.files",
}


def idle_in_monitoring(case: FatigueCase) -> Iterator[Idle]:
    """The idle keys under `monitoring`."""
    if monitoring := case.monitoring:
        for rule in (_weighing, _readings, _prestress, _truth):
            yield from (idle._replace(place=("monitoring", *idle.place)) for idle in rule(monitoring, case))


def _weighing(monitoring: Monitoring, case: FatigueCase) -> Iterator[Idle]:
    for place, block in blocks(monitoring):
        if isinstance(block, Combined) and block.combine == "replace":
            yield Idle((*place, "prior_samples"), "the readings replace the case", "Remove it, or remove combine")
    if (tests := monitoring.steel_tests) and not (tests.modulus_mpa or tests.area_mm2):
        reason = "only readings of the modulus and the area are weighed with the case"
        yield from idle_keys(("combine", "prior_samples"), reason, within=("steel_tests",))
    if (survey := monitoring.survey) and not (survey.width_m or survey.joints):
        yield Idle(("survey",), "it has no readings")


def _readings(monitoring: Monitoring, case: FatigueCase) -> Iterator[Idle]:
    for name in monitoring.survey.joints if monitoring.survey else ():
        if not case.is_on_girder(name):
            remedy = "Remove it, and give the influence line and the moments of the surveyed place"
            yield Idle(("survey", "joints", name, "position_m"), "the joint has no position on a girder", remedy)
        if monitoring.survey and not monitoring.survey.joints[name].tendon_depth_m:
            yield Idle(("survey", "joints", name, "layer"), "no depth was surveyed")
    if monitoring.steel_tests and not monitoring.steel_tests.area_mm2:
        yield Idle(("steel_tests", "layers"), "no area was tested, and one steel serves all layers")
    if not case.phases:
        yield Idle(("ladder", "phases"), "the case has no phases")
    if monitoring.load_test and not monitoring.load_test.deflections:
        yield Idle(("load_test", "fit"), "there are no deflections to fit")
    if monitoring.sensors and not case.calibrated_keys:
        yield Idle(("sensors", "calibrate_until"), "nothing is calibrated", "Remove it, or list keys under calibrate")


def _prestress(monitoring: Monitoring, case: FatigueCase) -> Iterator[Idle]:
    if not (prestress := monitoring.prestress):
        return
    yield Idle(("prestress", "shrinkage", "loaded_at_days"), "a shrinkage specimen carries no load")
    if not prestress.readings:
        yield Idle(("prestress", "combine"), "only 'readings' are weighed with the case, and there are none")
    if not prestress.readings or len(case.joints) == 1:
        yield Idle(("prestress", "holds_for"), "there are no readings that could stand for another joint")
    for number, reading in enumerate(prestress.readings):
        if reading.decompression_moment_knm is not None:
            yield Idle(("prestress", "readings", number, "layer"), "a decompression moment is of the whole joint")


def _truth(monitoring: Monitoring, case: FatigueCase) -> Iterator[Idle]:
    if not is_generated(monitoring):
        yield Idle(("synthetic",), "no file is named 'synthetic'")
    for key, record in _GENERATED.items():
        block, name = record.split(".")
        if not is_generated(getattr(getattr(monitoring, block), name, None)):
            yield Idle(("synthetic", key), f"monitoring.{record} is not synthetic")
    if (test := monitoring.load_test) and not any(phase.props for phase in case.phases if phase.from_year <= test.year):
        yield Idle(("synthetic", "prop_factor"), f"there are no props in {test.year}")
