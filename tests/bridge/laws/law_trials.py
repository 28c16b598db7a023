"""The seven laws of docs/laws.md. Each function makes one bridge from its dice, and holds spanlife to the law."""

import numpy as np
import pytest
from hypothesis import assume, note
from law_answers import Answer, Draft, WholeRun, edited
from law_bridges import bridge, verification
from law_evidence import Campaign, hourly_counts, is_closed
from law_readings import READINGS, cut_tendon, decompression
from law_records import type_calibration, with_records
from law_rewordings import (
    WITH_EVIDENCE,
    WITHOUT_EVIDENCE,
    curves_as_tables,
    gradients_by_a_first_phase,
    lorries_by_the_year,
    steel_by_value,
)
from law_variables import OF_ONE_JOINT, kind_of, scale_lorries, std_of, typed_in, uncertainty
from support import idle_warnings

from spanlife.case._base import blocks
from spanlife.case._yaml import dotted

# As shares of the damage, which goes with up to the tenth power of a stress range.
ROUNDING = 1e-4  # of the section's equilibrium and of fits, which stop at about 1e-6
OTHER_STEPS = 5e-3  # where the two cases have other steps in time, or other tables of lorries
INTERPOLATED = 0.03  # a sample takes the lorries' moments from a table over position and stiffness


def shown(title, case):
    note(f"{title}: {case}")
    return case


def assert_same(found, expected, share):
    assert found == pytest.approx(expected, rel=share, abs=1e-30), f"{found} is not {expected}"


def plain_bridge(dice, kind):
    return with_records(dice, bridge(dice)) if kind is WholeRun and not dice.chance(0.4) else bridge(dice)


def with_readings(case, monitoring):
    return case | {"monitoring": case.get("monitoring", {}) | monitoring}


def whole_case(dice, *, measured, kind=Answer):
    """Return a bridge that may have scatter and a code check."""
    case = plain_bridge(dice, kind)
    if dice.chance(0.6):
        case["uncertainty"] = uncertainty(dice, case)
    if measured:
        case = with_readings(case, Campaign(dice, case).monitoring)
    if dice.chance():
        case["verification"] = verification(dice, case)
    return case


def two_descriptions_give_one_answer(dice, kind=Answer):
    is_measured = dice.chance(0.6)
    case = shown("One description", whole_case(dice, measured=is_measured, kind=kind))
    other = edited(case)
    for rewording in dice.some_of(WITH_EVIDENCE if is_measured else (*WITHOUT_EVIDENCE, *WITH_EVIDENCE), 0.5):
        if rewording is gradients_by_a_first_phase and kind is WholeRun:  # each phase has its own simulated lorries
            continue
        note(rewording.__name__)
        rewording(other)
        other = edited(other)
    first, second = kind(case), kind(shown("The other", other))
    has_other_steps = len(other["phases"]) > len(case["phases"])
    for results in (kind.damages, kind.utilisations):
        expected, found = results(first), results(second)
        assert_same({key: found[key] for key in expected}, expected, OTHER_STEPS if has_other_steps else ROUNDING)


def a_measurement_equals_typing_its_value(dice, kind=Answer):
    case = plain_bridge(dice, kind)
    campaign = Campaign(dice, case)
    entered, typed = kind(shown("Entered", with_readings(case, campaign.monitoring))), campaign.typed
    if "sensors" in case.get("monitoring", ()):
        type_calibration(typed, entered.results["calibration"])
    if dice.chance():
        typed["verification"] = verification(dice, case)
        entered = kind(with_readings(case, campaign.monitoring) | {"verification": typed["verification"]})
    expected, share = kind(shown("Typed", typed)), OTHER_STEPS if "counts" in campaign.monitoring else ROUNDING
    for results in (kind.damages, kind.utilisations):
        assert_same(results(entered), results(expected), share)


def a_confirming_reading_moves_no_mean(dice, kind=Answer):
    case = plain_bridge(dice, kind)
    case["uncertainty"] = uncertainty(dice, case, 0.5, distributions=["normal"])
    monitoring = Campaign(dice, case, confirming=True).monitoring
    if dice.chance(0.2):
        case["verification"] = verification(dice, case)
    before, confirmed = kind(case), kind(shown("Confirmed", with_readings(case, monitoring)))
    for results in (kind.damages, kind.utilisations):
        found, expected = results(confirmed), results(before)
        if "counts" in monitoring:  # other lorries are then simulated, and one day of them scatters by a tenth
            expected = {key: value for key, value in expected.items() if "history" not in key}
            found = {key: value for key, value in found.items() if "history" not in key}
        assert_same(found, expected, OTHER_STEPS if "counts" in monitoring else ROUNDING)


