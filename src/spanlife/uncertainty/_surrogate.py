"""Moving least squares: a cheap stand-in for a costly function, near the points at which it is known."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from spanlife._base._arrays import Floats

_POINTS_PER_TERM = 5


@dataclass(frozen=True)
class MovingLeastSquares:
    """At each query, a quadratic without mixed terms is fitted to the nearest points, with a spline's weights."""

    points: Floats  # [point, variable]
    values: Floats

    def __call__(self, queries: Floats) -> Floats:
        terms = 2 * self.points.shape[1] + 1
        if len(self.points) <= terms + 1:
            raise ValueError(f"the fit needs more than {terms + 1} points")
        count = min(_POINTS_PER_TERM * terms, len(self.points))
        return np.concatenate([self._fit(queries[start : start + 256], count) for start in range(0, len(queries), 256)])

    def _fit(self, queries: Floats, count: int) -> Floats:
        distances = cdist(queries, self.points)
        near = np.argpartition(distances, count - 1)[:, :count]
        s = np.take_along_axis(distances, near, axis=1)
        s /= 1.2 * s.max(axis=1, keepdims=True)
        offsets = self.points[near] - queries[:, None]
        basis = np.concatenate([np.ones_like(s)[..., None], offsets, offsets**2], axis=2)
        weighted = (basis * (1.0 - 6.0 * s**2 + 8.0 * s**3 - 3.0 * s**4)[..., None]).swapaxes(1, 2)
        return np.linalg.solve(weighted @ basis, weighted @ self.values[near][..., None])[:, 0, 0]
