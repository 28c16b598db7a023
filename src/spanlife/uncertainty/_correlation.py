"""Linear correlations of a sample's inputs with its output, and the principal components of their matrix."""

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats

_RESAMPLES = 100


def correlations(sample: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Return Pearson's `correlation` of each other column with the last, and its `correlation_error` by the bootstrap.

    The error is that of independent rows, and so too large for a Latin hypercube. A constant column gives NaN.
    """
    found, *resampled = _matrices(sample, rng)[:, -1, :-1]
    columns = {"correlation": found, "correlation_error": np.std(resampled, axis=0, ddof=1)}
    return pd.DataFrame(columns, pd.Index(sample.columns[:-1], name="variable"))


def principal_components(sample: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Return the eigenvectors of the correlation matrix, with a row for each `component` and `variable`.

    Components count from 1 by falling `eigenvalue`, and are turned so that the last column's `loading` is positive.
    With independent inputs only the first and the last component mean anything: the others share an eigenvalue of
    one, and their `loading_error` is large. Errors are by the bootstrap. Constant columns are left out.
    """
    varying = sample.loc[:, sample.nunique() > 1]
    values, vectors = np.linalg.eigh(np.nan_to_num(_matrices(varying, rng)))
    values, vectors, size = values[:, ::-1], vectors.mT[:, ::-1], varying.shape[1]
    found = vectors[0] * np.copysign(1.0, vectors[0, :, -1:])
    aligned = vectors[1:] * np.copysign(1.0, (vectors[1:] * found).sum(axis=2, keepdims=True))
    return pd.DataFrame(
        {
            "component": np.repeat(np.arange(1, size + 1), size),
            "eigenvalue": np.repeat(values[0], size),
            "eigenvalue_error": np.repeat(values[1:].std(axis=0, ddof=1), size),
            "variable": np.tile(varying.columns, size),
            "loading": found.ravel(),
            "loading_error": aligned.std(axis=0, ddof=1).ravel(),
        }
    )


def _matrices(sample: pd.DataFrame, rng: np.random.Generator) -> Floats:
    """Return the correlation matrix of the sample, and then those of its resamples."""
    values = sample.to_numpy(float)
    if not np.isfinite(values).all():
        raise FloatingPointError("the sample holds values that are not finite")
    rows = [np.arange(len(values)), *rng.integers(len(values), size=(_RESAMPLES, len(values)))]
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.array([np.corrcoef((values[chosen] - values[0]).T) for chosen in rows])
