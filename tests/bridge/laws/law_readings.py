"""Single two-sided readings, each with what the model predicts for it and with its error from docs/measuring.md."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from law_answers import Answer, Csv, Draft, edited
from law_bridges import OPENED
from law_evidence import YEAR, about, core_rows, decompression_knm, deflections, hardening, released_strain
from law_variables import width_m

from spanlife.bridge.evidence._measurements import modulus_at_mpa

_OF_STIFFNESS = ("concrete_modulus", "concrete_strength", "hardening_s", "part_width")
_OF_STEEL = ("prestrain", "loss_scale", "tendon_modulus", "tendon_area", "tendon_depth")
_OF_PRESTRESS = (*_OF_STEEL, *_OF_STIFFNESS, "permanent_moment", "secondary_moment", "joint_position")


class Reading(NamedTuple):
    needed: str  # the variable without which it would replace the case
    depends_on: tuple[str, ...]  # kinds of variables
    predicted: Callable[[Answer], float]
    error: float  # its standard deviation
    monitoring: Callable[[float], dict]  # the block that enters a value


def _of_three(specimen, shared):
    return float(np.hypot(specimen / np.sqrt(3.0), shared))


def _per_prestress(predicted, case, name):
    """Return the change of a prediction for the whole initial prestress, from that for a slightly greater loss."""
    answer, changed = Draft(case), edited(case)
    changed["joints"][name]["loss_factor"] = 1.02 * answer.bridge.joints[name].loss_factor
    loss = answer.joint(name, YEAR).loss(np.array([float(YEAR - OPENED)]))[0]
    return abs(predicted(Draft(changed)) - predicted(answer)) / (0.02 * loss)


def decompression(dice, case, name):
    def predicted(answer):
        return decompression_knm(answer, name) or 0.0

    def monitoring(moment_knm):
        return {"prestress": {"readings": [keys | {"decompression_moment_knm": moment_knm}]}}

    keys = {"joint": name, "year": YEAR, "scatter": dice.number(0.005, 0.05)}
    error = np.hypot(keys["scatter"], 0.02) * _per_prestress(predicted, case, name)
    needed = dice.one_of("permanent_moment", "secondary_moment", "prestrain", "loss_scale")
    return Reading(needed, _OF_PRESTRESS, predicted, error, monitoring)


def cut_tendon(dice, case, name):
    def monitoring(strain):
        return {"prestress": {"readings": [keys | {"released_strain": strain}]}}

    joint = Draft(case).bridge.joints[name]
    keys = {"joint": name, "year": YEAR, "scatter": dice.number(0.005, 0.05), "layer": len(joint.tendons)}
    error = np.hypot(keys["scatter"], 0.02) * joint.tendons[-1].prestrain * (1.0 - joint.local_loss)
    needed = dice.one_of("prestrain", "loss_scale")
    return Reading(needed, _OF_PRESTRESS, lambda a: released_strain(a, name, keys["layer"]), error, monitoring)


def steel_modulus(dice, case, name):
    def predicted(answer):
        return answer.bridge.prestressing_steel.modulus_mpa

    error = _of_three(0.02, 0.01) * predicted(Draft(case))
    return Reading("tendon_modulus", (), predicted, error, lambda e: {"steel_tests": {"modulus_mpa": about(e, 100.0)}})


def tendon_area(dice, case, name):
    def predicted(answer):
        return answer.bridge.joints[name].tendons[-1].area_mm2

    def monitoring(area_mm2):
        return {"steel_tests": {"area_mm2": about(area_mm2, 1.0), "layers": {name: [number]}}}

    number = len(case["joints"][name]["tendons"])
    return Reading("tendon_area", (), predicted, _of_three(0.01, 0.003) * predicted(Draft(case)), monitoring)


def tendon_depth(dice, case, name):
    def monitoring(depth_m):
        surveyed = {"tendon_depth_m": about(depth_m, 0.001), "layer": len(case["joints"][name]["tendons"])}
        return {"survey": {"joints": {name: surveyed}}}

    error = _of_three(0.005, 0.002)
    return Reading("tendon_depth", (), lambda a: a.bridge.joints[name].tendons[-1].depth_m, error, monitoring)


def deck_width(dice, case, name):
    def predicted(answer):
        return width_m(answer.bridge.section.model_dump(), "deck")

    def monitoring(across_m):
        return {"survey": {"width_m": {"deck": about(across_m, 0.001)}}}

    return Reading("part_width.deck", (), predicted, _of_three(0.025, 0.005), monitoring)


def core_strength(dice, case, name):
    def predicted(answer):
        concrete = answer.bridge.concretes["one"]
        return float(np.log(concrete.mean_strength_mpa * hardening(concrete)))

    def monitoring(logarithm):
        return {"cores": {"one": {"year": YEAR, "cores": core_rows(float(np.exp(logarithm)))}}}

    return Reading("concrete_strength.one", ("hardening_s",), predicted, _of_three(0.1, 0.05), monitoring)


def core_modulus(dice, case, name):
    """The cores' strength confirms the case, so that their modulus is the one reading that moves it."""

    def predicted(answer):
        return float(np.log(modulus_at_mpa(answer.bridge.build_section(), "one", YEAR - OPENED)))

    def monitoring(logarithm):
        concrete = Draft(case).bridge.concretes["one"]
        rows = core_rows(concrete.mean_strength_mpa * hardening(concrete), float(np.exp(logarithm)))
        return {"cores": {"one": {"year": YEAR, "cores": rows}}}

    shared = 0.05 if Draft(case).bridge.used_concretes() == ["one"] else 0.11
    return Reading("concrete_modulus", (), predicted, _of_three(0.1, shared), monitoring)


