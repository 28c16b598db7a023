"""Several random variables, which may be correlated."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from spanlife._base._arrays import Floats
from spanlife.uncertainty._sampling import Design, standard_normals
from spanlife.uncertainty._variables import Variable

Values = dict[str, Floats]
Function = Callable[[Values], ArrayLike]  # from a column of samples for each name to one value for each sample
Seed = int | np.random.Generator
Correlating = Literal["nataf", "iman-conover"]


@dataclass(frozen=True)
class RandomVector:
    """Named random variables with Nataf's joint distribution: correlated normals, each mapped to its variable.

    Parameters
    ----------
    variables
        The variables by name.
    correlations
        Pearson's coefficients by pair of names; pairs left out are independent.

    Examples
    --------
    >>> RandomVector(dict.fromkeys("abc", Variable("normal", 0, 1)), {("a", "c"): 0.5}).groups
    [('a', 'c'), ('b',)]
    """

    variables: Mapping[str, Variable]
    correlations: Mapping[tuple[str, str], float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not self.variables:
            raise ValueError("give at least one variable")
        for (a, b), value in self.correlations.items():
            if a == b or not {a, b} <= set(self.variables) or (b, a) in self.correlations or not -1.0 < value < 1.0:
                raise ValueError(
                    f"the correlation of {a} and {b} must be given once, for two known variables, and lie between -1 "
                    "and 1"
                )
        _ = self._root  # raises now if the correlations cannot be met

    def __len__(self) -> int:
        return len(self.variables)

    @cached_property
    def groups(self) -> list[tuple[str, ...]]:
        """The names, with those together that correlations link."""
        group = {name: {name} for name in self.variables}
        for (a, b), value in self.correlations.items():
            if value:
                group |= dict.fromkeys(group[a] | group[b], group[a] | group[b])
        in_order = (tuple(name for name in self.variables if name in members) for members in group.values())
        return list(dict.fromkeys(in_order))

    def from_normal(self, u: ArrayLike) -> Values:
        """The values of independent standard normal samples u[sample, variable]."""
        return self._marginals(self._correlated(np.asarray(u, float)))

    def sample(
        self, size: int, *, design: Design = "latin-hypercube", correlating: Correlating = "nataf", seed: Seed = 0
    ) -> Values:
        """Draw `size` samples by name. "iman-conover" only reorders columns, so a Latin hypercube keeps its strata."""
        u = standard_normals(size, len(self), design, np.random.default_rng(seed))
        if correlating == "nataf":
            return self.from_normal(u)
        if correlating != "iman-conover" or size <= len(self) + 1:
            raise ValueError("correlating is 'nataf', or 'iman-conover' with more samples than variables")
        whitened = np.linalg.solve(np.linalg.cholesky(np.atleast_2d(np.cov(u.T))), u.T).T
        ranks = self._correlated(whitened).argsort(axis=0).argsort(axis=0)
        return self._marginals(np.take_along_axis(np.sort(u, axis=0), ranks, axis=0))

    def _with(self, changed: Mapping[str, Variable]) -> "RandomVector":
        return replace(self, variables={**self.variables, **changed})

    def _columns(self, names: tuple[str, ...]) -> list[int]:
        return [list(self.variables).index(name) for name in names]

    def _marginals(self, z: Floats) -> Values:
        return {name: variable.from_normal(z[:, i]) for i, (name, variable) in enumerate(self.variables.items())}

    def _correlated(self, u: Floats) -> Floats:
        return (self._root @ u.T).T if self.correlations else u

    @cached_property
    def _root(self) -> Floats:
        matrix = np.eye(len(self))
        for (a, b), value in self.correlations.items():
            i, j = self._columns((a, b))
            try:
                matrix[i, j] = matrix[j, i] = _normal_correlation(self.variables[a], self.variables[b], value)
            except ValueError:
                raise ValueError(
                    f"no two variables with the distributions of {a} and {b} have a correlation of {value:g}"
                ) from None
        try:
            return np.linalg.cholesky(matrix)
        except np.linalg.LinAlgError:
            raise ValueError("the correlations contradict one another: their matrix is not positive definite") from None


def _normal_correlation(first: Variable, second: Variable, wanted: float) -> float:
    """Return the normals' correlation that gives the variables the wanted one (Liu and Der Kiureghian, 1986)."""
    from scipy.optimize import brentq  # slow to import

    if first._is_constant or second._is_constant or not wanted:
        return wanted
    u, weights = np.polynomial.hermite_e.hermegauss(48)
    weights /= weights.sum()
    x, y = first.from_normal(u), second.from_normal(u)
    x, y_mean = x - weights @ x, weights @ y
    scale = np.sqrt((weights @ x**2) * (weights @ (y - y_mean) ** 2))

    def excess(rho: float) -> float:
        y_given_x = second.from_normal(rho * u[:, None] + np.sqrt(1 - rho**2) * u)
        return (weights * x) @ (y_given_x - y_mean) @ weights / scale - wanted

    return brentq(excess, -1 + 1e-9, 1 - 1e-9, xtol=1e-10)


def evaluate(function: Function, values: Values, *, finite: bool) -> Floats:
    """Call the function on the samples, and raise on NaN; also on infinity, if the result must be `finite`."""
    size = len(next(iter(values.values())))
    result = np.asarray(function(values), float)
    if result.shape[-1:] != (size,):
        raise ValueError(
            f"the function returned the shape {result.shape} for {size} samples; return one value for each"
        )
    bad = (~np.isfinite(result) if finite else np.isnan(result)).reshape(-1, size).any(axis=0)
    if bad.any():
        where = ", ".join(f"{name} = {column[bad.argmax()]:.6g}" for name, column in values.items())
        raise FloatingPointError(
            f"the function is {'not finite' if finite else 'not a number'} for {bad.sum()} of {size} samples, first "
            f"at {where}"
        )
    return result
