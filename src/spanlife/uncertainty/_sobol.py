"""Sobol indices: the shares of an output's variance that each input causes, alone and in all."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife.uncertainty._control import Outputs
from spanlife.uncertainty._replicates import jackknife, replicated_normals, with_interval
from spanlife.uncertainty._vector import Function, RandomVector, Seed, Values, evaluate

SobolEstimator = Literal["saltelli", "correlation"]


def sobol_indices(
    function: Function,
    vector: RandomVector,
    size: int = 8192,
    *,
    estimator: SobolEstimator = "saltelli",
    seed: Seed = 0,
) -> pd.DataFrame:
    """Estimate the share of the variance of `function` that each variable of `vector` causes, alone and in all.

    Parameters
    ----------
    size, seed
        The samples, rounded up to a power of two, and their seed. The calls are `size` times (rows + 2).
    estimator
        Saltelli's and Jansen's estimators, or correlations, which are noisier for small indices.

    Returns
    -------
    pandas.DataFrame
        `first_order` and `total`, with 95 % intervals as `_low` and `_high`. Correlated variables form a row `a+b`.
        An output that is not finite raises FloatingPointError instead, a constant one ValueError.

    Examples
    --------
    >>> from spanlife.uncertainty import Variable
    >>> vector = RandomVector({"a": Variable("normal", 0, 3), "b": Variable("normal", 0, 4)})
    >>> sobol_indices(lambda x: x["a"] + x["b"], vector)["total"].round(2).tolist()
    [0.36, 0.64]
    """
    u = replicated_normals(size, 2 * len(vector), np.random.default_rng(seed))
    outputs = np.array([evaluate(function, values, finite=True) for values in mixed_samples(vector, vector.groups, u)])
    return indices_from(Outputs(outputs, outputs), ["+".join(group) for group in vector.groups], estimator)


def mixed_samples(vector: RandomVector, groups: Sequence[tuple[str, ...]], u: Floats) -> list[Values]:
    """Two samples A and B from the normals' even and odd columns, and then B with each group from A."""
    a, b = vector.from_normal(u[:, ::2]), vector.from_normal(u[:, 1::2])
    return [a, b, *(b | {name: a[name] for name in group} for group in groups)]


def indices_from(outputs: Outputs, names: Sequence[str], estimator: SobolEstimator) -> pd.DataFrame:
    """Saltelli's estimator (2010) of the first order with Jansen's (1999) of the total; or the correlations
    Sanio's (6-4) and (6-5), which are noisier for small indices."""
    if estimator not in ("saltelli", "correlation"):
        raise ValueError(f"'{estimator}' is no estimator; use saltelli or correlation")
    if np.ptp(outputs.exact[:2]) <= 1e-13 * np.abs(outputs.exact[:2]).max():
        raise ValueError("the output does not vary, so it has no sensitivity indices")

    def terms(centred: Floats) -> Floats:
        a, b, mixed = centred[:, :1], centred[:, 1:2], centred[:, 2:]
        square = np.broadcast_to((a * a + b * b) / 2, mixed.shape)
        if estimator == "saltelli":
            return np.stack([a * (mixed - b), (b - mixed) ** 2 / 2, square], axis=1)
        return np.stack([a * mixed, square - b * mixed, square], axis=1)

    means = outputs.less(outputs.means()[:, :2].mean()).means(terms)
    with np.errstate(invalid="ignore"):
        value, low, high = jackknife(lambda parts: parts[:, :2].sum(axis=0) / parts[:, 2:].sum(axis=0), means)
    columns = with_interval("first_order", (value[0], low[0], high[0]))
    columns |= with_interval("total", (value[1], low[1], high[1]))
    return pd.DataFrame(columns, pd.Index(names, name="variable"))
