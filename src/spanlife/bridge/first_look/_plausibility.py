"""Compare the input with what the girder itself suggests. Each warning names the mistake that would explain it.

The limits are assumptions, and they are wide. A sound case should get no warning, and a mistake is mostly far outside.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from spanlife._base._message import Message
from spanlife.bridge._bridge import Bridge
from spanlife.bridge.code_check._code_values import frequent_gradients_k
from spanlife.bridge.code_check._design_values import is_stronger
from spanlife.bridge.first_look._messages import Say
from spanlife.bridge.structure._material_keys import LayerCurve
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._statics import System
from spanlife.report._notes import Notes

# Of w L², from the moment of the girder cast in one piece. Building span by span makes a joint sag more.
_PERMANENT_SHIFT = (-0.015, 0.08)
_MEAN_STRESS_MPA = (1.0, 12.0)
_SHARE_OF_STRENGTH = (0.35, 0.8)
_FROM_THE_GIRDERS = 1.6  # times more or less
_QUENCHED_UNTIL, _QUENCHED_MPA = 1993, (1050.0, 1450.0)  # the last year of the sensitive steels; their proof strengths
_FEWEST_LORRIES = {"long-distance": 40_000, "medium-distance": 15_000, "local": 4000}


def note_named_values(bridge: Bridge, notes: Notes) -> None:
    """Say what each name in the case stands for."""
    curves = [layer.own_curve for joint in bridge.joints.values() for layer in joint.tendons if layer.own_curve]
    for block in (*bridge.concretes.values(), bridge.prestressing_steel, bridge.prestressing_steel.sn_curve, *curves):
        if entry := block.named():
            name, named = entry
            values = [_named_value(key, value, getattr(block, key)) for key, value in named.values.items()]
            notes.add(Say.named_values(name=name, values=values, origin=named.origin))


def _named_value(key: str, value: float, given: float) -> Message:
    return Say.value(key=key, value=value) if given == value else Say.overruled_value(key=key, value=value, given=given)


def note_couplers(bridge: Bridge, name: str, notes: Notes) -> None:
    """Say which S-N curve a layer takes whose tendons are not all coupled."""
    layers = zip(bridge.joints[name].tendons, bridge.build_curves(name), strict=True)
    for number, (layer, curve) in enumerate(layers, 1):
        if layer.coupled == 1.0:
            continue
        of_duct = LayerCurve(name=f"{layer.duct}-duct-mean")
        share = Say.coupled_share(layer=number, per_cent=100 * layer.coupled, duct=layer.duct)
        if layer.sn_curve:
            notes.add(Say.own_curve(share=share), name)
        elif not layer.coupled:
            notes.add(Say.duct_curve(share=share, curve=of_duct.name), name)
        elif is_stronger(curve, of_duct.with_rule(curve.miner)):
            notes.add(Say.couplers_stronger(share=share, curve=of_duct.name), name)
        else:
            notes.add(Say.couplers_govern(share=share), name)


def note_stress_corrosion(bridge: Bridge, notes: Notes) -> None:
    """Advise a separate check if the steel is, or may be, an old quenched and tempered one."""
    steel = bridge.prestressing_steel
    name, named = steel.named() or ("", None)
    if bridge.opened > _QUENCHED_UNTIL:
        return
    if named and "quenched" in named.product:
        notes.add(Say.quenched(steel=name, advice=Say.check_corrosion()))
    elif (not named or named.product == "bars") and _QUENCHED_MPA[0] <= steel.proof_strength_mpa <= _QUENCHED_MPA[1]:
        notes.add(Say.may_be_quenched(advice=Say.check_corrosion()))


def note_traffic_mistakes(bridge: Bridge, notes: Notes) -> None:
    most = bridge.build_volume().at(np.arange(bridge.horizon_years + 1.0)).max()
    road = str(bridge.traffic.mix).removeprefix("guideline-")
    if road in _FEWEST_LORRIES and most < _FEWEST_LORRIES[road]:
        notes.add(Say.few_lorries_for_road(lorries=most, road=road, remedy=Say.check_count()))
    elif road not in _FEWEST_LORRIES and most < _FEWEST_LORRIES["medium-distance"]:
        notes.add(Say.few_lorries(lorries=most, remedy=Say.check_count()))
    factor = max(bridge.traffic.build_lanes(), key=lambda lane: lane.share).sagging_factor
    webs = bridge.section.web_count()
    if webs > 1 and factor < 0.9:
        notes.add(Say.share_of_one_web(webs=webs, factor=factor, whole=webs * factor))


def note_joint_mistakes(
    bridge: Bridge, name: str, joint: Joint, opening: pd.Series, horizon: pd.Series, notes: Notes
) -> None:
    """Warn of each value of a joint that disagrees with its girder. The states are rows of the first look."""
    if np.isnan(opening["prestress_kn"]):
        notes.add(Say.no_equilibrium(), name)
        return
    for message in (*_moments(bridge, name, joint, opening), *_prestress(bridge, joint, opening), *_own_model(joint)):
        notes.add(message, name)
    if horizon["margin_knm"] > 0.0:
        warm_k, cool_k = frequent_gradients_k(bridge.section)
        notes.add(Say.stays_closed(margin_knm=horizon["margin_knm"], warm_k=warm_k, cool_k=cool_k), name)


def _moments(bridge: Bridge, name: str, joint: Joint, opening: pd.Series) -> Iterator[Message]:
    permanent_knm, secondary_knm = joint.permanent_moment_knm, joint.secondary_moment_knm
    prestress_kn = opening["prestress_kn"]
    if 0.0 < abs(permanent_knm) + abs(secondary_knm) < 0.003 * prestress_kn * joint.section.height_m:
        yield Say.tiny_moments(permanent_knm=permanent_knm, secondary_knm=secondary_knm, prestress_kn=prestress_kn)
        return
    girder, position_m = bridge.build_girder(), bridge.joints[name].position_m
    if girder and position_m is not None and 0.0 < position_m < girder.supports_m[-1]:
        weight_kn_m = bridge.weight_kn_m()
        span = np.searchsorted(girder.supports_m, position_m) - 1
        expected_knm = weight_kn_m * girder.even_load_moment_m2(np.array([position_m]))[0]
        # Caps, kerbs and railings add up to about a quarter.
        low_knm, high_knm = np.sort([expected_knm, 1.25 * expected_knm]) + np.multiply(
            _PERMANENT_SHIFT, weight_kn_m * girder.spans_m[span] ** 2
        )
        if not low_knm <= permanent_knm <= high_knm:
            causes = ((Say.wrong_sign(), -1.0), (Say.of_one_web(), bridge.section.web_count()))
            fitting = [question for question, factor in causes if low_knm <= factor * permanent_knm <= high_knm]
            usual = {"weight_kn_m": weight_kn_m, "expected_knm": expected_knm, "low_knm": low_knm, "high_knm": high_knm}
            questions = fitting or [Say.other_mistake()]
            yield Say.odd_permanent_moment(permanent_knm=permanent_knm, **usual, questions=questions)
    is_continuous = len(girder.spans_m) > 1 if girder else joint.per_kelvin_knm() != 0.0
    if is_continuous and secondary_knm == 0.0:
        yield Say.no_secondary_moment()
    elif is_continuous and secondary_knm < 0.0:
        rest_knm = secondary_knm - opening["primary_moment_knm"]
        yield Say.secondary_moment_hogs(secondary_knm=secondary_knm, rest_knm=rest_knm)


def _prestress(bridge: Bridge, joint: Joint, opening: pd.Series) -> Iterator[Message]:
    mean_mpa = 1e-3 * opening["prestress_kn"] / joint.section.properties().area
    low, high = _MEAN_STRESS_MPA
    if not low <= mean_mpa <= high:
        yield Say.odd_concrete_stress(mean_mpa=mean_mpa, low=low, high=high)
    steel = bridge.prestressing_steel
    low, high = _SHARE_OF_STRENGTH
    for number, tendon in enumerate(joint.tendons, 1):
        share = tendon.prestrain * steel.modulus_mpa / steel.strength_mpa
        if not low <= share <= high:
            yield Say.odd_tendon_stress(layer=number, per_cent=100 * share, low=100 * low, high=100 * high)
            return


def _own_model(joint: Joint) -> Iterator[Message]:
    """Compare a given influence line and moment per kelvin with the girder's own, or with what any girder has."""
    statics = joint.statics
    girder, line, per_kelvin_knm = statics.systems[0]
    is_placed = girder and statics.position_m is not None and 0.0 < statics.position_m < girder.supports_m[-1]
    beam = replace(statics, systems=(System(girder),)) if is_placed else None
    if per_kelvin_knm is not None and beam:
        yield from _if_far_apart(Say.odd_restraint, per_kelvin_knm, beam.mean.per_kelvin_knm[0])
    elif per_kelvin_knm is not None and not 0.0 <= per_kelvin_knm <= 2.0 * statics.full_restraint_knm:
        yield from _if_far_apart(Say.odd_clamped_restraint, per_kelvin_knm, statics.full_restraint_knm)
    if line and beam:
        peak = np.abs(beam.influence_line.ordinate_m).argmax()
        at_m, expected_m = beam.influence_line.position_m[peak], beam.influence_line.ordinate_m[peak]
        yield from _if_far_apart(partial(Say.odd_influence_line, at_m=at_m), float(line(at_m)), expected_m)


def _if_far_apart(say: Callable[..., Message], entered: float, expected: float) -> Iterator[Message]:
    if entered * expected < 0.0:
        yield say(entered=entered, expected=expected, question=Say.opposite_sign())
    elif not abs(expected) / _FROM_THE_GIRDERS <= abs(entered) <= abs(expected) * _FROM_THE_GIRDERS:
        yield say(entered=entered, expected=expected, question=Say.other_size())
