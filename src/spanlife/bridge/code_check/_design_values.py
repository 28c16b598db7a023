"""The values with which one joint is checked: the case's own where it gives them, and else the code's."""

from typing import Any, NamedTuple

import numpy as np

from spanlife.bridge._bridge import Bridge
from spanlife.bridge.code_check import _code_values as code
from spanlife.bridge.code_check._keys import CodeCurve, JointVerification, Verification
from spanlife.bridge.rebar._bond import bond_factor, refuse_total_areas
from spanlife.bridge.structure._joint_keys import Tendon
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._sn_curve import SNCurve, cycle_damage
from spanlife.report._notes import Notes

_REFERENCE_LORRIES, _REFERENCE_YEARS = 2e6, 100.0  # for which λ1 holds
_LAMBDA_1_OF = {  # the key that gives it, and the steel in words
    "coupler": ("tendon", "couplers"),
    "steel-duct": ("uncoupled", "tendons in steel ducts"),
    "plastic-duct": ("uncoupled", "tendons in plastic ducts"),
    "rebar": ("rebar", "rebar"),
}


class CheckedLayer(NamedTuple):
    steel: str  # tendon or rebar
    number: int  # from 1 in each
    curve: SNCurve  # characteristic
    bond_factor: float
    lambda_: float


class ValueInUse(NamedTuple):
    joint: str  # empty if it holds for all
    key: str
    applies_to: str
    value: str
    status: str


class CaseValues:
    """The values that hold for all joints. `in_use` lists every one that was taken, for the report."""

    def __init__(self, bridge: Bridge, given: Verification, notes: Notes) -> None:
        self.bridge, self._given, self._notes = bridge, given, notes
        self.in_use = [ValueInUse("", "code", "", given.code, "given")]
        self.prestress_factor: float = self._of_code("prestress_factor")
        self.secondary_factors: list[float] = self._of_code("secondary_factors")
        self.partial_factor: float = self._of_code("steel_factor") * self._of_code("load_factor")
        self.gradients_k = self._gradients_k()

    def _choose(self, key: str, given: Any, usual: code.CodeValue, joint: str = "", applies_to: str = "") -> Any:
        """Return the given value or else the usual one, and note which it was."""
        value, status = usual if given is None else (given, "given")
        if isinstance(value, CodeCurve):
            if (named := value.named()) and "mean" in named[0]:
                self._notes.alarm(
                    f"The code check takes '{named[0]}', which is a mean curve. Give a characteristic one."
                )
            value = value.with_rule("two-slope")
        self.in_use.append(ValueInUse(joint, key, applies_to, _as_text(value), status))
        return value

    def _take(self, key: str, usual: code.CodeValue, joint: str = "", applies_to: str = "") -> Any:
        return self._choose(key, getattr(self._given, key), usual, joint, applies_to)

    def _of_code(self, key: str) -> Any:
        return self._take(key, code.BY_CODE[self._given.code][key])

    def _gradients_k(self) -> tuple[float, float, float]:
        section = self.bridge.section
        drawn = code.girder_type(section)
        kind = self._take("girder_type", code.CodeValue(drawn, "derived"))
        if kind == "box" and drawn != "box" and self._given.gradient_heat_k is None:
            self._notes.alarm(
                "The code check takes the gradients of a box, but the section has no cell. Beams and slabs have "
                "greater ones: check verification.girder_type."
            )
        warm, cool = code.gradients_under_50_mm_k(kind)
        warm_k, cool_k = self._take("gradient_heat_k", warm), self._take("gradient_cool_k", cool)
        warm_k *= self._take("surfacing_factor", code.surfacing_factor(section.surfacing_m))
        cool_factor = code.cool_surfacing_factor(section.surfacing_m)
        if self._given.gradient_cool_k is None:
            cool_k *= self._choose("cool_surfacing_factor", None, cool_factor)
        elif not section.surfacing_m:
            of_code_k = cool.value * cool_factor.value
            note = self._notes.warn if cool_k > of_code_k + 1e-9 else self._notes.assume
            note(
                f"The deck is bare, for which the code has a cool gradient of {of_code_k:g} K. "
                f"verification.gradient_cool_k is used as it is given: it must include the factor {cool_factor.value}."
            )
        frequent = self._of_code("frequent_factor")
        return frequent * warm_k, 0.0, frequent * cool_k


