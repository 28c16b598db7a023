"""What the codes prescribe. The standards were not at hand, so each value says how far it is confirmed."""

from typing import Any, Literal, NamedTuple

import numpy as np

from spanlife._base._message import Message
from spanlife.bridge.code_check._keys import CodeCurve, GirderType, TendonKind
from spanlife.bridge.code_check._messages import Say
from spanlife.bridge.structure._material_keys import Steel
from spanlife.bridge.structure._section_keys import Section
from spanlife.fatigue._sn_curve import SNCurve

SteelKind = TendonKind | Literal["rebar"]
SOURCE, SECONDARY, RECALLED, UNVERIFIED = "source", "secondary", "recalled", "unverified"


class CodeValue(NamedTuple):
    value: Any
    status: str


FREQUENT_FACTOR = 0.6  # EN 1990, Table A2.1
_IN_BOTH = {
    "steel_factor": CodeValue(1.15, SECONDARY),
    "load_factor": CodeValue(1.0, SECONDARY),
    "frequent_factor": CodeValue(FREQUENT_FACTOR, SECONDARY),
    "surface_factor": CodeValue(1.2, SECONDARY),
}
BY_CODE = {
    "en1992-2": {
        "prestress_factor": CodeValue(0.9, SECONDARY),
        "secondary_factors": CodeValue([1.0], RECALLED),
        "tendon_curve": CodeValue(SNCurve(80, 1e6, 5, 5), SECONDARY),
        "rebar_curve": CodeValue(SNCurve(162.5, 1e6, 5, 9), SECONDARY),
        **_IN_BOTH,
    },
    "din-en1992-2": {
        "prestress_factor": CodeValue(0.75, RECALLED),
        "secondary_factors": CodeValue([0.9, 1.1], RECALLED),
        "tendon_curve": CodeValue(SNCurve(80, 1e6, 3, 5), SECONDARY),  # of ENV 1992-2
        "rebar_curve": CodeValue(SNCurve(175, 1e6, 5, 9), RECALLED),
        **_IN_BOTH,
    },
}
SUPPORT_ZONE = 0.15  # of the span
EMPTY_LANE_SHARE = 1e-9  # closing a lane leaves a trace of its lorries on an empty one

_UNDER_50_MM_K = {"box": (10.0, -5.0), "beam": (15.0, -8.0), "slab": (15.0, -8.0)}  # EN 1991-1-5, Table 6.1
_Q_AT_K2_5_7_9 = {"medium-distance": (0.90, 0.92, 0.94), "local": (0.73, 0.78, 0.82)}  # EN 1992-2, Table NN.1

# A fit of figures NN.1 and NN.2 of EN 1992-2: λ1 by the length of the span in m.
_LAMBDA_1_IN_SPAN: dict[SteelKind, dict[int, float]] = {
    "coupler": {10: 1.60, 20: 1.68, 30: 1.74, 40: 1.76, 50: 1.77, 70: 1.77, 90: 1.77},
    "steel-duct": {10: 1.20, 20: 1.28, 38: 1.37},
    "plastic-duct": {10: 1.05, 20: 1.13, 38: 1.22},
    "rebar": {10: 1.05, 20: 1.13, 30: 1.19, 40: 1.22, 50: 1.23, 70: 1.25, 90: 1.28},
}
_LAMBDA_1_AT_SUPPORT: dict[SteelKind, dict[int, float]] = {
    "coupler": {10: 1.33, 20: 1.34, 30: 1.36, 40: 1.40, 50: 1.46, 70: 1.60, 90: 1.70},
    "rebar": {10: 0.90, 20: 0.93, 30: 0.97, 40: 1.02, 50: 1.07, 70: 1.19, 90: 1.30},
}
_LAMBDA_1_OF_COUPLER_IN_SINGLE_SPAN = 1.72  # at 10 and at 20 m


def girder_type(section: Section) -> GirderType:
    """Tell a box by its cell. Beams and slabs have the same gradients."""
    return "box" if section.whole().interiors else "beam"


