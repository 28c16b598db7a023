"""Design values of sums, Fiessler (3.9), and the factors that follow from them.

Effects are a_i = d_i B_i: each load's effect at its own design value. A sum is a sequence of terms, each a load's
number and its effect; a load may come several times, as independent loads of one kind.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import Literal

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.uncertainty._pulse_dependence import among, correlated_sum, exclusive_sum, linked_groups
from spanlife.uncertainty._pulse_loads import Load, of_greatest
from spanlife.uncertainty._pulse_sums import Exact, Form, Greatest

Terms = Sequence[tuple[int, float]]
RATIOS = np.arange(1, 11) / 10
DIRECTIONS = np.array([*((1.0, t) for t in RATIOS), *((t, 1.0) for t in RATIOS[-2::-1])])  # of two loads


@dataclass(frozen=True)
class Surface:
    loads: Sequence[Load]
    beta: float
    method: Literal["form", "exact"] = "exact"
    favourable: bool = False  # all act against failure, so their least value in the period counts
    correlations: Floats | None = None  # of the standard normal values of loads with equal repetitions
    exclusive: Sequence[Sequence[int]] = ()  # groups of loads with equal repetitions, of which one acts at a time
    _known: dict[tuple[tuple[int, float], ...], Greatest] = field(default_factory=dict, init=False, repr=False)

    @property
    def _sign(self) -> float:
        return -1.0 if self.favourable else 1.0

    @cached_property
    def _turned(self) -> list[Load]:
        """The loads with the sign that makes their worst value the greatest."""
        return [load.scaled(self._sign) for load in self.loads]

    def _engine(self, loads: Sequence[Load]) -> Greatest:
        return Form.of(loads) if self.method == "form" else Exact.of(loads, self.beta)

    @cached_property
    def design_values(self) -> Floats:
        return np.array([self._sign * self._engine([load]).level(self.beta) for load in self._turned])

    @cached_property
    def _with_fixed_coefficients(self) -> "Surface | None":
        fixed = [replace(load, coefficient_cov=0.0) for load in self.loads]
        return replace(self, loads=fixed) if any(load.coefficient_cov for load in self.loads) else None

    def _greatest(self, terms: Terms) -> Greatest:
        key = tuple(sorted((int(i), float(a)) for i, a in terms if a > 0.0))
        if key not in self._known:
            self._known[key] = self._engine(list(self._independent_parts(key)))
        return self._known[key]

    def _independent_parts(self, terms: Terms) -> Iterator[Load]:
        """Yield the terms as loads, with those that depend on one another joined into one."""
        numbers = [i for i, _ in terms]
        parts = [self._turned[i].scaled(a / self.design_values[i]) for i, a in terms]
        correlations = among(self.correlations, numbers)
        exclusions = np.array([[self.exclude(i, j) for j in numbers] for i in numbers])
        for group in linked_groups(correlations + exclusions):
            chosen, within = [parts[n] for n in group], np.ix_(group, group)
            if len(group) == 1:
                yield chosen[0]
            elif exclusions[within].any():
                yield exclusive_sum(chosen)
            else:
                yield correlated_sum(chosen, correlations[within], first_order=self.method == "form")

    def exclude(self, i: int, j: int) -> bool:
        """Tell whether two loads never act together."""
        return i != j and any(i in group and j in group for group in self.exclusive)

    def correlation(self, i: int, j: int) -> float:
        return float(among(self.correlations, [i, j])[0, 1])

    def coarseness(self) -> float:
        """Return the widest cell of the sums convolved so far, over the sum's greatest effect."""
        known = self._known.items()
        return max((s.cell / max(a for _, a in terms) for terms, s in known if isinstance(s, Exact)), default=0.0)

    def value(self, terms: Terms) -> float:
        """Return B, the design value of the sum."""
        return self._sign * self._greatest(terms).level(self.beta)

    def needed(self, terms: Terms) -> float:
        """What a rule must reach: with random coefficients, the worse of the values with and without them, Fiessler
        (3.6)."""
        fixed = self._with_fixed_coefficients
        return (min if self.favourable else max)(self.value(terms), fixed.value(terms)) if fixed else self.value(terms)

    def reached(self, terms: Terms, value: float) -> float:
        """The reliability index of a design for `value`."""
        return self._greatest(terms).index(self._sign * value)

    def curve(self, i: int, j: int) -> Floats:
        """Points [c_i, c_j] of the combination curve, along DIRECTIONS."""
        return DIRECTIONS / np.array([[self.needed([(i, a), (j, b)])] for a, b in DIRECTIONS])

    def pair_factor(self, i: int, j: int) -> float:
        """The least safe psi of Fiessler's (4.23), over all directions. For a convex curve it is (4.27). It is never
        cut at 1."""
        points = self.curve(i, j)
        factors = (1.0 - points.max(axis=1)) / points.min(axis=1)
        return float(factors.min() if self.favourable else factors.max())

    def pair_factors(self) -> Floats:
        """Return psi for every pair of loads; the diagonal is for two independent loads of one kind."""
        size = len(self.loads)
        return np.array([[self.pair_factor(min(i, j), max(i, j)) for j in range(size)] for i in range(size)])

    def tangent(self, i: int, j: int) -> float:
        """T of Fiessler's (3.28) to (3.30): where load j alone is at its design value, what a little of load i adds."""
        small, large = self._turned[i], self._turned[j]
        if small.coefficient_cov or large.coefficient_cov:
            return np.nan
        if self.exclude(i, j):
            return 0.0
        if correlation := self.correlation(i, j):
            mean = small.mean_given(float(of_greatest(np.array(self.beta), large.repetitions)), correlation)
        else:
            mean = small.mean_of_greatest(max(small.repetitions / large.repetitions, 1.0))
        return self._sign * mean / self.design_values[i]

    def storey_factors(self, i: int, count: int) -> Floats:
        """Fiessler (4.42): what the first, the second and each further load of one kind adds."""
        return np.diff([self.needed([(i, 1.0)] * n) for n in range(1, count + 1)], prepend=0.0)


def vertices(factors: Floats) -> Iterator[Terms]:
    """Yield the sums of three or more loads, Fiessler (4.32), where all rows of (4.30) are equal: a convex surface's
    worst."""
    for size in range(3, len(factors) + 1):
        for chosen in combinations(range(len(factors)), size):
            point = np.linalg.lstsq(np.where(np.eye(size), 1.0, factors[np.ix_(chosen, chosen)]), np.ones(size))[0]
            if (point > 1e-6).all():
                yield list(zip(chosen, point.tolist(), strict=True))
