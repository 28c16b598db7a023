"""A continuous, prismatic, uncracked beam on rigid supports, by the three-moment equation."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from spanlife._arrays import Floats
from spanlife.structure._concrete import THERMAL_EXPANSION_PER_K
from spanlife.structure._section import Section

_PIECES_PER_SPAN = 160  # straight pieces miss the cubic by less than 0.01 % of the peak


@dataclass(frozen=True)
class InfluenceLine:
    """Moment at a joint per unit load, straight between the points and zero outside them."""

    position_m: Floats
    ordinate_m: Floats  # kNm per kN

    def __call__(self, position_m: Floats) -> Floats:
        return np.interp(position_m, self.position_m, self.ordinate_m, left=0.0, right=0.0)

    def scaled(self, sagging: float, hogging: float) -> "InfluenceLine":
        """With one factor on the positive ordinates and another on the negative ones."""
        x, y = self.position_m, self.ordinate_m
        if sagging != hogging:
            at = np.flatnonzero(y[:-1] * y[1:] < -1e-12)
            x = np.unique(np.concatenate([x, x[at] - y[at] * np.diff(x)[at] / np.diff(y)[at]]))
            y = self(x)
        return InfluenceLine(x, y * np.where(y > 0.0, sagging, hogging))


@dataclass(frozen=True)
class Girder:
    spans_m: tuple[float, ...]

    @cached_property
    def supports_m(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(self.spans_m)])

    def influence_line(self, joint_m: float) -> InfluenceLine:
        grids = [np.linspace(a, b, _PIECES_PER_SPAN + 1) for a, b in pairwise(self.supports_m)]
        load_m = np.unique(np.round(np.concatenate([*grids, [joint_m]]), 9))
        span, a, length = self._locate(load_m)
        b = length - a
        # Six times EI times the end rotations of the loaded span, were it simply supported.
        left, right = a * b * (length + b) / length, a * b * (length + a) / length
        weights = self._support_weights(joint_m)
        ordinate = -(weights[span] * left + weights[span + 1] * right)
        own_span, x, _ = self._locate(np.array(joint_m))
        simple = np.where(a <= x, a * (length - x), x * b) / length
        return InfluenceLine(load_m, ordinate + np.where(span == own_span, simple, 0.0))

    def restraint_factor(self, joint_m: float) -> float:
        """Moment at the joint over EI times the free curvature. A warmer top makes it sag."""
        spans = np.concatenate([[0.0], self.spans_m, [0.0]])
        return float(self._support_weights(joint_m) @ (3.0 * (spans[:-1] + spans[1:])))

    def _locate(self, position_m: Floats) -> tuple[Floats, Floats, Floats]:
        span = np.clip(np.searchsorted(self.supports_m, position_m, "right") - 1, 0, len(self.spans_m) - 1)
        return span, position_m - self.supports_m[span], np.array(self.spans_m, float)[span]

    def _support_weights(self, joint_m: float) -> Floats:
        """Moment at the joint per unit of each support's right-hand side in the three-moment equations."""
        span, x, length = self._locate(np.array(joint_m))
        share = np.zeros(len(self.supports_m))
        share[span], share[span + 1] = 1.0 - x / length, x / length
        weights = np.zeros_like(share)
        if len(self.spans_m) > 1:
            spans = np.array(self.spans_m, float)
            matrix = np.diag(2.0 * (spans[:-1] + spans[1:])) + np.diag(spans[1:-1], 1) + np.diag(spans[1:-1], -1)
            weights[1:-1] = np.linalg.solve(matrix, share[1:-1])
        return weights


def moment_per_kelvin_knm(section: Section, girder: Girder, joint_m: float) -> float:
    """Restraint moment of a gradient of 1 K, with the stiffness of the concrete at 28 days."""
    curvature_per_m = THERMAL_EXPANSION_PER_K / section.height_m
    return 1e3 * section.stiffness_mnm2 * curvature_per_m * girder.restraint_factor(joint_m)
