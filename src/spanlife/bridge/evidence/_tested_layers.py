"""Which tendon layers a test is of. Where the case does not say, a test changes only those that it clearly fits."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.bridge._bridge import Bridge
from spanlife.bridge.evidence._keys import LayerNumbers
from spanlife.bridge.structure._joint_keys import Tendon
from spanlife.fatigue._sn_curve import SNCurve
from spanlife.report._notes import Notes

_SAME_AREA = 0.005  # a diameter and a rounded area of one tendon differ by less
_FITTING_AREA = 0.2  # readings that are further off are of other tendons
_CLEARLY = 2.0  # the next kind of tendon must be so many times as far from the readings
_MISPLACED_M = 0.15  # a duct may well lie this far from its place on the drawing


class Layer(NamedTuple):
    joint: str
    position: int  # in the joint's list, from 0

    @property
    def key(self) -> list[str | int]:
        return ["joints", self.joint, "tendons", self.position]


def all_layers(bridge: Bridge) -> dict[Layer, Tendon]:
    return {Layer(name, n): layer for name, joint in bridge.joints.items() for n, layer in enumerate(joint.tendons)}


def named_layers(bridge: Bridge, numbers: LayerNumbers) -> list[Layer]:
    return [
        layer
        for layer in all_layers(bridge)
        if (listed := numbers.get(layer.joint, [])) == "all" or layer.position + 1 in list(listed)
    ]


def in_words(layers: Iterable[Layer]) -> str:
    numbers: dict[str, list[str]] = {}
    for layer in layers:
        numbers.setdefault(layer.joint, []).append(str(layer.position + 1))
    return "; ".join(f"joint {joint}, layer {' and '.join(listed)}" for joint, listed in numbers.items())


def layers_of_area(bridge: Bridge, tested_mm2: float, notes: Notes) -> list[Layer]:
    """Find the layers of the one kind of tendon that this tested area clearly fits."""
    areas_mm2 = {layer: tendon.area_mm2 for layer, tendon in all_layers(bridge).items()}
    distances = {layer: abs(area_mm2 / tested_mm2 - 1.0) for layer, area_mm2 in areas_mm2.items()}
    nearest = min(distances, key=lambda layer: distances[layer])
    fitting = [layer for layer in areas_mm2 if np.isclose(areas_mm2[layer], areas_mm2[nearest], _SAME_AREA, 0.0)]
    rivals = [layer for layer in areas_mm2 if layer not in fitting and distances[layer] < _FITTING_AREA]
    remedy = "Name the tested layers under monitoring.steel_tests.layers."
    if distances[nearest] >= _FITTING_AREA:
        notes.alarm(f"No layer's area is within a fifth of the tested one, so all keep theirs. {remedy}")
        return []
    if any(distances[layer] < _CLEARLY * distances[nearest] for layer in rivals):
        notes.alarm(f"The tested area fits several kinds of tendon, so all keep theirs. {remedy}")
        return []
    text = f"The tested area is taken as that of the tendons of {areas_mm2[nearest]:.0f} mm²."
    if rivals:
        notes.warn(f"{text} Those of {in_words(rivals)} are similar, but keep their area. {remedy}")
    elif len(fitting) < len(areas_mm2):
        notes.assume(f"{text} The other tendons keep their area.")
    return fitting


def note_unlike_areas(bridge: Bridge, tested: list[Layer], notes: Notes) -> None:
    """Warn where the case names layers of several kinds of tendon as tested, since they all get one area."""
    tendons = all_layers(bridge)
    first_mm2 = tendons[tested[0]].area_mm2
    if others := [layer for layer in tested if not np.isclose(tendons[layer].area_mm2, first_mm2, _SAME_AREA, 0.0)]:
        notes.alarm(
            f"The tendons of {in_words(others)} have another area than those of {in_words(tested[:1])}, but all of "
            "them get the tested one. Name only the tested kind under monitoring.steel_tests.layers."
        )


def layer_of_depth(joint: str, depths_m: Floats, surveyed_m: float, notes: Notes) -> int | None:
    """Number the layer that a surveyed depth is of: the first, unless the depth is far from it and nearer another."""
    distances_m = np.abs(depths_m - surveyed_m)
    nearest = int(distances_m.argmin())
    if distances_m[nearest] == distances_m[0]:
        return 1
    remedy = f"Give the surveyed layer as monitoring.survey.joints.{joint}.layer."
    if distances_m[0] <= _MISPLACED_M:
        notes.warn(
            f"The surveyed depth is taken as that of layer 1, but is nearer to layer {nearest + 1}. {remedy}", joint
        )
        return 1
    others_m = distances_m[depths_m != depths_m[nearest]]
    if distances_m[nearest] > _MISPLACED_M or others_m.min() < _CLEARLY * distances_m[nearest]:
        notes.alarm(f"The surveyed depth fits no layer clearly, so all keep their depth. {remedy}", joint)
        return None
    notes.warn(
        f"The surveyed depth is far from layer 1, so it is taken as that of layer {nearest + 1}. {remedy}", joint
    )
    return nearest + 1


def curves_by_layer(bridge: Bridge) -> dict[Layer, SNCurve]:
    """Return each layer's S-N curve, in a form in which curves of the same effect are equal."""
    return {
        Layer(name, position): _comparable(curve)
        for name in bridge.joints
        for position, curve in enumerate(bridge.build_curves(name))
    }


def _comparable(curve: SNCurve) -> SNCurve:
    return curve if curve.miner == "two-slope" else replace(curve, k2=None)


def layers_with_steels_curve(bridge: Bridge) -> list[Layer]:
    """List the layers whose curve is the steel's, whether they repeat it as their own or not."""
    of_steel = _comparable(bridge.prestressing_steel.sn_curve.build())
    return [layer for layer, curve in curves_by_layer(bridge).items() if curve == of_steel]


def layers_of_fatigue_tests(bridge: Bridge, notes: Notes) -> list[Layer]:
    """Find the layers that tests of couplers clearly fit: those with the steel's curve, or the only other one."""
    curves = curves_by_layer(bridge)
    coupled = [layer for layer, tendon in all_layers(bridge).items() if tendon.coupled]
    fitting = layers_with_steels_curve(bridge)
    if not fitting and len({curves[layer] for layer in coupled}) == 1:
        fitting = coupled
    remedy = "Name the tested layers under monitoring.fatigue_tests.layers."
    if not fitting:
        notes.alarm(f"No layer has the steel's S-N curve, so the fatigue tests change none. {remedy}")
    elif others := [layer for layer in coupled if layer not in fitting]:
        notes.warn(f"The fatigue tests do not change the own S-N curve of {in_words(others)}. {remedy}")
    elif len(fitting) < len(curves):
        notes.assume("The fatigue tests are taken as those of couplers. Uncoupled layers keep their S-N curve.")
    return fitting


def note_unlike_curves(bridge: Bridge, tested: list[Layer], notes: Notes) -> None:
    """Warn where the case names layers with several S-N curves as tested, since they all get one curve."""
    curves = curves_by_layer(bridge)
    if others := [layer for layer in tested if curves[layer] != curves[tested[0]]]:
        notes.warn(
            f"The S-N curve of {in_words(others)} is not that of {in_words(tested[:1])}, but all of them get the "
            "fitted curve, with the latter's lower slope and cycles at the knee. If they are of another kind, leave "
            "them out of monitoring.fatigue_tests.layers."
        )
