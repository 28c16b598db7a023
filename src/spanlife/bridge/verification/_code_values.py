"""The gradients of EN 1991-1-5, Tables 6.1 and 6.2."""

from typing import Literal

import numpy as np

from spanlife.bridge.case._section import Section

FREQUENT_FACTOR = 0.6  # EN 1990, Table A2.1
GirderType = Literal["box", "beam", "slab"]
_UNDER_50_MM_K = {"box": (10.0, -5.0), "beam": (15.0, -8.0), "slab": (15.0, -8.0)}


def girder_type(section: Section) -> GirderType:
    """Tell a box by its cell. Beams and slabs have the same gradients."""
    return "box" if section.whole().interiors else "beam"


def gradients_under_50_mm_k(kind: GirderType) -> tuple[float, float]:
    """Give the characteristic gradients with the top warmer, and with the bottom warmer."""
    return _UNDER_50_MM_K[kind]


def surfacing_factor(surfacing_m: float) -> float:
    """Give the factor on the warm gradient. A layer thinner than 50 mm is taken towards dark sealing alone."""
    return float(np.interp(surfacing_m, [0.0, 0.05, 0.1, 0.15], [1.5, 1.0, 0.7, 0.5])) if surfacing_m else 0.8


def frequent_gradients_k(section: Section) -> tuple[float, float]:
    warm_k, cool_k = gradients_under_50_mm_k(girder_type(section))
    return FREQUENT_FACTOR * warm_k * surfacing_factor(section.surfacing_m), FREQUENT_FACTOR * cool_k
