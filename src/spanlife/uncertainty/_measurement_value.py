"""The value of a measurement that narrows a variable and confirms its mean: Sanio (6-20) and (6-21)."""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife.uncertainty._control import Outputs
from spanlife.uncertainty._replicates import by_replicate, jackknife, replicated_normals, with_interval
from spanlife.uncertainty._variables import Variable
from spanlife.uncertainty._vector import Function, RandomVector, Seed, evaluate

Narrowing = Mapping[str, Variable]
SETS_TRIED = 40


def measurement_values(
    function: Function, vector: RandomVector, measured: Narrowing, size: int = 8192, *, seed: Seed = 0
) -> pd.DataFrame:
    """Estimate how much of the variance of `function` is removed by measuring each variable of `vector`.

    Parameters
    ----------
    measured
        The variables as a measurement would leave them.
    size, seed
        The number and the seed of the samples, which all variants share.

    Returns
    -------
    pandas.DataFrame
        With 95 % intervals, the variance removed by measuring a variable alone (`measurement_value`) or all others
        (`complement`), over that by measuring all; NaN unless that is surely positive. Correlated ones form one row.

    Examples
    --------
    >>> vector = RandomVector({"a": Variable("normal", 0, 3), "b": Variable("normal", 0, 4)})
    >>> exact = dict.fromkeys("ab", Variable("normal", 0, 0))
    >>> measurement_values(lambda x: x["a"] + x["b"], vector, exact)["measurement_value"].round(2).tolist()
    [0.36, 0.64]
    """
    if not measured or not set(measured) <= set(vector.variables):
        raise ValueError("`measured` must hold at least one of the vector's variables, and no others")
    u = replicated_normals(size, len(vector), np.random.default_rng(seed))
    names, variants = measuring_variants(vector, measured)
    outputs = np.array([evaluate(function, vector._with(variant).from_normal(u), finite=True) for variant in variants])
    return values_from(Outputs(outputs, outputs), names)


def measuring_variants(vector: RandomVector, measured: Narrowing) -> tuple[list[str], list[Narrowing]]:
    """The groups that can be measured; and the narrowings for none, all, each group, and all but each."""
    groups = [group for group in vector.groups if set(group) & set(measured)]
    alone = [{name: v for name, v in measured.items() if name in group} for group in groups]
    others = [{name: v for name, v in measured.items() if name not in group} for group in groups]
    return ["+".join(group) for group in groups], [{}, measured, *alone, *others]


def values_from(outputs: Outputs, names: Sequence[str]) -> pd.DataFrame:
    variances = outputs.variances()
    removed = variances[:, :1] - variances[:, 1:]
    _, least_removed, _ = jackknife(lambda parts: parts[:, 0].mean(), removed)
    if not least_removed > 0.0:
        removed = removed * np.nan
    estimates = jackknife(lambda parts: parts[:, 1:].sum(axis=0) / parts[:, 0].sum(), removed)
    value, low, high = (part.reshape(2, -1) for part in estimates)
    columns = with_interval("measurement_value", (value[0], low[0], high[0]))
    columns |= with_interval("complement", (value[1], low[1], high[1]))
    return pd.DataFrame(columns, pd.Index(names, name="variable"))


def quantile_gain(before: Floats, after: Floats, share: float) -> tuple[float, float, float]:
    """How far a quantile rises between two outputs of the same replicated samples, with its 95 % interval.

    A mean of the order statistics about the quantile is steadier than one of them.
    """
    near = share * np.linspace(0.9, 1.1, 9)

    def gain(parts: Floats) -> Floats:
        old, new = (np.quantile(parts[:, i], near, method="inverted_cdf").mean() for i in (0, 1))
        return np.array(new - old)

    with np.errstate(invalid="ignore"):  # infinite quantiles give NaN
        value, low, high = jackknife(gain, by_replicate(np.array([before, after])))
    return float(value), float(low), float(high)


def best_set(
    costs: Mapping[str, float], budget: float, gain: Callable[[tuple[str, ...]], float]
) -> tuple[tuple[str, ...], bool]:
    """The affordable set with the greatest gain, and whether all were tried.

    Gains do not add up, so each set is computed; of very many, only those whose members promise most.
    """
    every_set = (s for n in range(1, len(costs) + 1) for s in combinations(costs, n))
    sets = [s for s in every_set if sum(costs[name] for name in s) <= budget * (1 + 1e-12)]
    alone = {name: gain((name,)) for name in costs}
    tried = sorted(sets, key=lambda s: -np.nan_to_num(sum(alone[name] for name in s)))[:SETS_TRIED]
    best = max(tried, key=lambda s: (np.nan_to_num(gain(s)), -sum(costs[name] for name in s)), default=())
    return best if best and gain(best) > 0.0 else (), len(tried) == len(sets)
