"""The greatest value of a sum of loads over the reference period. Pulses are aligned, and each load's divide
those of the next slower one. Both engines go from the fastest load to the slowest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Protocol

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats
from spanlife.uncertainty._pulse_loads import NORMAL, Load, of_greatest

_CELLS = 3000
_FINE = 0.004  # a cell over the design value: a coarser lattice is narrowed
_NARROWINGS = 4
_NODE_SPACING = 1.3  # over a normal integrand's width: the trapezoidal rule then errs by 2e-5
_MOST_NODES = 200  # along one axis
_ANGLES = np.linspace(0.0, np.pi / 2, 361)
_TABLE = NORMAL[::4]


class Greatest(Protocol):
    def level(self, beta: float) -> float:
        """The design value: it is exceeded with the probability Phi(-beta)."""

    def index(self, level: float) -> float:
        """Return the reliability index of a design for `level`."""


def _fastest_first(loads: Sequence[Load]) -> list[Load]:
    return sorted(loads, key=lambda load: -load.repetitions)


@dataclass(frozen=True)
class Form:
    """Nested first-order approximations, which is how the published factors come out."""

    quantile: Callable[[Floats], Floats]

    @classmethod
    def of(cls, loads: Sequence[Load]) -> "Form":
        first, *rest = _fastest_first(loads)
        inner, pulses = first.quantile, first.repetitions
        for load in rest:
            table = inner(of_greatest(_TABLE, pulses / load.repetitions))
            inner, pulses = partial(cls._sum, table, load.quantile(NORMAL)), load.repetitions
        return cls(lambda u: inner(of_greatest(u, pulses)))

    @staticmethod
    def _sum(first: Floats, second: Floats, u: Floats) -> Floats:
        """Return the first-order quantile of a sum over all angles, as a mostly zero load gives several optima."""
        sums = np.interp(np.outer(u, np.cos(_ANGLES)), _TABLE, first)
        sums += np.interp(np.outer(u, np.sin(_ANGLES)), NORMAL, second)
        return np.where(u >= 0.0, sums.max(axis=1), sums.min(axis=1))

    def level(self, beta: float) -> float:
        return float(self.quantile(np.array([beta]))[0])

    def index(self, level: float) -> float:
        from scipy import optimize  # slow to import

        if not self.level(-7.0) < level < self.level(7.0):
            return 7.0 if level > self.level(0.0) else -7.0
        return optimize.brentq(lambda beta: self.level(beta) - level, -7.0, 7.0)


@dataclass(frozen=True)
class Exact:
    """The greatest sum by convolution on a lattice. All terms are positive, so the far tail keeps its digits."""

    levels: Floats
    indices: Floats
    cell: float  # the lattice's width at the design value; infinite if random coefficients are not resolved

    @classmethod
    def of(cls, loads: Sequence[Load], beta: float) -> "Exact":
        """Convolve the loads. Cells that a long tail has made wide are narrowed around the level of `beta`."""
        if any(load.coefficient_cov for load in loads):
            return cls._with_coefficients(loads, beta)
        loads = _fastest_first(loads)
        ends = np.array([load.quantile(np.array([-6.0, 8.7])) for load in loads])
        found = cls._on_lattice(loads, ends)
        for _ in range(_NARROWINGS):
            if found.cell <= _FINE * abs(level := found.level(beta)):
                break
            window = level + np.array([-1.0, 1.0]) * (abs(level) + 2 * len(loads) * found.cell)
            # Beyond these limits one load puts the sum outside the window, whatever the others are.
            limits = window - (ends.sum(axis=0) - ends)[:, ::-1]
            ends = np.clip(limits, ends[:, :1], ends[:, 1:])
            found = found._patched(cls._on_lattice(loads, ends), *window)
        return found

    @classmethod
    def _on_lattice(cls, loads: Sequence[Load], ends: Floats) -> "Exact":
        """Convolve loads, the fastest first. What lies beyond a load's two ends is counted at them."""
        step = float(np.ptp(ends, axis=1).sum()) / _CELLS / np.sqrt(len(loads)) or 1e-9 * float(np.abs(ends).sum())
        masses, origin, pulses = np.ones(1), 0.0, loads[0].repetitions
        for load, (low, high) in zip(loads, ends, strict=True):
            if pulses > load.repetitions:
                masses = -np.diff(_survival_of_greatest(masses, pulses / load.repetitions), prepend=1.0)
            above = load.survival(low + step * (np.arange((high - low) // step + 1) + 0.5))
            masses = np.convolve(masses, -np.diff(above, prepend=1.0, append=0.0))
            origin, pulses = origin + low, load.repetitions
        return cls._from(origin + step * (np.arange(len(masses)) + 0.5), _survival_of_greatest(masses, pulses), step)

    def _patched(self, finer: "Exact", low: float, high: float) -> "Exact":
        """Return this distribution with a finer one in its place between two levels."""
        below = self.levels < low
        above = self.levels > high
        within = (low <= finer.levels) & (finer.levels <= high)
        inner = finer.indices[within]
        indices = np.minimum(self.indices[below], inner[0]), inner, np.maximum(self.indices[above], inner[-1])
        levels = self.levels[below], finer.levels[within], self.levels[above]
        return Exact(np.concatenate(levels), np.concatenate(indices), finer.cell)

    @classmethod
    def _from(cls, levels: Floats, survival: Floats, cell: float) -> "Exact":
        return cls(levels, np.maximum.accumulate(-special.ndtri(np.clip(survival, 1e-30, 1.0 - 1e-16))), cell)

    @classmethod
    def _with_coefficients(cls, loads: Sequence[Load], beta: float) -> "Exact":
        """Integrate over random coefficients (section 3.6). A factor common to all loads only scales the sum, so
        that part is integrated finely, and the rest node by node."""
        zeta = np.sqrt(np.log1p(np.array([load.coefficient_cov for load in loads]) ** 2))
        common = float((zeta**-2.0).sum() ** -0.5) if zeta.all() else 0.0
        variances, axes = np.linalg.eigh(np.diag(zeta**2) - common**2)
        root = (axes * np.sqrt(np.maximum(variances, 0.0)))[:, variances > 1e-12]

        def given(node: Floats) -> "Exact":
            factors = np.exp(root @ node - zeta**2 / 2)
            fixed = [replace(load.scaled(f), coefficient_cov=0.0) for load, f in zip(loads, factors, strict=True)]
            return cls.of(fixed, beta)

        middle, shifts = given(np.zeros(root.shape[1])), np.linspace(-7.0, 7.0, 281 if common else 1)
        level = middle.level(beta)
        scatter = (middle.level(beta + 0.5) - middle.level(beta - 0.5)) / max(abs(level), middle.cell)
        nodes, weights, is_resolved = _coefficient_nodes(root, float(np.hypot(scatter, common)), beta)
        is_resolved &= not common or common * (shifts[1] - shifts[0]) < _NODE_SPACING * scatter
        conditional = zip(weights, map(given, nodes), strict=True)
        low = middle.level(-2.0)
        high = middle.level(7.0)
        wider = np.expm1(4.0 * zeta.max())
        low -= abs(low) * min(wider, 0.9 if low > 0 else np.inf)
        high += abs(high) * min(wider, 0.9 if high < 0 else np.inf)
        farther = high * np.exp(np.sign(high) * np.linspace(0.0, 4.0 * zeta.max(), 150))  # where coefficients govern
        levels = np.union1d(np.linspace(low, high, 600), farther)
        if (high - low) / 600 > 5 * _FINE * abs(level):
            levels = np.union1d(levels, level * np.linspace(0.0, 4.0, 600))
        scaled, shares = np.outer(levels, np.exp(-common * shifts)), special.softmax(-(shifts**2) / 2)
        parts = [w * special.ndtr(-np.interp(scaled, each.levels, each.indices)) @ shares for w, each in conditional]
        return cls._from(levels, np.sum(parts, axis=0), middle.cell if is_resolved else np.inf)

    def level(self, beta: float) -> float:
        return float(np.interp(beta, self.indices, self.levels))

    def index(self, level: float) -> float:
        return float(np.interp(level, self.levels, self.indices))


def _coefficient_nodes(root: Floats, scatter: float, beta: float) -> tuple[Floats, Floats, bool]:
    """Return nodes [node, axis] and weights for the coefficients' normal variables, and whether they are enough.

    The less the loads scatter against the coefficients, the more the probability is a step between two nodes. Gauss
    and Hermite's few nodes then give way to an even grid.
    """
    axes = root.shape[1]
    if not axes:
        return np.zeros((1, 0)), np.ones(1), True
    needed = _NODE_SPACING * scatter / np.hypot(scatter, np.abs(root).max())
    nodes, weights = np.polynomial.hermite_e.hermegauss(21 if axes == 1 else 9)
    reach = beta + 4.0
    if (spacing := np.diff(nodes).min()) > needed:
        spacing = max(needed, 2 * reach / (_MOST_NODES if axes == 1 else _MOST_NODES / 5))
        nodes = spacing * np.arange(-(reach // spacing), reach // spacing + 1)
        weights = np.exp(-(nodes**2) / 2)
    grid, shares = (np.array([*product(values, repeat=axes)]) for values in (nodes, weights / weights.sum()))
    near = (grid**2).sum(axis=1) <= reach**2
    return grid[near], shares.prod(axis=1)[near], bool(spacing <= 2 * needed)


def _survival_of_greatest(masses: Floats, pulses: float) -> Floats:
    above = np.append(np.cumsum(masses[::-1])[-2::-1], 0.0)
    return -np.expm1(pulses * np.log1p(-np.minimum(above, 1.0 - 1e-16)))
