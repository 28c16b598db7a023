"""A case's loads, and which of them can be correlated or exclude one another."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Annotated

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats
from spanlife.case._base import SHARE, Between, Whole
from spanlife.case._variables import FreeVariable
from spanlife.case._yaml import Fault
from spanlife.uncertainty._pulse_dependence import LEAST_RISE, MOST_CORRELATED, common_rise, linked_groups
from spanlife.uncertainty._pulse_loads import NORMAL
from spanlife.uncertainty._variables import Variable
from spanlife.uncertainty._vector import _normal_correlation


class PulseLoad(FreeVariable):
    mean: float | None = 1.0
    """Of a pulse that is not zero. The factors do not depend on the unit."""
    repetitions: Annotated[Whole, Between(1, 10**8)] = 1
    """Pulses in the reference period. Those of a slower load must divide those of a faster one."""
    active_share: Annotated[float, Between(1e-9, 1, SHARE)] = 1.0
    """The probability that a pulse is not zero."""
    coefficient_cov: Annotated[float, Between(0, 0.3, SHARE)] = 0.0
    """Of a random, lognormal influence coefficient, which is the same for all pulses."""
    favourable: bool | None = None
    """Whether this load resists failure. By default as the case's `favourable`."""

    @property
    def is_normal(self) -> bool:
        return self.distribution == "normal" and self.lower is None and self.upper is None

    def faults(self) -> Iterator[Fault]:
        faults = list(super().faults())
        yield from faults
        if not faults and self.variable().std == 0.0:
            yield Fault((), "a fixed load takes no part in a combination. Add it to the result instead.")
        elif not faults and self.active_share < 1.0 and self.variable().from_normal(-4.0) < 0.0:
            yield Fault(("active_share",), "a load that may be absent cannot be negative. Give lower: 0.")


def copula_correlation(first: PulseLoad, second: PulseLoad, pearson: float) -> float:
    """Return the correlation of two loads' standard normal values. Raise ValueError if none gives Pearson's."""
    if pearson == 1.0 or (first.is_normal and second.is_normal):
        return pearson
    return _solved(first.variable(), second.variable(), pearson)


@cache
def _solved(first: Variable, second: Variable, pearson: float) -> float:
    try:
        return _normal_correlation(first, second, pearson)
    except ValueError:
        x = first.from_normal(NORMAL)
        y = second.from_normal(NORMAL)
        weights = special.softmax(-(NORMAL**2) / 2)
        moments = np.cov([x, y[::-1], y], aweights=weights)
        low, high = moments[0, 1:] / np.sqrt(moments[0, 0] * moments[1, 1])
        raise ValueError(
            f"these two distributions can be correlated only between {np.ceil(1e3 * low) / 1e3:g} and "
            f"{np.floor(1e3 * high) / 1e3:g}. Give a value between these, or 1 for full dependence."
        ) from None


def correlation_problem(loads: Mapping[str, PulseLoad], pearson: float) -> str | None:
    """Say why two loads cannot have this correlation, with the remedy."""
    if problem := _coincidence_problem(loads):
        return problem
    if rare := [name for name, load in loads.items() if load.active_share < 1.0]:
        return (
            f"{rare[0]} is absent at times, and a correlation does not say how often the two come together. If they "
            "always do, count only those pulses in repetitions, and remove active_share."
        )
    first, second = loads.values()
    try:
        copula_correlation(first, second, pearson)
    except ValueError as error:
        return str(error)
    return None


def copula_problem(loads: Sequence[PulseLoad], correlations: Floats) -> str | None:
    """Say why the sum of loads with these correlations of their normal values cannot be computed, with the remedy."""
    if np.linalg.eigvalsh(correlations).min() < -1e-9:
        return "the correlations contradict one another; a pair that has none given is independent. Lower them."
    for group in linked_groups(correlations):
        if all(loads[n].is_normal for n in group):
            continue
        if len(group) > MOST_CORRELATED:
            return (
                f"correlations link {len(group)} loads, but can link only {MOST_CORRELATED} unless all are normal. "
                "Describe the most closely correlated ones as one load."
            )
        if common_rise(correlations[np.ix_(group, group)]) < LEAST_RISE:
            return "the correlations are too near their limits for loads that are not normal. Bring them nearer to 0."
    return None


def exclusion_problem(loads: Mapping[str, PulseLoad]) -> str | None:
    """Say why these loads cannot exclude one another, with the remedy."""
    if problem := _coincidence_problem(loads):
        return problem
    if (total := sum(load.active_share for load in loads.values())) > 1.0 + 1e-12:
        return (
            f"these loads take turns, so their active_share can add up to 1 at most, not {total:.10g}. Give each the "
            "share of the pulses in which it acts."
        )
    return None


def _coincidence_problem(loads: Mapping[str, PulseLoad]) -> str | None:
    if len({load.repetitions for load in loads.values()}) > 1:
        counts = ", ".join(f"{name} has {load.repetitions}" for name, load in loads.items())
        return (
            f"loads that depend on one another need equal repetitions, but {counts}. Describe a faster load by its "
            "greatest value within a pulse of the slowest, or by its least if it is favourable."
        )
    if uncertain := [name for name, load in loads.items() if load.coefficient_cov]:
        return (
            f"{uncertain[0]} has a random coefficient, which is only for independent loads. Remove coefficient_cov, "
            "and widen the load's own scatter instead."
        )
    return None
