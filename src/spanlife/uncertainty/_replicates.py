"""Estimates from several independently scrambled Sobol sequences, whose scatter gives honest intervals.

A bootstrap would take the points for random ones, and overstate the error many times.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.uncertainty._sampling import standard_normals
from spanlife.uncertainty._statistics import t_95

REPLICATES = 16


def replicated_normals(size: int, dimensions: int, rng: np.random.Generator) -> Floats:
    """At least `size` samples: REPLICATES sequences, each a power of two long, one after the other."""
    if size < 8 * REPLICATES:
        raise ValueError(f"give at least {8 * REPLICATES} samples")
    length = 1 << (-(-size // REPLICATES) - 1).bit_length()
    return np.vstack([standard_normals(length, dimensions, "sobol", rng) for _ in range(REPLICATES)])


def by_replicate(outputs: Floats) -> Floats:
    """Reshape [..., sample] to [replicate, ..., sample]."""
    return np.moveaxis(outputs.reshape(*outputs.shape[:-1], REPLICATES, -1), -2, 0)


def jackknife(statistic: Callable[[Floats], Floats], replicates: Floats) -> tuple[Floats, Floats, Floats]:
    """The statistic of all replicates, and its 95 % interval, from leaving out one at a time."""
    value, count = statistic(replicates), len(replicates)
    without = np.array([statistic(np.delete(replicates, left_out, axis=0)) for left_out in range(count)])
    half = t_95(count - 1) * np.sqrt((count - 1) * without.var(axis=0))
    return value, value - half, value + half


def with_interval(name: str, estimate: Iterable[Any]) -> dict[str, Any]:
    return dict(zip((name, f"{name}_low", f"{name}_high"), estimate, strict=True))
