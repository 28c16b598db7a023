"""Time stepping by the second-order backward formula (BDF2), for WIDTH stretches of weather at once.

The plain form is `thermal/_stepping.py`.
The matrix holds a constant reference film on each face, so it is factored once. What the true,
changing exchange differs by is moved to the right-hand side and iterated until it no longer matters.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from spanlife._base._arrays import Floats, Integers
from spanlife._fast._compile import helper, kernel
from spanlife._fast._simd import Pack, absolute, any_in_pack, get, greatest, pack, pack_array, put, where
from spanlife._fast.heat._exchange import convection_w_m2_k, radiation, radiation_slope_w_m2_k
from spanlife.thermal._exchange import Boundary, Forcing

SURFACE_TOLERANCE_K = 0.03
_MOST_ITERATIONS = 50


class Rows(NamedTuple):
    """A sparse matrix by rows."""

    starts: Integers
    columns: Integers
    values: Floats


class System(NamedTuple):
    """The factored step matrix L D L', in the node order of the factorisation."""

    lower: Rows  # without its unit diagonal
    upper: Rows
    per_diagonal: Floats
    storage_w_m_k: Floats  # heat capacity over the step
    cell_storage_w_m_k: Floats
    face_nodes: Integers
    reference_w_m2_k: Floats
    response_m2_k_w: Floats  # rise of a face within one step when all faces take 1 W/m²
    step_s: float


class Record(NamedTuple):
    hourly: Floats  # [hour, reading]
    heat_in_j_m: Floats  # through the outer faces since the start: [hour]
    extreme_fields_c: Floats  # at the greatest and the least gradient: [2, node]
    unsettled_k: Floats  # the worst surface error that the iteration left


class Work(NamedTuple):
    field_c: Floats  # [now or before, node]
    stored_w_m: Floats
    surface_c: Floats  # [now or before, face]
    guess_c: Floats
    gain_w_m2: Floats  # the flux is gain + convection * air - film * surface
    convection_w_m2_k: Floats
    film_w_m2_k: Floats
    panels: Floats
    air_c: Floats  # [now or before, cell]
    air_sums: Floats  # [history, numerator or denominator; cell]


def by_rows(matrix: sparse.sparray | Floats) -> Rows:
    rows = sparse.csr_array(matrix)
    return Rows(rows.indptr.astype(np.uint32), rows.indices.astype(np.uint32), rows.data)


def factorise(
    conductance: sparse.csr_array, capacity_j_m_k: Floats, boundary: Boundary, reference_w_m2_k: Floats, step_s: float
) -> tuple[System, Integers]:
    """Return the factored step matrix, and the mesh's node at each place in its order."""
    faces = np.repeat(np.arange(len(boundary.nodes)), 2)
    shape = (len(boundary.nodes), len(capacity_j_m_k))
    mean = sparse.csr_array((np.full(len(faces), 0.5), (faces, boundary.nodes.ravel())), shape)
    film = mean.T @ sparse.diags_array(reference_w_m2_k * boundary.length_m) @ mean
    matrix = conductance + film + sparse.diags_array(1.5 * capacity_j_m_k / step_s)
    lu = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    if not np.array_equal(lu.perm_r, lu.perm_c):
        raise ArithmeticError("the step matrix of the temperature field is not positive definite")
    strict = sparse.tril(lu.L, -1)
    strict.eliminate_zeros()
    order = np.argsort(lu.perm_c)
    factors = (by_rows(strict), by_rows(strict.T), 1.0 / lu.U.diagonal())
    storage_w_m_k = (capacity_j_m_k[order] / step_s, boundary.cell_capacity_j_m_k / step_s)
    face_nodes = lu.perm_c[boundary.nodes].astype(np.uint32)
    response_m2_k_w = mean @ lu.solve(mean.T @ boundary.length_m)
    return System(*factors, *storage_w_m_k, face_nodes, reference_w_m2_k, response_m2_k_w, float(step_s)), order


def uniform_start(system: System, boundary: Boundary, start_c: Floats) -> Work:
    nodes, faces, cells = len(system.per_diagonal), len(boundary.length_m), len(boundary.cell_capacity_j_m_k)
    field_c, surface_c, air_c = pack_array(2, nodes), pack_array(2, faces), pack_array(2, cells)
    guess_c, gain, convection, film = (pack_array(faces) for _ in range(4))
    stored, panels, air_sums = pack_array(nodes), pack_array(2, len(boundary.panel_from_sky)), pack_array(3, cells)
    field_c[:] = surface_c[:] = air_c[:] = start_c
    return Work(field_c, stored, surface_c, guess_c, gain, convection, film, panels, air_c, air_sums)


