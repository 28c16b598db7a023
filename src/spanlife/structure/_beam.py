"""A continuous, uncracked beam on rigid or elastic supports, by the force method."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from spanlife._base._arrays import Floats

_PIECES_PER_SPAN = 160  # straight pieces miss the cubic by less than 0.01 % of the peak


@dataclass(frozen=True)
class InfluenceLine:
    """Moment at a joint per unit load, straight between the points and zero outside them."""

    position_m: Floats
    ordinate_m: Floats  # kNm per kN

    def __call__(self, position_m: Floats) -> Floats:
        return np.interp(position_m, self.position_m, self.ordinate_m, left=0.0, right=0.0)

    def scaled(self, sagging: float, hogging: float) -> "InfluenceLine":
        """Return the line with one factor on its positive ordinates and another on its negative ones."""
        x, y = self.position_m, self.ordinate_m
        if sagging != hogging:
            at = np.flatnonzero(y[:-1] * y[1:] < -1e-12)
            x = np.unique(np.concatenate([x, x[at] - y[at] * np.diff(x)[at] / np.diff(y)[at]]))
            y = self(x)
        return InfluenceLine(x, y * np.where(y > 0.0, sagging, hogging))


@dataclass(frozen=True)
class Beam:
    """A continuous beam. Flexibilities are deflections per unit force times the section's EI; zero is rigid."""

    spans_m: tuple[float, ...]
    stiffness_factors: tuple[float, ...] = ()  # of each span, on the section's EI
    support_flexibility_m3: tuple[float, ...] = ()
    props: tuple[tuple[float, float], ...] = ()  # position and flexibility of supports within the spans

    @cached_property
    def supports_m(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(self.spans_m)])

    @property
    def has_springs(self) -> bool:
        return bool(self.props) or any(self.support_flexibility_m3)

    @property
    def mean_stiffness_factor(self) -> float:
        """The one factor on EI at which the whole girder is as flexible as with those of its spans."""
        factors = np.array(self.stiffness_factors or np.ones(len(self.spans_m)))
        return 1.0 / float(np.average(1.0 / factors, weights=self.spans_m))

    def stiffened(self, ratio: float) -> "Beam":
        """The girder with `ratio` times its EI, on the same springs."""
        if ratio == 1.0:
            return self
        supports = tuple(ratio * flexibility for flexibility in self.support_flexibility_m3)
        props = tuple((position_m, ratio * flexibility) for position_m, flexibility in self.props)
        return replace(self, support_flexibility_m3=supports, props=props)

    def influence_line(self, joint_m: float) -> InfluenceLine:
        grids = [np.linspace(a, b, _PIECES_PER_SPAN + 1) for a, b in pairwise(self._nodes[0])]
        load_m = np.unique(np.round(np.concatenate([*grids, [joint_m]]), 9))
        return InfluenceLine(load_m, self.ordinates_m(joint_m, load_m))

    def ordinates_m(self, joint_m: float, load_m: Floats) -> Floats:
        """Return the moment at the joint under a unit load at each place on the beam."""
        bay, a, length = self._locate(load_m)
        joint_bay, x, _ = self._locate(np.array(joint_m))
        simply_supported = np.where(a <= x, a * (length - x), x * (length - a)) / length
        by_continuity = self._kinks(load_m) @ self._close(self._shares(np.array([joint_m]))[0])
        return np.where(bay == joint_bay, simply_supported, 0.0) - by_continuity

    def even_load_moment_m2(self, position_m: Floats) -> Floats:
        """Return the moment at these places under 1 kN/m on all spans."""
        _, along_m, length_m = self._locate(position_m)
        return along_m * (length_m - along_m) / 2 + self._shares(position_m) @ self._even_load_over_nodes_m2

    @cached_property
    def _even_load_over_nodes_m2(self) -> Floats:
        load_m = np.unique([np.linspace(a, b, _PIECES_PER_SPAN + 1) for a, b in pairwise(self._nodes[0])])
        return -self._close(np.trapezoid(self._kinks(load_m), load_m, axis=0))

    def restraint_factor(self, joint_m: float, *, of_moment: bool = False) -> float:
        """Moment at the joint over EI times the free curvature. A warmer top makes it sag.

        With `of_moment`, the curvature is that of an even hogging moment, which bends a stiffer span less.
        """
        lengths_m = np.pad(np.diff(self._nodes[0]) / (self._nodes[2] if of_moment else 1.0), 1)
        return float(self._close(self._shares(np.array([joint_m]))[0]) @ (lengths_m[:-1] + lengths_m[1:]) / 2)

    def deflection_m3(self, at_m: Floats, load_m: Floats) -> Floats:
        """Return EI times the downward deflection at each `at_m` under a unit load at the matching `load_m`."""
        (bay, a, length), (section_bay, x, _) = self._locate(load_m), self._locate(at_m)
        near, far = np.minimum(a, x), length - np.maximum(a, x)
        bending = np.where(bay == section_bay, near * far * (length**2 - near**2 - far**2) / (6 * length), 0.0)
        settling = (self._shares(at_m) * self._nodes[1] * self._shares(load_m)).sum(axis=1)
        restraint = (self._kinks(at_m) * self._close(self._kinks(load_m).T).T).sum(axis=1)
        return bending / self._nodes[2][bay] + settling - restraint

    @cached_property
    def _nodes(self) -> tuple[Floats, Floats, Floats]:
        """Supports and props in order, their flexibilities, and the stiffness of the bays between them."""
        flexibility = self.support_flexibility_m3 or np.zeros(len(self.supports_m))
        position_m, flexibility_m3 = np.array(sorted([*zip(self.supports_m, flexibility, strict=True), *self.props])).T
        span = np.searchsorted(self.supports_m, position_m[:-1], "right") - 1
        return position_m, flexibility_m3, np.array(self.stiffness_factors or np.ones(len(self.spans_m)))[span]

    @cached_property
    def _reactions(self) -> Floats:
        """[node, node]: the reactions to a unit moment over a node, with hinges at all of them."""
        slopes = np.diff(np.eye(len(self._nodes[0])), axis=0) / np.diff(self._nodes[0])[:, None]
        return np.diff(np.pad(slopes, [(1, 1), (0, 0)]), axis=0)

    def _locate(self, position_m: Floats) -> tuple[Floats, Floats, Floats]:
        nodes_m = self._nodes[0]
        bay = np.clip(np.searchsorted(nodes_m, position_m, "right") - 1, 0, len(nodes_m) - 2)
        return bay, position_m - nodes_m[bay], np.diff(nodes_m)[bay]

    def _shares(self, position_m: Floats) -> Floats:
        """Return each node's share of a unit load by the lever rule, as [position, node]."""
        bay, a, length = self._locate(position_m)
        shares, row = np.zeros((len(position_m), len(self._nodes[0]))), np.arange(len(position_m))
        shares[row, bay], shares[row, bay + 1] = 1.0 - a / length, a / length
        return shares

    def _kinks(self, load_m: Floats) -> Floats:
        """[load, node]: EI times the kink that a unit load would open at each hinge."""
        (bay, a, length), row = self._locate(load_m), np.arange(len(load_m))
        kinks = (self._shares(load_m) * self._nodes[1]) @ self._reactions
        b = length - a
        kinks[row, bay] += a * b * (length + b) / (6 * length * self._nodes[2][bay])
        kinks[row, bay + 1] += a * b * (length + a) / (6 * length * self._nodes[2][bay])
        return kinks

    def _close(self, kinks: Floats) -> Floats:
        """The moments over the inner nodes that cause these kinks: the three-moment equations, with springs."""
        soft = np.diff(self._nodes[0]) / self._nodes[2] / 6
        matrix = np.diag(2 * (np.append(soft, 0.0) + np.append(0.0, soft))) + np.diag(soft, 1) + np.diag(soft, -1)
        matrix = matrix + self._reactions.T @ (self._nodes[1][:, None] * self._reactions)
        moments = np.zeros_like(kinks)
        moments[1:-1] = np.linalg.solve(matrix[1:-1, 1:-1], kinks[1:-1])
        return moments
