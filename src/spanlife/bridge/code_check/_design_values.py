"""The values with which one joint is checked: the case's own where it gives them, and else the code's."""

from typing import Any, NamedTuple

import numpy as np

from spanlife._base._message import Severity
from spanlife.bridge._bridge import Bridge
from spanlife.bridge.code_check import _code_values as code
from spanlife.bridge.code_check._keys import CodeCurve, JointVerification, Verification
from spanlife.bridge.code_check._messages import Say
from spanlife.bridge.rebar._bond import bond_factor, refuse_total_areas
from spanlife.bridge.structure._joint_keys import Tendon
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._sn_curve import SNCurve, cycle_damage
from spanlife.report._notes import Notes

_REFERENCE_LORRIES, _REFERENCE_YEARS = 2e6, 100.0  # for which λ1 holds
_LAMBDA_1_OF = {  # the key that gives it, and the steel in words
    "coupler": ("tendon", Say.couplers()),
    "steel-duct": ("uncoupled", Say.in_steel_ducts()),
    "plastic-duct": ("uncoupled", Say.in_plastic_ducts()),
    "rebar": ("rebar", Say.rebar()),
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
            named = value.named()
            if named and "mean" in named[0]:
                self._notes.add(Say.mean_curve(name=named[0]))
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
            self._notes.add(Say.box_without_cell())
        warm, cool = code.gradients_under_50_mm_k(kind)
        warm_k, cool_k = self._take("gradient_heat_k", warm), self._take("gradient_cool_k", cool)
        warm_k *= self._take("surfacing_factor", code.surfacing_factor(section.surfacing_m))
        cool_factor = code.cool_surfacing_factor(section.surfacing_m)
        if self._given.gradient_cool_k is None:
            cool_k *= self._choose("cool_surfacing_factor", None, cool_factor)
        elif not section.surfacing_m:
            of_code_k = cool.value * cool_factor.value
            severity = Severity.WARNING if cool_k > of_code_k + 1e-9 else Severity.ASSUMPTION
            self._notes.add(Say.bare_deck(gradient_k=of_code_k, factor=cool_factor.value), severity=severity)
        frequent = self._of_code("frequent_factor")
        return frequent * warm_k, 0.0, frequent * cool_k


class DesignValues(CaseValues):
    """The values for all joints, and those of one joint. `layers` holds the tendons and then the rebar."""

    def __init__(self, bridge: Bridge, name: str, joint: Joint, given: Verification, notes: Notes) -> None:
        super().__init__(bridge, given, notes)
        self._name = name
        self._joint = joint
        self._own = given.joints.get(name, JointVerification())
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
            span_m = np.inf
            ordinate_m = self._joint.statics.influence_line.ordinate_m
            is_near = -ordinate_m.min() > ordinate_m.max()
            if self._own.at_support is None:
                self._notes.add(Say.not_on_girder(place=Say.at_support() if is_near else Say.in_span()), self._name)
        usual = code.CodeValue(bool(is_near), "derived")
        return self._choose("at_support", self._own.at_support, usual, self._name), span_m

    def _tendon(self, number: int, layer: Tendon) -> CheckedLayer:
        kind = self._kinds[number - 1]
        given = self._given.curve_given_for(self._name, number, layer)
        if layer.coupled and number not in self._own.tendon_curves:
            curve = self._of_code("tendon_curve")
        else:
            usual = code.duct_curve(layer.duct)
            curve = self._choose("tendon_curve", given, usual, self._name, f"layer {number}")
        if layer.sn_curve and number not in self._own.tendon_curves:
            remedies = [Say.say_uncoupled(), Say.give_own_curve()] if layer.coupled else [Say.give_own_curve()]
            in_use = {"knee_mpa": curve.knee_range_mpa, "cycles": curve.knee_cycles, "k1": curve.k1, "k2": curve.k2}
            self._notes.add(Say.own_curve_unused(layer=number, remedies=remedies, **in_use), self._name)
        if is_stronger(curve, self._joint.layer_curves[number - 1]):
            self._notes.add(Say.stronger_than_mean(layer=number), self._name)
        if 0.0 < layer.coupled < 1.0 and is_stronger(curve, code.duct_curve(layer.duct).value):
            self._notes.add(Say.stronger_than_uncoupled(layer=number), self._name)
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
        key, steel = _LAMBDA_1_OF[kind]
        given = getattr(self._own.lambda_1, key) or getattr(self._given.lambda_1, key)
        if given is None and key == "uncoupled" and "coupler" not in self._kinds:
            given = self._own.lambda_1.tendon or self._given.lambda_1.tendon
        girder = self.bridge.girder
        is_single = girder is not None and len(girder.spans_m) == 1
        usual, gap = code.lambda_1(kind, self._span_m, at_support=self._at_support, single_span=is_single)
        if given is None:
            self._notes.add(Say.lambda_1_unverified())
            if gap:
                self._notes.add(Say.lambda_1_assumed(steel=steel, reason=gap, key=key), self._name)
        return self._choose("lambda_1", given, usual, self._name, str(steel))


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
