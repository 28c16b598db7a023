"""The heat equation in time, written plainly. `_fast/heat/` has the compiled form."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from spanlife._base._arrays import Floats
from spanlife.thermal._conduction import conduction
from spanlife.thermal._exchange import Boundary, Forcing, Properties, convection_w_m2_k, radiation_w_m2
from spanlife.thermal._mesh import Mesh

_FILM_W_M2_K = 10.0
_SETTLED_K = 1e-3
_MOST_ITERATIONS = 500


def fields_c(
    mesh: Mesh, surface: Boundary, properties: Properties, forcing: Forcing, step_s: float
) -> Iterator[Floats]:
    """Yield the temperature of each node after each step: Sanio (4-10) to (4-17), with an implicit step.

    The equation is C·dT/dt + K·T = q(T). C is the heat capacity, K the conductance, and q the heat that enters by the
    faces. dT/dt is taken as (1.5·T − 2·T_last + 0.5·T_before) / step, which is the backward formula of second order.
    """
    conductance, capacity_j_m_k = conduction(mesh, properties.concrete, properties.asphalt)
    face = np.repeat(np.arange(len(surface.nodes)), 2)
    shape = len(surface.nodes), len(mesh.nodes_m)
    to_faces = sparse.csr_array((np.full(len(face), 0.5), (face, surface.nodes.ravel())), shape)
    to_nodes = to_faces.T @ sparse.diags_array(surface.length_m)
    # q is iterated. A film on both sides of the equation cancels, and makes that converge in any wind.
    film_w_m2_k = _FILM_W_M2_K + forcing.forced_w_m2_k.max() * surface.forced_share * (surface.cell < 0) / 2
    film = to_nodes @ sparse.diags_array(film_w_m2_k) @ to_faces
    solve = splu((sparse.diags_array(1.5 * capacity_j_m_k / step_s) + conductance + film).tocsc()).solve

    start_c = forcing.air_c[: round(86_400 / step_s)].mean()
    last_c = before_c = np.full(len(mesh.nodes_m), start_c)
    cell_air_c = np.full(len(surface.cell_capacity_j_m_k), start_c)
    for weather in map(Forcing._make, zip(*forcing, strict=True)):
        stored_w_m = capacity_j_m_k * (2.0 * last_c - 0.5 * before_c) / step_s
        field_c, last_air_c = 2.0 * last_c - before_c, cell_air_c
        forced_w_m2_k = weather.forced_w_m2_k * (surface.cell < 0)
        for _ in range(_MOST_ITERATIONS):
            surface_c = to_faces @ field_c
            air_c = np.append(cell_air_c, weather.air_c)[surface.cell]  # an outer face has the cell -1
            convection = convection_w_m2_k(surface, surface_c, air_c, forced_w_m2_k)
            flux_w_m2 = convection * (air_c - surface_c) + radiation_w_m2(surface, weather, surface_c)
            guess_c, field_c = field_c, solve(stored_w_m + to_nodes @ (flux_w_m2 + film_w_m2_k * surface_c))
            cell_air_c = _cell_air_c(surface, convection, to_faces @ field_c, last_air_c, step_s)
            if np.abs(field_c - guess_c).max() < _SETTLED_K:
                break
        else:
            raise ArithmeticError("the surface temperatures did not settle")
        before_c, last_c = last_c, field_c
        yield field_c


def _cell_air_c(surface: Boundary, convection: Floats, surface_c: Floats, last_air_c: Floats, step_s: float) -> Floats:
    """Balance the heat of the air in each box cell with that from its walls: Sanio (4-35), with an implicit step."""
    inside = surface.cell >= 0
    cell, conductance_w_m_k = surface.cell[inside], (convection * surface.length_m)[inside]
    storage_w_m_k = surface.cell_capacity_j_m_k / step_s
    from_walls_w_m = np.bincount(cell, conductance_w_m_k * surface_c[inside])
    return (storage_w_m_k * last_air_c + from_walls_w_m) / (storage_w_m_k + np.bincount(cell, conductance_w_m_k))
