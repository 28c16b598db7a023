"""Cheap looks at sensitivity: derivatives at the mean, and Morris's elementary effects."""

import numpy as np
import pandas as pd
from scipy import special

from spanlife.uncertainty._statistics import t_95
from spanlife.uncertainty._vector import Function, RandomVector, Seed, evaluate

_STEP = 0.05  # standard deviations
_CANDIDATES = 3  # trajectories drawn for each that is kept


def local_indices(function: Function, vector: RandomVector) -> pd.DataFrame:
    """By variable, `effect`: the derivative at the means times the standard deviation; and `share`: its square
    over the sum of all squares. Correlations play no part."""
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
    """By variable, of the elementary effects on a grid of quantiles: their `mean`, the mean of their sizes
    `mu_star` with its 95 % interval, and their deviation `sigma`.

    Of three times as many trajectories, those most spread out are used (Campolongo et al., 2007; Ruano et al.,
    2012). Correlated variables move together, and have only `mu_star`.
    """
    from SALib.sample import morris  # slow to import

    if levels % 2 or levels < 2 or trajectories < 2:
        raise ValueError("use an even number of levels, or a step leaves the grid; and at least two trajectories")
    names, groups = list(vector.variables), vector.groups
    # An extra variable that nothing reads keeps SALib from refusing a single group.
    labels = [next(str(i) for i, group in enumerate(groups) if name in group) for name in names]
    count = len(names) + 1
    problem = {"num_vars": count, "names": [*names, ""], "bounds": [[0.0, 1.0]] * count, "groups": [*labels, "spare"]}
    number = int(np.random.default_rng(seed).integers(1, 2**31))
    grid = morris.sample(problem, _CANDIDATES * trajectories, levels, trajectories, seed=number)[:, :-1]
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