@helper
def _row_times(matrix: Rows, row: int, field: Floats) -> Pack:
    even, odd = pack(0.0), pack(0.0)
    k, end = np.int64(matrix.starts[row]), np.int64(matrix.starts[row + 1])
    while k + 1 < end:
        even += matrix.values[np.uint64(k)] * get(field, (0, matrix.columns[np.uint64(k)]))
        odd += matrix.values[np.uint64(k + 1)] * get(field, (0, matrix.columns[np.uint64(k + 1)]))
        k += 2
    if k < end:
        even += matrix.values[np.uint64(k)] * get(field, (0, matrix.columns[np.uint64(k)]))
    return even + odd


@helper
def _solve(system: System, field: Floats) -> None:
    """Replace the right-hand side in field[0] by the solution."""
    nodes = len(system.per_diagonal)
    for row in range(nodes):
        put(field, (0, row), get(field, (0, row)) - _row_times(system.lower, row, field))
    for row in range(nodes - 1, -1, -1):
        put(field, (0, row), get(field, (0, row)) * system.per_diagonal[row] - _row_times(system.upper, row, field))


@helper
def _begin_step(system: System, boundary: Boundary, forcing: Forcing, step: int, work: Work) -> None:
    """Shift the history, and linearise the exchange about the temperatures that it points to."""
    for node in range(len(system.per_diagonal)):
        now = get(work.field_c, (0, node))
        put(work.stored_w_m, node, system.storage_w_m_k[node] * (2.0 * now - 0.5 * get(work.field_c, (1, node))))
        put(work.field_c, (1, node), now)
    for cell in range(len(system.cell_storage_w_m_k)):
        now, before = get(work.air_c, (0, cell)), get(work.air_c, (1, cell))
        put(work.air_sums, (0, cell), system.cell_storage_w_m_k[cell] * (2.0 * now - 0.5 * before))
        put(work.air_c, (0, cell), 2.0 * now - before)
        put(work.air_c, (1, cell), now)
    for face in range(len(boundary.length_m)):
        now = get(work.surface_c, (0, face))
        put(work.guess_c, face, 2.0 * now - get(work.surface_c, (1, face)))
        put(work.surface_c, (1, face), now)
    radiation(boundary, forcing, step, work.guess_c, work.panels, work.gain_w_m2)
    outside_c, forced = get(forcing.air_c, step), get(forcing.forced_w_m2_k, step)
    for face in range(len(boundary.length_m)):
        surface_c = get(work.guess_c, face)
        if boundary.cell[face] < 0:
            convection = convection_w_m2_k(boundary, face, surface_c, outside_c, forced)
            slope = radiation_slope_w_m2_k(boundary, face, surface_c)
        else:  # radiation within a cell stays explicit, so that what one face loses another gains
            cell_air_c = get(work.air_c, (0, boundary.cell[face]))
            convection = convection_w_m2_k(boundary, face, surface_c, cell_air_c, pack(0.0))
            slope = pack(0.0)
        put(work.gain_w_m2, face, get(work.gain_w_m2, face) + slope * surface_c)
        put(work.convection_w_m2_k, face, convection)
        put(work.film_w_m2_k, face, convection + slope)


@helper
def _settle_cell_air(system: System, boundary: Boundary, work: Work) -> None:
    """Update the air temperature in the box cells by Sanio (4-35), but implicitly: the explicit step is unstable."""
    for cell in range(len(system.cell_storage_w_m_k)):
        put(work.air_sums, (1, cell), get(work.air_sums, (0, cell)))
        put(work.air_sums, (2, cell), 1.5 * system.cell_storage_w_m_k[cell])
    for face in range(len(boundary.length_m)):
        cell = boundary.cell[face]
        if cell >= 0:
            conductance = get(work.convection_w_m2_k, face) * boundary.length_m[face]
            put(work.air_sums, (1, cell), get(work.air_sums, (1, cell)) + conductance * get(work.guess_c, face))
            put(work.air_sums, (2, cell), get(work.air_sums, (2, cell)) + conductance)
    for cell in range(len(system.cell_storage_w_m_k)):
        put(work.air_c, (0, cell), get(work.air_sums, (1, cell)) / get(work.air_sums, (2, cell)))


