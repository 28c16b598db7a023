"""Designs of independent standard normal samples."""

from typing import Literal

import numpy as np
from scipy import special

from spanlife._base._arrays import Floats

Design = Literal["random", "latin-hypercube", "sobol"]


def standard_normals(size: int, dimensions: int, design: Design, rng: np.random.Generator) -> Floats:
    """Draw standard normals [sample, dimension]. A Sobol sequence is scrambled, and is best at a power of two."""
    if design == "random":
        return rng.standard_normal((size, dimensions))
    from scipy.stats import qmc  # slow to import

    if design == "latin-hypercube":
        uniform = qmc.LatinHypercube(dimensions, rng=rng).random(size)
    elif design == "sobol":
        uniform = qmc.Sobol(dimensions, bits=52, rng=rng).random_base2((size - 1).bit_length())[:size]
    else:
        raise ValueError(f"'{design}' is no design; use random, latin-hypercube or sobol")
    return special.ndtri(np.clip(uniform, 1e-16, 1.0 - 1e-16))