def a_reading_moves_another_joint_only_through_a_shared_variable(dice):
    case = bridge(dice, least_joints=2)
    read, other = dice.one_of("AB", "BA")
    shares_variables = dice.chance()
    if shares_variables:
        case["uncertainty"] = uncertainty(dice, case, 0.4)
    elif dice.chance(0.6):
        case["uncertainty"] = uncertainty(dice, case, 0.6, only=OF_ONE_JOINT)
    before = Answer(case)
    after = Answer(shown("Read", case | {"monitoring": Campaign(dice, case, at=read).monitoring}))
    if shares_variables:  # the other joint's own keys stay, but for those that follow the girder or the steel
        following = {"moment_per_kelvin_knm": True, "section": True, "tendons": {"__all__": {"sn_curve"}}}
        found, expected = (each.bridge.joints[other].model_dump(exclude=following) for each in (after, before))
        assert found == expected
    else:
        assert_same(after.damage(other), before.damage(other), ROUNDING)


def a_prediction_moves_towards_the_reading_by_their_weights(dice):
    """The weight is that of two normal distributions. The prior's deviation comes from typing in each variable."""
    case = bridge(dice)
    name, kind = dice.one_of(*case["joints"]), dice.one_of(*READINGS)
    assume(kind not in (cut_tendon, decompression) or is_closed(Draft(case), name))
    reading = kind(dice, case, name)
    case["uncertainty"] = uncertainty(dice, case, needed=[reading.needed])
    variables, is_wide = case["uncertainty"]["variables"], dice.chance(0.4)
    if is_wide:  # the reading then has nearly all the weight, and lies where the model is no longer linear
        size = "cov" if "cov" in variables[reading.needed] else "std"
        variables[reading.needed][size] *= 3.0
    before = Draft(case)
    prior, means, effects = reading.predicted(before), before.means(name), dict.fromkeys(variables, 0.0)
    for variable in variables:
        if variable == reading.needed or kind_of(variable) in reading.depends_on:
            value = means[variable] + 0.05 * std_of(variables[variable], means[variable])
            effects[variable] = (reading.predicted(Draft(typed_in(case, name, {variable: value}))) - prior) / 0.05
    correlated = sum(2 * r * effects[a] * effects[b] for a, b, r in case["uncertainty"].get("correlations", ()))
    variance = sum(effect**2 for effect in effects.values()) + correlated
    value = float(
        prior + dice.one_of(1, -1) * dice.number(0.3, 1.5 if is_wide else 1.0) * np.sqrt(variance + reading.error**2)
    )
    assume(kind is not decompression or value * prior > 0.0)  # a moment of the other sign is of the other edge
    after = Answer(shown("Read", case | {"monitoring": reading.monitoring(value)}))
    assume(kind is not cut_tendon or is_closed(after, name))
    weight = (reading.predicted(after) - prior) / (value - prior)
    assert 0.0 <= weight <= 1.0, f"the weight is {weight}"
    # The model is not quite linear, and variables with under 1 % of the variance are left out.
    expected = [variance / (variance + reading.error**2)]
    if variables[reading.needed]["distribution"] == "lognormal":
        cov = std_of(variables[reading.needed], means[reading.needed]) / means[reading.needed]
        expected.append(weight_by_quadrature(effects[reading.needed], cov, variance, reading.error, value - prior))
    tolerance = 0.1 if is_wide else 0.05
    assert min(expected) - tolerance <= weight <= max(expected) + tolerance, f"the weight is {weight}, not {expected}"


def weight_by_quadrature(effect, cov, variance, error, deviation):
    """Bayes's rule for a prediction that is linear in one lognormal variable. The rest of its variance is normal."""
    normal, zeta = np.linspace(-6.0, 6.0, 1201), np.sqrt(np.log1p(cov**2))
    change = effect * np.expm1(zeta * normal - zeta**2 / 2) / cov
    rest = max(variance - effect**2, 0.0)
    density = np.exp(-(normal**2) / 2 - (deviation - change) ** 2 / (2 * (rest + error**2)))
    moved = np.average(change, weights=density)
    return (moved + (deviation - moved) * rest / (rest + error**2)) / deviation


def a_sample_equals_the_case_with_its_values(dice):
    case = bridge(dice)
    case["uncertainty"] = uncertainty(dice, case, dice.one_of(0.1, 0.3))
    name, variables, answer = dice.one_of(*case["joints"]), case["uncertainty"]["variables"], Answer(case)
    if case["traffic"].get("second_vehicle"):  # it cannot be typed as an own vehicle
        variables = {key: each for key, each in variables.items() if kind_of(key) != "lorry_weight"}
    means = answer.means(name)
    values = {key: means[key] + dice.one_of(1, -1, 1.5, -1.5) * std_of(variables[key], means[key]) for key in variables}
    note(f"At joint {name} of {case}, the sample {values}")
    typed = Answer(shown("Typed", typed_in(case, name, values)))
    is_interpolated = "joint_position" in values or answer.bridge.has_springs()
    share = OTHER_STEPS if {"past_traffic", "traffic_growth"} & set(values) else ROUNDING
    found = answer.damage(name, values, answer.sampling.scaled())
    assert_same(found, typed.damage(name), INTERPOLATED if is_interpolated else share)


def _more_lorries(dice, case):
    lorries_by_the_year(case)
    block = case["traffic"]["lorries_per_year"]
    if len(block.get("table", ())) > 1 and dice.chance(0.7):
        del block["table"][:-1]  # the tables rise, and are level before their first row
    elif "in_year" not in block and dice.chance(0.5):
        key = "growth_rate" if "growth_rate" in block else "growth_per_year"
        block[key] = block.get(key, 0.0) + (0.002 if key == "growth_rate" else 500.0)
    else:
        scale_lorries(case, dice.number(1.01, 1.5))


