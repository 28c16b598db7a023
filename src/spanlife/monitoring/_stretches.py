"""Stretches of consecutive windows or hours."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import find_objects, label


def stretches(marked: ArrayLike) -> list[slice]:
    """Each unbroken run of marked items."""
    marked = np.asarray(marked, bool)
    return [run for (run,) in find_objects(label(marked)[0])] if marked.any() else []