def joint_position(dice, case, name):
    def monitoring(position_m):
        return {"survey": {"joints": {name: {"position_m": about(position_m, 0.001)}}}}

    if "influence_line" in case["joints"][name]:
        return tendon_depth(dice, case, name)
    error = _of_three(0.02, 0.01)
    return Reading("joint_position", (), lambda a: a.bridge.joints[name].position_m, error, monitoring)


def count_of_a_year(dice, case, name):
    """It reads the logarithm of the lorries."""

    def predicted(answer):
        return float(np.log(answer.bridge.build_volume().at(np.array([YEAR + 0.5 - OPENED]))[0]))

    def monitoring(logarithm):
        return {"counts": {"files": [Csv.of(year=[YEAR], lorries_per_year=[np.exp(logarithm)])]}}

    depends_on = ("traffic_growth", "past_traffic")
    return Reading("traffic_volume", depends_on, predicted, float(np.hypot(0.1, 0.03)), monitoring)


def load_test(dice, case, name):
    """It reads the logarithm of the girder's EI."""

    def predicted(answer):
        factor = (answer.bridge.girder.stiffness_factors or [1.0])[0]
        return float(np.log(factor * answer.bridge.build_section().stiffness_at_mnm2(YEAR - OPENED)))

    def monitoring(logarithm):
        before, truth = Draft(case), edited(case)
        factors = before.bridge.girder.stiffness_factors or np.ones(len(case["girder"]["spans_m"]))
        truth["girder"]["stiffness_factors"] = (np.exp(logarithm - predicted(before)) * np.array(factors)).tolist()
        return {"load_test": deflections(Draft(truth).bridge)}

    if "girder" not in case:
        return core_strength(dice, case, name)
    return Reading("concrete_modulus", _OF_STIFFNESS, predicted, float(np.hypot(0.02, 0.05)), monitoring)


def lane_strains(dice, case, name):
    def predicted(answer):
        return answer.bridge.traffic.build_lanes()[0].sagging_factor

    def monitoring(factor):
        strains = Csv.of(lane=1, sign="sagging", in_lane=about(100.0 * factor, 0.5), at_centre=100.0)
        return {"load_test": {"year": YEAR, "strains": strains}}

    return Reading("transverse_factor", (), predicted, _of_three(0.05, 0.03) * predicted(Draft(case)), monitoring)


READINGS = (
    *(decompression, cut_tendon, decompression, cut_tendon, load_test, core_strength),
    *(steel_modulus, tendon_area, tendon_depth, deck_width, lane_strains),
    *(core_modulus, joint_position, count_of_a_year),
)