class DesignValues(CaseValues):
    """Those, and the values of one joint. `layers` holds the tendons and then the rebar."""

    def __init__(self, bridge: Bridge, name: str, joint: Joint, given: Verification, notes: Notes) -> None:
        super().__init__(bridge, given, notes)
        self._name, self._joint, self._own = name, joint, given.joints.get(name, JointVerification())
        self._at_support, self._span_m = self._place()
        self.axle_factor: float = self._take("axle_factor", code.axle_factor(at_support=self._at_support), name)
        self._kinds = given.kinds_of_tendon(name, bridge.joints[name])
        self.layers = [self._tendon(number, layer) for number, layer in enumerate(bridge.joints[name].tendons, 1)]
        self.layers += [self._rebar(number) for number in range(1, len(joint.rebar) + 1)]

    def _place(self) -> tuple[bool, float]:
        """Tell whether the joint is at an inner support, and its span, which is infinite if it is not known."""
        girder, position_m = self.bridge.build_girder(), self._joint.statics.position_m
        if girder and position_m is not None and 0.0 < position_m < girder.supports_m[-1]:
            span_m = girder.spans_m[np.searchsorted(girder.supports_m, position_m) - 1]
            away_m = np.abs(girder.supports_m[1:-1] - position_m).min(initial=np.inf)
            is_near = away_m <= code.SUPPORT_ZONE * span_m + 1e-9
        else:
            ordinate_m, span_m = self._joint.statics.influence_line.ordinate_m, np.inf
            is_near = -ordinate_m.min() > ordinate_m.max()
            if self._own.at_support is None:
                self._notes.warn(
                    "It has no place on a girder. By its influence line the code check takes it to be "
                    f"{'at a support' if is_near else 'in a span'}; give at_support under verification.joints.",
                    self._name,
                )
        usual = code.CodeValue(bool(is_near), "derived")
        return self._choose("at_support", self._own.at_support, usual, self._name), span_m

    def _tendon(self, number: int, layer: Tendon) -> CheckedLayer:
        kind, given = self._kinds[number - 1], self._given.curve_given_for(self._name, number, layer)
        if layer.coupled and number not in self._own.tendon_curves:
            curve = self._of_code("tendon_curve")
        else:
            usual = code.duct_curve(layer.duct)
            curve = self._choose("tendon_curve", given, usual, self._name, f"layer {number}")
        if layer.sn_curve and number not in self._own.tendon_curves:
            remedy = "If none of its tendons is coupled, give it 'coupled: 0'. " if layer.coupled else ""
            self._notes.warn(
                f"The own sn_curve of tendon layer {number} holds for the best estimate only. The code check takes "
                f"{_as_text(curve)}. {remedy}Its own characteristic curve belongs in verification.joints, under "
                "tendon_curves.",
                self._name,
            )
        if is_stronger(curve, self._joint.layer_curves[number - 1]):
            self._notes.alarm(
                f"For tendon layer {number} the code check takes a stronger S-N curve than the best estimate does. "
                "Give a characteristic curve of this steel as verification.tendon_curve, or for the layer alone under "
                "verification.joints. If the layer has no couplers, give it 'coupled: 0'.",
                self._name,
            )
        if 0.0 < layer.coupled < 1.0 and is_stronger(curve, code.duct_curve(layer.duct).value):
            self._notes.alarm(
                f"The code check gives the couplers of layer {number} a stronger S-N curve than its uncoupled tendons "
                "have, and checks only the couplers. Enter the uncoupled tendons as a layer with 'coupled: 0'.",
                self._name,
            )
        return CheckedLayer("tendon", number, curve, 1.0, self._lambda(kind, curve))

    def _rebar(self, number: int) -> CheckedLayer:
        curve = self._of_code("rebar_curve")
        ratio = self._take("bond_ratio", code.bond_ratio(self.bridge.prestressing_steel))
        refuse_total_areas(self.bridge, self._name)
        factor = bond_factor(self.bridge, self._name, number, ratio, self._notes)
        return CheckedLayer("rebar", number, curve, factor, self._lambda("rebar", curve))

    def _lambda(self, kind: code.SteelKind, curve: SNCurve) -> float:
        """Return the damage-equivalent factor: EN 1992-2, (NN.101) to (NN.105)."""
        bridge, k2 = self.bridge, curve.k2 or curve.k1
        lambda_1 = self._lambda_1(kind)
        road = str(bridge.traffic.mix).removeprefix("guideline-")
        q = self._take("traffic_factor", code.traffic_factor(road, k2), applies_to=f"k2 = {k2:g}")
        # The busiest lane's share cancels: (its lorries / 2e6) · (all lorries / its lorries).
        lorries = bridge.build_volume().at((np.arange(12 * bridge.horizon_years) + 0.5) / 12).mean()
        self.in_use.append(ValueInUse("", "lorries_per_year", "", f"{lorries:,.0f}", "derived"))
        amount = lorries / _REFERENCE_LORRIES * bridge.horizon_years / _REFERENCE_YEARS
        return self._of_code("surface_factor") * lambda_1 * q * amount ** (1 / k2)

    def _lambda_1(self, kind: code.SteelKind) -> float:
        key, words = _LAMBDA_1_OF[kind]
        given = getattr(self._own.lambda_1, key) or getattr(self._given.lambda_1, key)
        if given is None and key == "uncoupled" and "coupler" not in self._kinds:
            given = self._own.lambda_1.tendon or self._given.lambda_1.tendon
        girder = self.bridge.girder
        is_single = girder is not None and len(girder.spans_m) == 1
        usual, gap = code.lambda_1(kind, self._span_m, at_support=self._at_support, single_span=is_single)
        if given is None:
            self._notes.remark(
                "λ1 of the code check comes from an unverified fit. Read it from figures NN.1 and NN.2 of EN 1992-2, "
                "and give it as verification.lambda_1."
            )
            if gap:
                self._notes.warn(f"λ1 for {words} is assumed. {gap} Give verification.lambda_1.{key}.", self._name)
        return self._choose("lambda_1", given, usual, self._name, words)


def is_stronger(curve: SNCurve, other: SNCurve) -> bool:
    """Tell whether a curve bears more cycles than another, both at its knee range and at half of that."""
    ranges_mpa = curve.knee_range_mpa * np.array([0.5, 1.0])
    return bool((cycle_damage(other, ranges_mpa) > cycle_damage(curve, 1.001 * ranges_mpa)).all())


def _as_text(value: Any) -> str:
    if isinstance(value, SNCurve):
        return f"{value.knee_range_mpa:g} MPa at {value.knee_cycles:,.0f} cycles, k1 = {value.k1:g}, k2 = {value.k2:g}"
    if isinstance(value, list):
        return " and ".join(map(_as_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else f"{value:.4g}"