def gradients_under_50_mm_k(kind: GirderType) -> tuple[CodeValue, CodeValue]:
    """Give the characteristic gradients with the top warmer, and with the top cooler."""
    warm_k, cool_k = _UNDER_50_MM_K[kind]
    return CodeValue(warm_k, SOURCE), CodeValue(cool_k, SOURCE)


def surfacing_factor(surfacing_m: float) -> CodeValue:
    """Give the factor on the warm gradient: EN 1991-1-5, Table 6.2. Under 50 mm it tends to that of dark sealing."""
    factor = float(np.interp(surfacing_m, [0.0, 0.05, 0.1, 0.15], [1.5, 1.0, 0.7, 0.5])) if surfacing_m else 0.8
    return CodeValue(factor, SECONDARY)


def cool_surfacing_factor(surfacing_m: float) -> CodeValue:
    """Give the factor on the cool gradient: EN 1991-1-5, Table 6.2."""
    return CodeValue(1.0 if surfacing_m else 1.1, SECONDARY)


def characteristic_gradients_k(section: Section, kind: GirderType | None = None) -> tuple[float, float]:
    """Give the warm and the cool gradient of EN 1991-1-5 under the section's surfacing."""
    warm, cool = gradients_under_50_mm_k(kind or girder_type(section))
    surfacing_m = section.surfacing_m
    return warm.value * surfacing_factor(surfacing_m).value, cool.value * cool_surfacing_factor(surfacing_m).value


def frequent_gradients_k(section: Section) -> list[float]:
    """Give the warm and the cool gradient that both codes take, if the case overrides nothing."""
    return [FREQUENT_FACTOR * gradient_k for gradient_k in characteristic_gradients_k(section)]


def axle_factor(*, at_support: bool) -> CodeValue:
    """Give the factor on the axles of FLM3: EN 1992-2, NN.2.1."""
    return CodeValue(1.75 if at_support else 1.40, RECALLED)


def duct_curve(duct: str) -> CodeValue:
    """Give the characteristic curve of curved tendons in a steel or plastic duct: EN 1992-1-1, Table 6.4N."""
    return CodeValue(CodeCurve(name=f"{duct}-duct").with_rule("two-slope"), SECONDARY)


def bond_ratio(steel: Steel) -> CodeValue:
    """Give ξ of EN 1992-1-1, Table 6.2. That of smooth bars and wires is the lower, and so the safer."""
    named = steel.named()
    return CodeValue(0.5 if named and "strand" in named[1].product else 0.3, RECALLED)


def traffic_factor(road: str, k2: float) -> CodeValue:
    """Give Q. It is 1 for long-distance traffic, which is the heaviest, and for all that the table leaves out."""
    return CodeValue(float(np.interp(k2, (5, 7, 9), _Q_AT_K2_5_7_9.get(road, (1, 1, 1)), right=1.0)), SECONDARY)


def lambda_1(
    kind: SteelKind, length_m: float, *, at_support: bool, single_span: bool
) -> tuple[CodeValue, Message | None]:
    """Give λ1. Where the fit does not cover the joint, also say what is taken instead."""
    fits = _LAMBDA_1_AT_SUPPORT if at_support else _LAMBDA_1_IN_SPAN
    gap = None
    if kind not in fits:
        kind = "coupler"
        gap = Say.no_fit_at_support()

    def fitted(of_kind: SteelKind, span_m: float) -> float:
        return float(np.interp(span_m, list(fits[of_kind]), list(fits[of_kind].values())))

    value = fitted(kind, length_m)
    longest_m = max(fits[kind])
    if length_m > longest_m:
        # The fits for ducts end early. Up to there they rise as the rebar's does.
        value *= fitted("rebar", length_m) / fitted("rebar", longest_m)
        gap = Say.span_unknown(longest_m=longest_m)
        if np.isfinite(length_m):
            gap = Say.span_beyond_fit(span_m=length_m, longest_m=longest_m)
    raised = _LAMBDA_1_OF_COUPLER_IN_SINGLE_SPAN / fitted("coupler", length_m)
    if single_span and not at_support and raised > 1.0:
        value *= raised
        if kind != "coupler":
            gap = Say.short_single_span()
    return CodeValue(value, UNVERIFIED), gap
