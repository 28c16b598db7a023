"""Bayes's rule for readings that are linear in some variables, or in their logarithms, and have normal errors."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats
from spanlife.uncertainty._variables import Variable
from spanlife.uncertainty._vector import RandomVector

Slopes = Sequence[Mapping[str, float]]  # of each reading: its change for one unit of each variable, at the means
CONTRADICTING = 2.0  # standard deviations: one reading in twenty of a sound case lies further out
_BY_LOGARITHM = ("lognormal", "gamma", "weibull")
_SLIGHT_CORRELATION = 0.03
_MOST_ROUNDS, _SETTLED = 20, 1e-3  # the latter in standard deviations


class Posterior(NamedTuple):
    variables: dict[str, Variable]  # those that the readings changed
    correlations: dict[tuple[str, str], float]  # all
    shift: Floats  # of what each reading reads
    std_before: Floats
    std: Floats
    surprise: float  # in standard deviations: of the readings together, or of the oddest
    moves: Floats  # of each variable's mean, in its standard deviations before


def spread(variable: Variable) -> float:
    """Give a variable's change for one deviation of its normal, at its mean and before any cut."""
    std = float(variable._uncut.std()) if variable.std is None else variable.std
    if variable.distribution in _BY_LOGARITHM:
        return variable.mean * float(np.sqrt(np.log1p((std / variable.mean) ** 2)))
    return std


def moved_mean(variable: Variable, move: Floats | float) -> Floats:
    """Give a variable's mean after it has moved by so many deviations of its normal."""
    change = np.asarray(move) * spread(variable)
    if variable.distribution in _BY_LOGARITHM:
        return variable.mean * np.exp(change / variable.mean)
    return variable.mean + change


def moved_slope(variable: Variable, move: float) -> float:
    """Give the slope of `moved_mean` there, over that before the move."""
    return float(moved_mean(variable, move) / variable.mean) if variable.distribution in _BY_LOGARITHM else 1.0


def design(vector: RandomVector, slopes: Slopes) -> Floats:
    """Give the slopes for one deviation of each variable, as [reading, variable]. Other names have no scatter."""
    return np.array([[row.get(name, 0.0) * spread(v) for name, v in vector.variables.items()] for row in slopes])


def weighed(
    vector: RandomVector, slopes: Slopes, errors: Floats, deviations: Floats, held: Collection[str] = ()
) -> Posterior:
    """Make the Bayesian update of the variables with these readings.

    `errors` is the readings' covariance, and `deviations` are how far they lie from what the means give. The `held`
    variables keep mean and scatter, which then blurs the readings for the others (Schmidt's filter).
    """
    rows, prior = design(vector, slopes), _correlation_matrix(vector)
    expected = rows @ prior @ rows.T + errors
    gain = np.linalg.solve(expected, rows @ prior).T * [[name not in held] for name in vector.variables]
    kept = np.eye(len(prior)) - gain @ rows
    covariance, moves = kept @ prior @ kept.T + gain @ errors @ gain.T, gain @ deviations
    together = np.linalg.solve(expected, np.ones(len(deviations)))
    # The oddest of several readings is that odd more often than a single one (Bonferroni).
    oddest = len(deviations) * special.ndtr(-np.abs(deviations / np.sqrt(np.diag(expected))).max())
    surprise = max(abs(together @ deviations) / np.sqrt(together.sum()), -special.ndtri(np.clip(oddest, 1e-300, 0.5)))
    before, after = (np.sqrt(np.diag(rows @ matrix @ rows.T)) for matrix in (prior, covariance))
    return Posterior(*_rebuilt(vector, moves, covariance), rows @ moves, before, after, float(surprise), moves)


def settled(
    vector: RandomVector,
    linearised: Callable[[Mapping[str, float]], tuple[Slopes, Floats]],
    errors: Floats,
    observed: Floats,
    held: Collection[str] = (),
    least_moves: Sequence[float] | float = -np.inf,
) -> tuple[Slopes, Floats, bool]:
    """Linearise readings where they lead the variables, by the method of Gauss and Newton.

    Slopes from the prior means could carry the prediction beyond the reading. `linearised` gives the slopes and the
    predictions where the variables have moved by so many deviations. Return the slopes and the deviations for
    `weighed`, and whether they have settled.
    """
    moves = np.zeros(len(vector))
    for _ in range(_MOST_ROUNDS):
        slopes, predicted = linearised(dict(zip(vector.variables, moves, strict=True)))
        deviations = observed - predicted + design(vector, slopes) @ moves
        before, moves = moves, np.maximum(weighed(vector, slopes, errors, deviations, held).moves, least_moves)
        if np.abs(moves - before).max() < _SETTLED:
            return slopes, deviations, True
    return slopes, deviations, False


def narrowed(vector: RandomVector, information: Floats) -> RandomVector:
    """Give the variables after readings that confirm their means. `information` is design' errors⁻¹ design."""
    covariance = np.linalg.inv(np.linalg.inv(_correlation_matrix(vector)) + information)
    variables, correlations = _rebuilt(vector, np.zeros(len(vector)), covariance)
    return RandomVector({**vector.variables, **variables}, correlations)


def information_of(vector: RandomVector, left: Mapping[str, Variable]) -> Floats:
    """Give the information of one reading of each variable that alone would leave it this scatter."""
    shares = [
        (spread(left[name]) / spread(variable)) ** 2 if name in left and spread(variable) else 1.0
        for name, variable in vector.variables.items()
    ]
    return np.diag(1.0 / np.clip(shares, 1e-8, 1.0) - 1.0)


def _correlation_matrix(vector: RandomVector) -> Floats:
    """Take Pearson's coefficients for those of the normals. At scatters of a few tenths they differ by hundredths."""
    matrix = np.eye(len(vector))
    for pair, value in vector.correlations.items():
        i, j = vector._columns(pair)
        matrix[i, j] = matrix[j, i] = value
    return matrix


def _rebuilt(
    vector: RandomVector, moves: Floats, covariance: Floats
) -> tuple[dict[str, Variable], dict[tuple[str, str], float]]:
    names = list(vector.variables)
    shares = np.sqrt(np.diag(covariance))
    variables = {}
    for (name, old), move, share in zip(vector.variables.items(), moves, shares, strict=True):
        if abs(move) < 1e-9 and abs(share - 1.0) < 1e-9:
            continue
        mean = moved_mean(old, move)
        std = share * spread(old)
        is_log = old.distribution in _BY_LOGARITHM
        if is_log:
            std = mean * np.sqrt(np.expm1((std / old.mean) ** 2))
        ends = (old.lower, old.upper) if old.lower < mean < old.upper else ()
        variables[name] = Variable("lognormal" if is_log else "normal", float(mean), float(std), *ends)
    matrix = np.clip(covariance / np.outer(shares, shares), -0.995, 0.995)
    # Slight correlations would only merge the groups of the sensitivity analysis.
    sparse = np.where(np.abs(matrix) < _SLIGHT_CORRELATION, 0.0, matrix)
    matrix = sparse if np.linalg.eigvalsh(sparse).min() > _SLIGHT_CORRELATION else matrix
    pairs = zip(*np.nonzero(np.triu(matrix.round(4), 1)), strict=True)
    return variables, {(names[i], names[j]): round(float(matrix[i, j]), 4) for i, j in pairs}
