"""Stretches of consecutive windows or hours."""

import numpy as np
from numpy.typing import ArrayLike


def stretches(marked: ArrayLike) -> list[slice]:
    """Each unbroken run of marked items."""
    from scipy.ndimage import find_objects, label  # slow to import

    marked = np.asarray(marked, bool)
    return [run for (run,) in find_objects(label(marked)[0])] if marked.any() else []
