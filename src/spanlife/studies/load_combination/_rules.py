"""Rules that give a sum's design value from the single ones."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.uncertainty._design_values import Surface, Terms


def rows(factors: Floats, terms: Terms) -> Floats:
    """Return the sum of effects with each load leading in turn, and factors[leading, other] on the rest, Fiessler
    (4.30)."""
    numbers, effects = [i for i, _ in terms], np.array([a for _, a in terms])
    return np.where(np.eye(len(terms)), 1.0, factors[np.ix_(numbers, numbers)]) @ effects


def by_leading_load(factors: Floats, terms: Terms, *, favourable: bool = False) -> float:
    """Return the worst sum over the leading loads. This is Fiessler's rule if the factors are symmetric (4.23),
    Turkstra's and Madsen's if not (4.15), and that of companion actions if they depend on the other alone (4.12)."""
    sums = rows(factors, terms)
    return float(sums.min() if favourable else sums.max())


def by_reduction(factors: Floats, terms: Terms) -> float:
    """Combine effects by a load reduction factor, Fiessler (4.18): the greatest among those of the pairs."""
    factor = max((factors[i, j] for n, (i, _) in enumerate(terms) for j, _ in terms[:n]), default=1.0)
    return float(max(max(a for _, a in terms), factor * sum(a for _, a in terms)))


def by_din_1050(stress_ratio: float, main: int, terms: Terms) -> float:
    """Combine effects by DIN 1050, Fiessler (4.20) and (4.21). The result jumps where the main load vanishes."""
    main_effect, total = sum(a for i, a in terms if i == main), sum(a for _, a in terms)
    return max(main_effect, stress_ratio * total) if main_effect else total


def by_groups(factors: Floats, storeys: Mapping[int, Floats], terms: Terms, *, favourable: bool = False) -> float:
    """Combine effects by Fiessler's (4.43) for each kind that comes several times and (4.30) for the rest, added up
    (4.44)."""
    kinds = {i: sorted((a for j, a in terms if j == i), reverse=True) for i, _ in terms}
    single = [(i, effects[0]) for i, effects in kinds.items() if len(effects) == 1]
    repeated = sum(storeys[i][: len(effects)] @ effects for i, effects in kinds.items() if len(effects) > 1)
    return float(repeated + (by_leading_load(factors, single, favourable=favourable) if single else 0.0))


def turkstra_factors(surface: Surface) -> Floats:
    """Calibrate Turkstra's factors, with the rule's corner on the point of each curve where it saves most."""
    factors = np.ones((len(surface.loads),) * 2)
    for i, j in product(range(len(factors)), repeat=2):
        points = surface.curve(min(i, j), max(i, j))
        corner = points[points.sum(axis=1).argmax()]
        leading, other = corner if i <= j else corner[::-1]
        factors[i, j] = (1.0 - leading) / other if i != j else surface.pair_factor(i, i)
    return factors
