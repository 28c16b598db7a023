"""Sobol indices with intervals, against SALib: the g-function of 20 variables, 2^14 samples a matrix.

The time is that of sampling, the function and the analysis. The error is the greatest over all indices.
"""

import numpy as np
from SALib.analyze import sobol as analysis
from SALib.sample import sobol as sampling
from timing import cpu_seconds, show

from spanlife._base._arrays import Floats
from spanlife.uncertainty import RandomVector, Variable, sobol_indices

A = np.array([0, 1, 4.5, 9, *[99] * 16])
NAMES, SIZE = [f"x{n}" for n in range(20)], 2**14
PARTS = 1 / 3 / (1 + A) ** 2
EXACT = np.array([PARTS, PARTS * np.prod(1 + PARTS) / (1 + PARTS)]) / (np.prod(1 + PARTS) - 1)


def g(columns: Floats) -> Floats:
    return np.prod((np.abs(4 * columns - 2) + A[:, None]) / (1 + A[:, None]), axis=0)


def peer(seed: int = 1) -> tuple[Floats, float]:
    problem = {"num_vars": 20, "names": NAMES, "bounds": [[0, 1]] * 20}
    outputs = g(sampling.sample(problem, SIZE, calc_second_order=False, seed=seed).T)
    found = analysis.analyze(problem, outputs, calc_second_order=False, seed=seed)
    return np.array([found["S1"], found["ST"]]), max(found["S1_conf"].max(), found["ST_conf"].max())


def ours(seed: int = 1, size: int = SIZE) -> tuple[Floats, float]:
    vector = RandomVector(dict.fromkeys(NAMES, Variable("uniform", 0.5, None, 0, 1)))
    table = sobol_indices(lambda x: g(np.array(list(x.values()))), vector, size, seed=seed)
    indices = table[["first_order", "total"]].to_numpy().T
    return indices, (table[["first_order_high", "total_high"]].to_numpy().T - indices).max()


def main() -> None:
    sides = {"SALib": peer, "spanlife": ours, "spanlife, 4 times the samples": lambda seed=1: ours(seed, 4 * SIZE)}
    seconds = cpu_seconds(*sides.values())
    for (name, solve), taken in zip(sides.items(), seconds, strict=True):
        runs = [solve(seed) for seed in range(1, 9)]
        error, width = np.mean([(np.abs(indices - EXACT).max(), half) for indices, half in runs], axis=0)
        show(
            name,
            f"{taken:.3f} s, error {error:.4f}, intervals to ±{width:.4f}",
            None if solve is peer else seconds[0] / taken,
        )
