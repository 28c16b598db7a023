"""Checks of the arguments of public functions. Their bounds are wide: they catch a wrong unit."""

import numpy as np
from numpy.typing import ArrayLike

from spanlife._base._arrays import Floats


def within(name: str, values: ArrayLike, low: float = -np.inf, high: float = np.inf) -> Floats:
    """Return the values as an array, and refuse any that is not finite or is outside the bounds."""
    array = np.asarray(values, float)
    is_valid = np.isfinite(array) & (array >= low) & (array <= high)
    if not is_valid.all():
        bounds = (
            f" and from {low:g} to {high:g}" if high < np.inf else f" and at least {low:g}" if low > -np.inf else ""
        )
        raise ValueError(f"{name} must be finite{bounds}, not {array[~is_valid][0]:g}.")
    return array


def rising(name: str, values: ArrayLike, low: float = -np.inf) -> Floats:
    """Return a list of at least two values as an array, and refuse it unless each is greater than the one before."""
    array = within(name, values, low)
    if array.ndim != 1 or len(array) < 2 or (np.diff(array) <= 0.0).any():
        raise ValueError(f"{name} must be a list of at least two values, each greater than the one before.")
    return array


def rows(name: str, values: ArrayLike, columns: tuple[str, ...]) -> Floats:
    """Return a table as an array of [row, column]. A DataFrame's columns are taken by name."""
    if hasattr(values, "columns"):
        if missing := [column for column in columns if column not in values.columns]:
            raise ValueError(f"{name} has no column {missing[0]}. It needs {', '.join(columns)}.")
        values = values[list(columns)]  # type: ignore[index]
    array = within(name, values)
    if not array.size:
        return array.reshape(0, len(columns))
    if array.ndim != 2 or array.shape[1] != len(columns):
        raise ValueError(f"{name} must be rows of [{', '.join(columns)}].")
    return array
