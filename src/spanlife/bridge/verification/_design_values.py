"""The values with which one joint is checked: the case's own where it gives them, and else the code's."""

import math
from typing import Any, NamedTuple

import numpy as np

from spanlife._notes import Notes
from spanlife.bridge.case._bridge import Bridge
from spanlife.bridge.case._verification import CodeCurve, JointVerification, Verification
from spanlife.bridge.verification import _code_values as code
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._sn_curve import SNCurve
from spanlife.structure._section import SteelLayer

_REFERENCE_LORRIES, _REFERENCE_YEARS = 2e6, 100.0  # for which λ1 holds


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
        self._bridge, self._given, self._notes = bridge, given, notes
        self.in_use = [ValueInUse("", "code", "", given.code, "given")]
        self.prestress_factor: float = self._of_code("prestress_factor")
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
        section = self._bridge.section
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
        frequent = self._of_code("frequent_factor")
        return frequent * warm_k, 0.0, frequent * cool_k


class DesignValues(CaseValues):
    """Those, and the values of one joint. `layers` holds the tendons and then the rebar."""

    def __init__(self, bridge: Bridge, name: str, joint: Joint, given: Verification, notes: Notes) -> None:
        super().__init__(bridge, given, notes)
        self._name, self._joint, self._own = name, joint, given.joints.get(name, JointVerification())
        self._at_support, self._span_m = self._place()
        self.axle_factor: float = self._take("axle_factor", code.axle_factor(at_support=self._at_support), name)
        self.layers = [self._tendon(number) for number in range(1, len(joint.tendons) + 1)]
        self.layers += [self._rebar(number, bars) for number, bars in enumerate(joint.rebar, 1)]

    def _place(self) -> tuple[bool, float]:
        """Tell whether the joint is at an inner support, and its span, which is infinite if it is not known."""
        girder, position_m = self._bridge.build_girder(), self._joint.statics.position_m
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

    def _tendon(self, number: int) -> CheckedLayer:
        usual = code.BY_CODE[self._given.code]["tendon_curve"]
        if own := self._own.tendon_curves.get(number):
            curve = self._choose("tendon_curve", own, usual, self._name, f"layer {number}")
        else:
            curve = self._of_code("tendon_curve")
            if self._bridge.joints[self._name].tendons[number - 1].sn_curve:
                self._notes.assume(
                    f"The code check does not use the own sn_curve of layer {number}. Give its characteristic curve "
                    "as tendon_curves under verification.joints.",
                    self._name,
                )
        ranges_mpa = curve.knee_range_mpa * np.array([0.5, 1.0])
        if (self._joint.layer_curves[number - 1].damage(ranges_mpa) > curve.damage(1.001 * ranges_mpa)).all():
            self._notes.alarm(
                "The code check takes a stronger S-N curve than the best estimate does. Give a characteristic curve "
                "of this steel as verification.tendon_curve."
            )
        return CheckedLayer("tendon", number, curve, 1.0, self._lambda("tendon", curve))

    def _rebar(self, number: int, bars: SteelLayer) -> CheckedLayer:
        curve, named = self._of_code("rebar_curve"), self._bridge.prestressing_steel.named()
        ratio = self._take("bond_ratio", code.bond_ratio(is_strand=bool(named and "strand" in named[1].product)))
        return CheckedLayer("rebar", number, curve, bond_factor(self._joint, bars, ratio), self._lambda("rebar", curve))

    def _lambda(self, steel: str, curve: SNCurve) -> float:
        """Return the damage-equivalent factor: EN 1992-2, (NN.101) to (NN.105)."""
        bridge, k2 = self._bridge, curve.k2 or curve.k1
        given = getattr(self._own.lambda_1, steel) or getattr(self._given.lambda_1, steel)
        usual = code.lambda_1(steel, self._span_m, at_support=self._at_support)
        lambda_1 = self._choose("lambda_1", given, usual, self._name, steel)
        if given is None:
            self._note_lambda_1(steel)
        road = str(bridge.traffic.mix).removeprefix("guideline-")
        q = self._take("traffic_factor", code.traffic_factor(road, k2), applies_to=f"k2 = {k2:g}")
        # The busiest lane's share cancels: (its lorries / 2e6) · (all lorries / its lorries).
        lorries = bridge.build_volume().at((np.arange(12 * bridge.horizon_years) + 0.5) / 12).mean()
        self.in_use.append(ValueInUse("", "lorries_per_year", "", f"{lorries:,.0f}", "derived"))
        amount = lorries / _REFERENCE_LORRIES * bridge.horizon_years / _REFERENCE_YEARS
        return self._of_code("surface_factor") * lambda_1 * q * amount ** (1 / k2)

    def _note_lambda_1(self, steel: str) -> None:
        self._notes.remark(
            "λ1 of the code check comes from an unverified fit, for couplers and straight bars. Read it from figures "
            "NN.1 and NN.2 of EN 1992-2, and give it as verification.lambda_1."
        )
        if self._span_m > (longest_m := code.longest_for_lambda_1_m(steel, at_support=self._at_support)):
            span = f"is {self._span_m:g} m" if math.isfinite(self._span_m) else "is not known"
            self._notes.warn(
                f"Its span {span}, and λ1 for {steel} is known only up to {longest_m:g} m. That value is used, and may "
                "be too low: give verification.lambda_1.",
                self._name,
            )


def bond_factor(joint: Joint, bars: SteelLayer, bond_ratio: float) -> float:
    """Return η of EN 1992-1-1, (6.64), from the steel on these bars' side of the concrete's centroid."""
    centroid_m = joint.section.properties().centroid_m
    rebar, tendons = (
        [layer for layer in layers if (layer.depth_m > centroid_m) == (bars.depth_m > centroid_m)]
        for layers in (joint.rebar, joint.tendons)
    )
    if not tendons:
        return 1.0
    rebar_mm2, tendon_mm2 = (sum(layer.count * layer.area_mm2 for layer in layers) for layers in (rebar, tendons))
    bar_mm = math.sqrt(4 / math.pi * max(layer.area_mm2 for layer in rebar))
    tendon_mm = 1.6 * math.sqrt(max(layer.area_mm2 for layer in tendons))
    return max((rebar_mm2 + tendon_mm2) / (rebar_mm2 + tendon_mm2 * math.sqrt(bond_ratio * bar_mm / tendon_mm)), 1.0)


def _as_text(value: Any) -> str:
    if isinstance(value, SNCurve):
        return f"{value.knee_range_mpa:g} MPa at {value.knee_cycles:,.0f} cycles, k1 = {value.k1:g}, k2 = {value.k2:g}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else f"{value:.4g}"