@helper
def _iterate(system: System, boundary: Boundary, outside_c: Pack, work: Work) -> tuple[Pack, Pack]:
    """Solve once, and return the estimated error of the surface temperatures and the heat flow from outside."""
    _settle_cell_air(system, boundary, work)
    for node in range(len(system.per_diagonal)):
        put(work.field_c, (0, node), get(work.stored_w_m, node))
    for face in range(len(boundary.length_m)):
        air_c = outside_c if boundary.cell[face] < 0 else get(work.air_c, (0, boundary.cell[face]))
        excess = get(work.film_w_m2_k, face) - system.reference_w_m2_k[face]
        flux = get(work.gain_w_m2, face) + get(work.convection_w_m2_k, face) * air_c - excess * get(work.guess_c, face)
        for end in range(2):
            node = system.face_nodes[face, end]
            put(work.field_c, (0, node), get(work.field_c, (0, node)) + 0.5 * boundary.length_m[face] * flux)
    _solve(system, work.field_c)
    error_k, flow_w_m = pack(0.0), pack(0.0)
    for face in range(len(boundary.length_m)):
        ends = get(work.field_c, (0, system.face_nodes[face, 0])) + get(work.field_c, (0, system.face_nodes[face, 1]))
        surface_c, film = 0.5 * ends, get(work.film_w_m2_k, face)
        put(work.surface_c, (0, face), surface_c)
        # A Newton step for this face alone, as if its neighbours moved with it. Where they do not, a step
        # of more than twice the change would diverge.
        feedback = (film - system.reference_w_m2_k[face]) * system.response_m2_k_w[face]
        change_k = surface_c - get(work.guess_c, face)
        put(work.guess_c, face, get(work.guess_c, face) + change_k / greatest(1.0 + feedback, 0.7))
        error_k = greatest(absolute(change_k * feedback / (1.0 + feedback)), error_k)
        if boundary.cell[face] < 0:
            flux = get(work.gain_w_m2, face) + get(work.convection_w_m2_k, face) * outside_c - film * surface_c
            flow_w_m += flux * boundary.length_m[face]
    return error_k, flow_w_m


@kernel
def march(
    system: System, boundary: Boundary, forcing: Forcing, readings: Rows, first_hour: int, work: Work, out: Record
) -> None:
    """Step the field through the forcing, and record each hour's `readings`, which are rows of node weights.

    The second reading is the gradient, whose extremes count from `first_hour` on.
    """
    hours = out.hourly.shape[0]
    per_hour = len(forcing.air_c) // hours
    heat_j_m, last_step_j_m = pack(0.0), pack(0.0)
    highest, lowest = pack(-np.inf), pack(np.inf)
    for hour in range(hours):
        for step in range(hour * per_hour, (hour + 1) * per_hour):
            _begin_step(system, boundary, forcing, step, work)
            for _ in range(_MOST_ITERATIONS):
                error_k, flow_w_m = _iterate(system, boundary, get(forcing.air_c, step), work)
                if not any_in_pack(error_k > SURFACE_TOLERANCE_K):
                    break
            put(out.unsettled_k, 0, greatest(error_k, get(out.unsettled_k, 0)))
            last_step_j_m = (system.step_s * flow_w_m + 0.5 * last_step_j_m) / 1.5  # BDF2 for the heat itself
            heat_j_m += last_step_j_m
        put(out.heat_in_j_m, hour, heat_j_m)
        for row in range(out.hourly.shape[1]):
            put(out.hourly, (hour, row), _row_times(readings, row, work.field_c))
        gradient = get(out.hourly, (hour, 1))
        higher, lower = gradient > highest, gradient < lowest
        if hour >= first_hour and any_in_pack(higher | lower):
            highest, lowest = where(higher, gradient, highest), where(lower, gradient, lowest)
            for node in range(len(system.per_diagonal)):
                now = get(work.field_c, (0, node))
                put(out.extreme_fields_c, (0, node), where(higher, now, get(out.extreme_fields_c, (0, node))))
                put(out.extreme_fields_c, (1, node), where(lower, now, get(out.extreme_fields_c, (1, node))))
