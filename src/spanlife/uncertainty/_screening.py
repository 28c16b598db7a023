"""Cheap looks at sensitivity: derivatives at the mean, and Morris's elementary effects."""

import threading
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy import special

from spanlife._base._arrays import Floats
from spanlife.uncertainty._statistics import t_95
from spanlife.uncertainty._vector import Function, RandomVector, Seed, evaluate

_STEP = 0.05  # standard deviations
_SEEDING = threading.Lock()  # SALib seeds NumPy's global generator, which all threads share
_CANDIDATES = 3  # trajectories drawn for each that is kept


def local_indices(function: Function, vector: RandomVector) -> pd.DataFrame:
    """Rank the variables of `vector` by the derivatives of `function` at their means, ignoring correlations.

    Returns
    -------
    pandas.DataFrame
        By variable: `effect`, the derivative times the standard deviation, and its square's `share` of all squares.

    Examples
    --------
    >>> from spanlife.uncertainty import Variable
    >>> vector = RandomVector({"a": Variable("normal", 0, 3), "b": Variable("normal", 0, 4)})
    >>> local_indices(lambda x: x["a"] + x["b"], vector)["share"].round(2).tolist()
    [0.36, 0.64]
    """
    offsets = _STEP * np.kron(np.eye(len(vector)), [1.0, -1.0])
    values = {
        name: v.mean + offset * (v._uncut.std() if v.std is None else v.std)
        for (name, v), offset in zip(vector.variables.items(), offsets, strict=True)
    }
    up, down = evaluate(function, values, finite=True).reshape(-1, 2).T
    effect = (up - down) / (2 * _STEP)
    share = effect**2 / (effect @ effect or np.nan)
    return pd.DataFrame({"effect": effect, "share": share}, pd.Index(vector.variables, name="variable"))


def morris_screening(
    function: Function, vector: RandomVector, trajectories: int = 20, *, levels: int = 6, seed: Seed = 0
) -> pd.DataFrame:
    """Screen the variables of `vector` by Morris's elementary effects on `function`.

    Parameters
    ----------
    trajectories, seed
        How many are kept, the most spread out of three times as many (Campolongo et al., 2007; Ruano et al., 2012).
    levels
        The even number of quantiles in each variable's grid.

    Returns
    -------
    pandas.DataFrame
        The effects' `mean`, mean size `mu_star` with its 95 % interval, and deviation `sigma`, in the output's unit.
        Correlated variables move together, and have only `mu_star`.

    Examples
    --------
    >>> from spanlife.uncertainty import Variable
    >>> vector = RandomVector(dict.fromkeys("ab", Variable("uniform", 0.5, lower=0, upper=1)))
    >>> morris_screening(lambda x: 2 * x["a"] - x["b"], vector)["mu_star"].round(2).tolist()
    [2.0, 1.0]
    """
    if levels % 2 or levels < 2 or trajectories < 2:
        raise ValueError("use an even number of levels, or a step leaves the grid; and at least two trajectories")
    names, groups = list(vector.variables), vector.groups
    # An extra variable that nothing reads keeps SALib from refusing a single group.
    labels = [next(str(i) for i, group in enumerate(groups) if name in group) for name in names]
    number = int(np.random.default_rng(seed).integers(1, 2**31))
    with _SEEDING:
        grid = _grid((*labels, "spare"), trajectories, levels, number)[:, :-1]
    shares = (np.round(grid * (levels - 1)) + 0.5) / levels  # the middles of equally likely classes
    outputs = evaluate(function, vector.from_normal(special.ndtri(shares)), finite=True).reshape(trajectories, -1)
    moves, rows = np.diff(shares.reshape(trajectories, -1, len(names)), axis=1), []
    for group in groups:
        move = moves[..., vector._columns(group)[0]]
        effects = np.diff(outputs)[move != 0.0] / move[move != 0.0]
        size = np.abs(effects).mean()
        half = t_95(trajectories - 1) * np.abs(effects).std(ddof=1) / np.sqrt(trajectories)
        signed = (effects.mean(), effects.std(ddof=1)) if len(group) == 1 else (np.nan, np.nan)
        rows.append((size, max(size - half, 0.0), size + half, *signed))
    index = pd.Index(["+".join(group) for group in groups], name="variable")
    return pd.DataFrame(rows, index, ["mu_star", "mu_star_low", "mu_star_high", "mean", "sigma"])


@lru_cache(maxsize=1)  # all joints and methods of a case ask for the same
def _grid(groups: tuple[str, ...], trajectories: int, levels: int, seed: int) -> Floats:
    from SALib.sample import morris  # slow to import

    names = [str(number) for number in range(len(groups))]
    problem = {"num_vars": len(names), "names": names, "bounds": [[0.0, 1.0]] * len(names), "groups": list(groups)}
    return morris.sample(problem, _CANDIDATES * trajectories, levels, trajectories, seed=seed)
