"""A linear structure of any size, reduced to its lower modes and the static flexibility that they leave out."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import linalg as sparse_linalg

from spanlife._base._arrays import Floats

MOST_MODES = 300
_DENSE_ROWS = 600
_SLOWED_TO = 3.0  # times the limit of the modes
_SHIFT = 0.01  # times that limit; the stiffness of a structure that only its devices hold is singular without it


class ReductionError(ValueError):
    """Says what is wrong with the structure, and the remedy."""


@dataclass(frozen=True)
class Modes:
    """Uncoupled coordinates of unit mass."""

    frequencies_rad_s: Floats
    damping_ratios: Floats
    participation: Floats  # along the shaking; its square is the effective mass in kg
    shapes: Floats  # [point, 2, mode]
    static: int = 0  # so many of the last are no modes of the structure, but stand for all higher ones

    def __len__(self) -> int:
        return len(self.frequencies_rad_s)


@dataclass(frozen=True)
class LinearStructure:
    """M u'' + C u' + K u = -inertia · ground acceleration + pointsᵀ · forces, with modal damping, in SI units."""

    stiffness: sparse.csc_array
    mass: sparse.csc_array
    inertia: Floats
    points: Floats  # [point, 2, row]
    damping_ratios: Floats  # by row; they differ only where the rows are modes

    def reduced(self, limit_rad_s: float) -> Modes:
        """Return the modes up to the limit, and static shapes for the forces at the points and for the ground's.

        With these shapes, the residual vectors of mode synthesis, a slow load gives the displacements of the whole
        structure. One that is very fast or massless would need a tiny time step, so it gets mass until it is only
        three times as fast as the limit. Its flexibility stays.
        """
        shift = (_SHIFT * limit_rad_s) ** 2
        held = (self.stiffness + shift * self.mass).tocsc()
        solver = _factorised(held)
        if solver is None or _negative_pivots(solver):
            raise ReductionError(
                "a part of it has neither stiffness nor mass, or a negative stiffness. Support that part, and export "
                "both matrices whole, with all their digits."
            )
        lower = self._lower_modes(held, solver, limit_rad_s, shift)
        basis = np.hstack([lower, self._static_shapes(held, solver, lower)])
        # Mass over stiffness, not the other way round, since some shapes may have no mass.
        inverse_squares, mixture = linalg.eigh(basis.T @ (self.mass @ basis), basis.T @ (held @ basis))
        basis, inverse_squares = basis @ mixture[:, ::-1], inverse_squares[::-1]
        if inverse_squares[-1] < -1e-3 / limit_rad_s**2:
            raise ReductionError("a part of it has a negative mass. Export the mass matrix whole.")
        squares = 1.0 / np.maximum(inverse_squares, 1.0 / (_SLOWED_TO * limit_rad_s) ** 2)
        if squares[0] < 0.99 * shift:
            raise ReductionError(
                "a mode has a negative stiffness. Export the stiffness with all its digits, since rounding spoils a "
                "part that only the devices hold."
            )
        shapes = basis * np.sqrt(squares)
        ratios = self.damping_ratios @ shapes**2 / (shapes**2).sum(axis=0)
        frequencies_rad_s = np.sqrt(np.where(squares > (1.0 + 1e-6) * shift, squares - shift, 0.0))
        return Modes(
            frequencies_rad_s, ratios, self.inertia @ shapes, self.points @ shapes, len(ratios) - lower.shape[1]
        )

    def _lower_modes(
        self, held: sparse.csc_array, solver: sparse_linalg.SuperLU, limit_rad_s: float, shift: float
    ) -> Floats:
        """Return the modes up to the limit, each with unit stiffness in `held`."""
        size, least = held.shape[0], 1.0 / (limit_rad_s**2 + shift)
        # Sylvester's law of inertia counts them, so that the iteration cannot miss one unnoticed.
        counter = _factorised((self.stiffness - (1.0 + 1e-9) * limit_rad_s**2 * self.mass).tocsc())
        if counter is None:
            raise ReductionError("a mode lies right at modes_up_to_rad_s. Change that a little.")
        count = _negative_pivots(counter)
        if count > MOST_MODES:
            raise ReductionError(
                f"it has {count} modes up to {limit_rad_s:g} rad/s; the limit is {MOST_MODES}. Check the units, or "
                "lower modes_up_to_rad_s."
            )
        if not count:
            return np.zeros((size, 0))
        if size <= max(_DENSE_ROWS, count + 1):
            return linalg.eigh(self.mass.toarray(), held.toarray(), subset_by_index=(size - count, size - 1))[1]
        inverse = sparse_linalg.LinearOperator(held.shape, solver.solve, dtype=float)
        start = np.random.default_rng(0).standard_normal(size) / np.sqrt(held.diagonal())
        try:
            values, shapes = sparse_linalg.eigsh(self.mass, count, held, Minv=inverse, which="LA", v0=start)
        except sparse_linalg.ArpackError:
            values = np.zeros(1)
        if values.min() < (1.0 - 1e-6) * least:
            raise ReductionError(f"not all of its {count} lower modes were found. Give its modes and shapes instead.")
        return shapes

    def _static_shapes(self, held: sparse.csc_array, solver: sparse_linalg.SuperLU, lower: Floats) -> Floats:
        loads = np.vstack([self.points.reshape(-1, len(self.inertia)), self.inertia])
        loads = loads[loads.any(axis=1)].T
        shapes = solver.solve(loads)
        shapes /= np.sqrt((shapes * loads).sum(axis=0))
        for _ in range(2):  # the second pass takes out what rounding left of the first
            shapes -= lower @ (lower.T @ (held @ shapes))
        energies, mixture = linalg.eigh(shapes.T @ (held @ shapes))
        is_new = energies > 1e-13
        return shapes @ (mixture[:, is_new] / np.sqrt(energies[is_new]))


def _factorised(matrix: sparse.csc_array) -> sparse_linalg.SuperLU | None:
    """Factorise with pivots from the diagonal alone, whose signs are then those of the eigenvalues."""
    try:
        solver = sparse_linalg.splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    except RuntimeError:
        return None
    return solver if (solver.perm_r == solver.perm_c).all() else None


def _negative_pivots(solver: sparse_linalg.SuperLU) -> int:
    return int((solver.U.diagonal() < 0.0).sum())