def _weaker_curve(dice, case):
    steel_by_value(case)
    steels = case["prestressing_steel"]["sn_curve"]
    layers = [layer for joint in case["joints"].values() for layer in joint["tendons"]]
    curve = dice.one_of(steels, *(layer["sn_curve"] for layer in layers if "sn_curve" in layer))
    way = dice.one_of("knee_range_mpa", "knee_cycles", "k2", "miner", "table")
    if way == "table":  # the lowest line gets steeper
        curves_as_tables(case)
        assume("table" in case["prestressing_steel"]["sn_curve"])
        case["prestressing_steel"]["sn_curve"]["table"][-1][1] *= 0.5
    elif way == "miner":
        steels["miner"] = "elementary"
    elif way == "k2":
        curve["k2"] = (curve["k1"] + curve["k2"]) / 2
    else:
        curve[way] = dice.number(0.7, 0.99) * curve.get(way, 1e6)


def more_lorries_or_a_weaker_curve_give_no_less_damage(dice):
    case = shown("Before", bridge(dice))
    worse = edited(case)
    dice.one_of(_more_lorries, _weaker_curve)(dice, worse)
    before, after = Answer(case).damages(), Answer(shown("Worse", worse)).damages()
    assert {key: damage for key, damage in after.items() if damage < (1.0 - ROUNDING) * before[key]} == {}


def _called_idle(answer):
    """Return the places of the keys that the case's warnings call idle."""
    named = {text.partition(" has no effect")[0] for text in idle_warnings(answer.case, None)}
    places = [(*place, *idle.place) for place, block in blocks(answer.case) for idle in block.idle()]
    return [place for place in dict.fromkeys(places) if dotted(place) in named]


def _without(case, places):
    case = edited(case)
    for *path, last in places:
        block = case
        for part in path:
            block = block[part]
        del block[last]
    case["phases"] = [phase for phase in case["phases"] if set(phase) - {"from_year", "name"}]
    if sampling := case.get("uncertainty"):  # what names a removed concrete or variable goes with it
        for concrete in (last for *path, last in places if path == ["concretes"]):
            sampling["variables"].pop(f"concrete_strength.{concrete}", None)
        sampling["correlations"] = [r for r in sampling.get("correlations", ()) if {*r[:2]} <= {*sampling["variables"]}]
        if not sampling["variables"]:
            del case["uncertainty"]
    return case


def _all_numbers(answer):
    numbers = answer.damages() | answer.utilisations()
    if isinstance(answer, WholeRun):
        return numbers
    if answer.measured and len(points := answer.measured["monitoring_points"]):
        numbers |= dict(enumerate(points["y"][points["figure"].str.startswith("profile")]))
    for name in answer.bridge.joints:
        sampling, means = answer.case.uncertainty and answer.sampling, answer.means(name)
        variables = sampling.variables if sampling else {}
        values = {key: means[key] + each.deviation(means[key]) for key, each in variables.items()}
        numbers[name, "sample"] = answer.damage(name, values, sampling.scaled() if sampling else frozenset()).max()
    return numbers


def obeying_an_idle_warning_changes_no_number(dice, kind=Answer):
    case = whole_case(dice, measured=dice.chance(0.4), kind=kind)
    if "verification" not in case and dice.chance():
        case["verification"] = verification(dice, case)
    if dice.chance(0.2):
        case.setdefault("monitoring", {})["counts"] = hourly_counts()
    answer = kind(shown("Warned", case))
    places = _called_idle(answer)
    assume(places)
    places = dice.one_of(places, [dice.one_of(*places)])
    note(f"Removed: {places}")
    obeyed = _without(case, places)
    has_other_steps = len(obeyed["phases"]) < len(case["phases"])
    assume(not (has_other_steps and "history" in case["traffic"]))  # each phase has its own simulated lorries
    assert_same(_all_numbers(kind(obeyed)), _all_numbers(answer), OTHER_STEPS if has_other_steps else ROUNDING)


def the_laws_hold_by_all_methods(dice):
    """Laws 1, 2, 3 and 7 under weather, simulated traffic, strain records and sensors, through the whole workflow."""
    law = dice.one_of(*(LAWS[name] for name in ("1", "2", "3-confirming", "7")))
    note(law.__name__)
    law(dice, WholeRun)


LAWS = {
    "1": two_descriptions_give_one_answer,
    "2": a_measurement_equals_typing_its_value,
    "3-confirming": a_confirming_reading_moves_no_mean,
    "3-other-joint": a_reading_moves_another_joint_only_through_a_shared_variable,
    "4": a_prediction_moves_towards_the_reading_by_their_weights,
    "5": a_sample_equals_the_case_with_its_values,
    "6": more_lorries_or_a_weaker_curve_give_no_less_damage,
    "7": obeying_an_idle_warning_changes_no_number,
    "all-methods": the_laws_hold_by_all_methods,
}
