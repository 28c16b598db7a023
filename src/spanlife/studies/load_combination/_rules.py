"""Rules that give a sum's design value from the single ones."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from spanlife._arrays import Floats
from spanlife.uncertainty._design_values import Surface, Terms


def rows(factors: Floats, terms: Terms) -> Floats:
    """(4.30): each load leads in turn, and factors[leading, other] reduces the others."""
    numbers, effects = [i for i, _ in terms], np.array([a for _, a in terms])
    return np.where(np.eye(len(terms)), 1.0, factors[np.ix_(numbers, numbers)]) @ effects


def by_leading_load(factors: Floats, terms: Terms, *, favourable: bool = False) -> float:
    """Fiessler's rule if the factors are symmetric (4.23); Turkstra's and Madsen's if not (4.15); the rule of
    companion actions if they depend on the other load alone (4.12)."""
    sums = rows(factors, terms)
    return float(sums.min() if favourable else sums.max())


def by_reduction(factors: Floats, terms: Terms) -> float:
    """The load reduction factor, (4.18). Of several pairs' factors, the greatest."""
    factor = max((factors[i, j] for n, (i, _) in enumerate(terms) for j, _ in terms[:n]), default=1.0)
    return float(max(max(a for _, a in terms), factor * sum(a for _, a in terms)))


def by_din_1050(stress_ratio: float, main: int, terms: Terms) -> float:
    """(4.20) and (4.21). It jumps where the main load vanishes."""
    main_effect, total = sum(a for i, a in terms if i == main), sum(a for _, a in terms)
    return max(main_effect, stress_ratio * total) if main_effect else total


def by_groups(factors: Floats, storeys: Mapping[int, Floats], terms: Terms, *, favourable: bool = False) -> float:
    """(4.43) for each kind that comes several times, (4.30) for the rest, and their plain sum (4.44)."""
    kinds = {i: sorted((a for j, a in terms if j == i), reverse=True) for i, _ in terms}
    single = [(i, effects[0]) for i, effects in kinds.items() if len(effects) == 1]
    repeated = sum(storeys[i][: len(effects)] @ effects for i, effects in kinds.items() if len(effects) > 1)
    return float(repeated + (by_leading_load(factors, single, favourable=favourable) if single else 0.0))


def turkstra_factors(surface: Surface) -> Floats:
    """The rule's corner is put on the point of each curve where it saves most."""
    factors = np.ones((len(surface.loads),) * 2)
    for i, j in product(range(len(factors)), repeat=2):
        points = surface.curve(min(i, j), max(i, j))
        corner = points[points.sum(axis=1).argmax()]
        leading, other = corner if i <= j else corner[::-1]
        factors[i, j] = (1.0 - leading) / other if i != j else surface.pair_factor(i, i)
    return factors
