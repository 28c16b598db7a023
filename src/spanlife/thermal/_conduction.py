"""Conduction between the nodes of a mesh, and the integrals that reduce a field to three numbers."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from spanlife._base._arrays import Floats
from spanlife.thermal._mesh import Mesh


@dataclass(frozen=True)
class Material:
    conductivity_w_m_k: float
    capacity_mj_m3_k: float
    absorptivity: float  # short-wave
    emissivity: float  # long-wave


def conduction(mesh: Mesh, concrete: Material, asphalt: Material) -> tuple[sparse.csr_array, Floats]:
    """Conductance matrix, W/(m K), and the heat capacity of each node, J/(m K).

    The conductances are those of linear finite elements. Each node holds the heat of the area nearest
    to it (Meyer et al., 2003), so that on the grid this is the finite-volume scheme (4-10) to (4-17).
    """
    corners, area = mesh.nodes_m[mesh.triangles], mesh.areas_m2[:, None]
    opposite = np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)
    products = np.einsum("tik,tjk->tij", opposite, opposite) / (4.0 * area[..., None])
    conductivity = np.where(mesh.is_asphalt, asphalt.conductivity_w_m_k, concrete.conductivity_w_m_k)
    rows, columns = np.repeat(mesh.triangles, 3, axis=1), np.tile(mesh.triangles, 3)
    matrix = sparse.csr_array(((conductivity[:, None, None] * products).ravel(), (rows.ravel(), columns.ravel())))
    matrix.data[np.abs(matrix.data) < 1e-11] = 0.0  # across the diagonal of a rectangle
    matrix.eliminate_zeros()

    half_cotangent = -products[:, [1, 2, 0], [2, 0, 1]]
    wedge = half_cotangent * (opposite**2).sum(axis=2) / 4.0
    obtuse = half_cotangent < 0.0
    nearest_m2 = wedge.sum(axis=1, keepdims=True) - wedge
    share = np.where(obtuse.any(axis=1, keepdims=True), np.where(obtuse, area / 2, area / 4), nearest_m2)
    capacity = 1e6 * np.where(mesh.is_asphalt, asphalt.capacity_mj_m3_k, concrete.capacity_mj_m3_k)
    return matrix, np.bincount(mesh.triangles.ravel(), (capacity[:, None] * share).ravel())


def linear_parts(mesh: Mesh) -> Floats:
    """Weights on the nodes for the mean temperature and the two gradients: Sanio (4-55), (4-57) and (4-59).

    They cover the concrete alone. The gradients are positive where the top, or the +y side, is warmer.
    """
    triangles, area = mesh.triangles[~mesh.is_asphalt], mesh.areas_m2[~mesh.is_asphalt, None]

    def integral_with(field: Floats) -> Floats:
        at_corners = field[triangles]
        shares = area * (at_corners + at_corners.sum(axis=1, keepdims=True)) / 12.0
        return np.bincount(triangles.ravel(), shares.ravel(), len(mesh.nodes_m))

    mean = integral_with(np.ones(len(mesh.nodes_m))) / area.sum()
    rows = [mean]
    for coordinate_m in (-mesh.nodes_m[:, 1], mesh.nodes_m[:, 0]):
        arm_m = coordinate_m - mean @ coordinate_m
        weights = integral_with(arm_m)
        rows.append(np.ptp(coordinate_m[triangles]) * weights / (weights @ arm_m))
    return np.array(rows)
