"""What was entered, against what the girder itself suggests. Each warning names the slip that would explain it.

The bounds are chosen, and wide: a sound case should draw no warning, and a slip mostly misses by far more.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from spanlife.bridge._bridge import Bridge
from spanlife.bridge.code_check._code_values import frequent_gradients_k
from spanlife.bridge.code_check._design_values import is_stronger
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
            values = ", ".join(
                f"{key} = {value:g}" + (f" (the case has {getattr(block, key):g})" * (getattr(block, key) != value))
                for key, value in named.values.items()
            )
            notes.assume(f"'{name}' stands for {values}: {named.origin}.")


def note_couplers(bridge: Bridge, name: str, notes: Notes) -> None:
    """Say which S-N curve a layer takes whose tendons are not all coupled."""
    layers = zip(bridge.joints[name].tendons, bridge.build_curves(name), strict=True)
    for number, (layer, curve) in enumerate(layers, 1):
        if layer.coupled == 1.0:
            continue
        of_duct = LayerCurve(name=f"{layer.duct}-duct-mean")
        text = f"In tendon layer {number}, {100 * layer.coupled:.3g} % of the tendons are coupled."
        text += f" The rest run through the joint in {layer.duct} ducts."
        if layer.sn_curve:
            notes.assume(f"{text} The best estimate takes the layer's own sn_curve for all of them.", name)
        elif not layer.coupled:
            notes.assume(f"{text} The best estimate takes the curve '{of_duct.name}'.", name)
        elif is_stronger(curve, of_duct.with_rule(curve.miner)):
            notes.alarm(
                f"{text} Only the couplers are assessed, but their S-N curve is stronger than '{of_duct.name}'. Enter "
                "the uncoupled tendons as a layer with 'coupled: 0'.",
                name,
            )
        else:
            notes.assume(f"{text} All have the same stress, so the couplers fail first and govern the layer.", name)


def note_stress_corrosion(bridge: Bridge, notes: Notes) -> None:
    """Prompt the separate check of an old quenched and tempered steel, or of one that may be."""
    steel, (name, named) = bridge.prestressing_steel, bridge.prestressing_steel.named() or ("", None)
    if bridge.opened > _QUENCHED_UNTIL:
        return
    advice = (
        "check it for stress corrosion cracking, and for whether the girder would crack before it fails. Such wires "
        "can break with no fatigue at all, which this answer does not cover."
    )
    if named and "quenched" in named.product:
        notes.advise(f"{name} is an old quenched and tempered steel: {advice}")
    elif (not named or named.product == "bars") and _QUENCHED_MPA[0] <= steel.proof_strength_mpa <= _QUENCHED_MPA[1]:
        notes.advise(f"By its strength and age, the prestressing steel may be quenched and tempered. If so, {advice}")


def note_traffic_slips(bridge: Bridge, notes: Notes) -> None:
    traffic, most = bridge.traffic, bridge.build_volume().at(np.arange(bridge.horizon_years + 1.0)).max()
    road = str(traffic.mix).removeprefix("guideline-")
    if most < _FEWEST_LORRIES.get(road, 0) or (
        road not in _FEWEST_LORRIES and most < _FEWEST_LORRIES["medium-distance"]
    ):
        of_road = f" for {road} traffic" * (road in _FEWEST_LORRIES)
        notes.alarm(
            f"At most {most:,.0f} lorries a year are very few{of_road}. If that is the count of a day, give it as "
            "traffic.lorries_per_day; if it is in millions, write it out."
        )
    lane, webs = max(traffic.build_lanes(), key=lambda lane: lane.share), bridge.section.web_count()
    if webs > 1 and lane.sagging_factor < 0.9:
        notes.alarm(
            f"The section has {webs} webs, yet it takes only {lane.sagging_factor:g} of a lorry's moment. If that "
            f"transverse_factor is the share of one web, the whole section needs {webs * lane.sagging_factor:g}."
        )


def note_slips(bridge: Bridge, name: str, joint: Joint, opening: pd.Series, horizon: pd.Series, notes: Notes) -> None:
    """Warn of each value of a joint that disagrees with its girder. The states are rows of the first look."""
    if np.isnan(opening["prestress_kn"]):
        notes.alarm("The section cannot carry its base moment. Check the moments' signs and units.", name)
        return
    slips = [*_moments(bridge, name, joint, opening), *_prestress(bridge, joint, opening), *_own_model(joint)]
    for text in slips:
        notes.alarm(text, name)
    if horizon["margin_knm"] > 0.0:
        warm_k, cool_k = frequent_gradients_k(bridge.section)
        notes.alarm(
            f"As built, it stays closed by {horizon['margin_knm']:,.0f} kNm even at the horizon, under the code's "
            f"frequent gradients ({warm_k:.1f} and {cool_k:.1f} K) and the heaviest lorry. A closed joint looks safe, "
            "so check its base moment: are the moments those of the whole section, with the secondary one, and "
            "sagging positive?",
            name,
        )


def _moments(bridge: Bridge, name: str, joint: Joint, opening: pd.Series) -> list[str]:
    permanent_knm, secondary_knm, slips = joint.permanent_moment_knm, joint.secondary_moment_knm, []
    scale_knm = opening["prestress_kn"] * joint.section.height_m
    if 0.0 < abs(permanent_knm) + abs(secondary_knm) < 0.003 * scale_knm:
        return [
            f"Moments of {permanent_knm:g} and {secondary_knm:g} kNm are next to nothing beside a prestress of "
            f"{opening['prestress_kn']:,.0f} kN. Are they in MNm?"
        ]
    girder, position_m = bridge.build_girder(), bridge.joints[name].position_m
    if girder and position_m is not None and 0.0 < position_m < girder.supports_m[-1]:
        weight_kn_m, span = bridge.weight_kn_m(), np.searchsorted(girder.supports_m, position_m) - 1
        expected_knm = weight_kn_m * girder.even_load_moment_m2(np.array([position_m]))[0]
        # Caps, kerbs and railings add up to about a quarter.
        low_knm, high_knm = np.sort([expected_knm, 1.25 * expected_knm]) + np.multiply(
            _PERMANENT_SHIFT, weight_kn_m * girder.spans_m[span] ** 2
        )
        if not low_knm <= permanent_knm <= high_knm:
            explanations = {
                "Is its sign wrong? Sagging is positive.": -1.0,
                "Is it that of one web?": bridge.section.web_count(),
            }
            fitting = [text for text, factor in explanations.items() if low_knm <= factor * permanent_knm <= high_knm]
            notes = " ".join(fitting) or "Is it in kNm, of this place, and without the prestress?"
            slips.append(
                f"The permanent moment is {permanent_knm:,.0f} kNm. The girder under {weight_kn_m:.0f} kN/m of section "
                f"and surfacing has {expected_knm:,.0f} kNm here, and {low_knm:,.0f} to {high_knm:,.0f} however it was "
                f"built. {notes}"
            )
    is_continuous = len(girder.spans_m) > 1 if girder else joint.per_kelvin_knm() != 0.0
    if is_continuous and secondary_knm == 0.0:
        slips.append(
            "The secondary moment is zero, which is rare in a continuous girder; it usually sags, and opens the joint. "
            "Was secondary_moment_knm left out?"
        )
    elif is_continuous and secondary_knm < 0.0:
        slips.append(
            f"The secondary moment hogs, where it usually sags. Is {secondary_knm:,.0f} kNm the whole load case of the "
            f"prestress? Less the primary moment, that would leave "
            f"{secondary_knm - opening['primary_moment_knm']:,.0f} kNm."
        )
    return slips


def _prestress(bridge: Bridge, joint: Joint, opening: pd.Series) -> list[str]:
    steel, slips = bridge.prestressing_steel, []
    mean_mpa = 1e-3 * opening["prestress_kn"] / joint.section.properties().area
    if not _MEAN_STRESS_MPA[0] <= mean_mpa <= _MEAN_STRESS_MPA[1]:
        slips.append(
            f"The prestress presses the concrete with {mean_mpa:.1f} MPa on average; {_MEAN_STRESS_MPA[0]:g} to "
            f"{_MEAN_STRESS_MPA[1]:g} are usual. Are the tendons and the section of the same width, and is each area "
            "or force that of one tendon?"
        )
    for number, tendon in enumerate(joint.tendons, 1):
        share = tendon.prestrain * steel.modulus_mpa / steel.strength_mpa
        if not _SHARE_OF_STRENGTH[0] <= share <= _SHARE_OF_STRENGTH[1]:
            slips.append(
                f"Layer {number} is stressed to {100 * share:.0f} % of the steel's strength; "
                f"{100 * _SHARE_OF_STRENGTH[0]:g} "
                f"to {100 * _SHARE_OF_STRENGTH[1]:g} % are usual. Is its force that of one tendon, after friction and "
                "before the losses over time?"
            )
            break
    return slips


def _own_model(joint: Joint) -> list[str]:
    """Compare a given influence line and moment per kelvin with the girder's own, or with what any girder has."""
    statics, slips = joint.statics, []
    girder, line, per_kelvin_knm = statics.systems[0]
    is_placed = girder and statics.position_m is not None and 0.0 < statics.position_m < girder.supports_m[-1]
    beam = replace(statics, systems=(System(girder),)) if is_placed else None
    pairs = {}
    if per_kelvin_knm is not None and beam:
        pairs["moment_per_kelvin_knm"] = per_kelvin_knm, beam.mean.per_kelvin_knm[0], "kNm"
    elif per_kelvin_knm is not None and not 0.0 <= per_kelvin_knm <= 2.0 * statics.full_restraint_knm:
        pairs["moment_per_kelvin_knm"] = per_kelvin_knm, statics.full_restraint_knm, "kNm when it is clamped"
    if line and beam:
        peak = np.abs(beam.influence_line.ordinate_m).argmax()
        at_m, expected_m = beam.influence_line.position_m[peak], beam.influence_line.ordinate_m[peak]
        pairs[f"influence_line at {at_m:g} m"] = float(line(at_m)), expected_m, "kNm per kN"
    for key, (entered, expected, unit) in pairs.items():
        text = f"Its {key} is {entered:.4g}, where the girder has {expected:.4g} {unit}."
        if entered * expected < 0.0:
            slips.append(f"{text} Is the sign wrong? Sagging is positive, and so is a warmer top.")
        elif not abs(expected) / _FROM_THE_GIRDERS <= abs(entered) <= abs(expected) * _FROM_THE_GIRDERS:
            slips.append(f"{text} Is it in this unit, of the whole section, and measured from the first support?")
    return slips
