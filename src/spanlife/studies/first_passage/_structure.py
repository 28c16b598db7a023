"""A case's linear structure, from its files of matrices or of modes."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife.formats.structures._matrices import Dof, Matrix
from spanlife.formats.structures._modes import ModeList, Shapes
from spanlife.report._notes import Notes
from spanlife.studies.first_passage._case import FirstPassageCase
from spanlife.studies.first_passage._messages import Say
from spanlife.studies.first_passage._reduction import LinearStructure, Modes
from spanlife.studies.first_passage._structure_keys import KG_PER_UNIT, Structure

_ENOUGH_MASS = 0.9  # of the total, as seismic codes ask of the modes


def modes_limit_rad_s(case: FirstPassageCase) -> float:
    return (case.structure and case.structure.modes_up_to_rad_s) or 2.0 * case.ground_motion.cutoff_rad_s


def read_structure(case: FirstPassageCase, folder: Path, notes: Notes) -> LinearStructure | None:
    keys = case.structure
    if not keys:
        return None
    points = case.points_in_use()
    angle_rad = np.radians(case.ground_motion.direction_deg)
    if not points:
        raise InputError("structure: no element or response names one of its points. Name one, or remove it.")
    files: dict[str, Any] = {key: read(entry.options()) for key, (entry, read) in keys.readers(folder).items()}
    shaking = np.round([np.cos(angle_rad), np.sin(angle_rad)], 15)
    structure, shaken_kg = (_from_modes if keys.modes else _from_matrices)(keys, points, shaking, **files)
    _check_mass(keys, shaken_kg, case.ground_motion.direction_deg, notes)
    for (name, node), rows in zip(points.items(), structure.points, strict=True):
        if not rows.any():
            raise InputError(
                f"structure.points.{name}: in the files, node {node} does not move along {' or '.join(keys.plane)}. "
                "Check its number and the plane. A table of modes must have those of every part; a support is ground."
            )
    if keys.modes:
        _check_completeness(list(points), shaking @ structure.points, structure.inertia, notes)
    return structure


def _from_matrices(
    keys: Structure,
    points: dict[str, int],
    shaking: Floats,
    stiffness: Matrix,
    mass: Matrix,
    dofs: list[Dof] | None = None,
) -> tuple[LinearStructure, float]:
    if dofs and stiffness.dofs and mass.dofs:
        raise InputError("structure.dofs: the matrices name their nodes and directions themselves. Remove it.")
    if not dofs and not (stiffness.dofs and mass.dofs):
        raise InputError("structure.dofs: is missing. Add a table of the node and the direction of each matrix row.")
    dofs = dofs or sorted({*(stiffness.dofs or ()), *(mass.dofs or ())})
    k, m = (
        KG_PER_UNIT[keys.unit_system] * _in_order(*pair, dofs) for pair in (("stiffness", stiffness), ("mass", mass))
    )
    nodes, directions = np.array(dofs).T
    along = np.array([directions == "xyz".index(axis) + 1 for axis in keys.plane], float)
    at_points = along * (nodes == np.array(list(points.values()))[:, None, None])
    rigid = shaking @ along
    return LinearStructure(k, m, m @ rigid, at_points, np.full(len(dofs), keys.damping_ratio)), rigid @ (m @ rigid)


def _in_order(key: str, matrix: Matrix, dofs: list[Dof]) -> sparse.csc_array:
    values, size = matrix.values, matrix.values.shape[0]
    rows = pd.Index(dofs).get_indexer(matrix.dofs) if matrix.dofs else np.arange(size)
    # Only a list of masses may end early: the last rows may be rotations, which have none.
    may_be_short = matrix.dofs or (key == "mass" and not matrix.is_sized)
    if size > len(dofs) or rows.min() < 0 or (size < len(dofs) and not may_be_short):
        raise InputError(
            f"structure.{key}: its {size} rows are not the {len(dofs)} of structure.dofs. Export all three files "
            "from the same model."
        )
    return sparse.csc_array((values.data, (rows[values.row], rows[values.col])), shape=(len(dofs), len(dofs)))


def _from_modes(
    keys: Structure, points: dict[str, int], shaking: Floats, modes: ModeList, shapes: Shapes
) -> tuple[LinearStructure, float]:
    if (modes.damping_ratios is None) == (keys.damping_ratio is None):
        raise InputError("structure.damping_ratio: give it either here or as a column of the modes, and only once.")
    if unlisted := set(shapes.lines.get_level_values(1)) - set(modes.numbers):
        raise InputError(f"structure.modes: mode {min(unlisted)} has a shape, but no line here. Export the same modes.")
    if modes.has_axis != shapes.has_axis:
        axis = keys.plane[modes.has_axis[0] == shapes.has_axis[0]]
        raise InputError(f"structure: the tables have only one of participation_{axis} and u{axis}. Add the other.")
    root_kg = np.sqrt(KG_PER_UNIT[keys.unit_system] * modes.masses)
    inertia, count = root_kg * (shaking @ modes.participation), len(root_kg)
    ratios = np.full(count, keys.damping_ratio) if modes.damping_ratios is None else modes.damping_ratios
    k, m = (sparse.diags_array(values, format="csc") for values in (modes.frequencies_rad_s**2, np.ones(count)))
    at_points = shapes.at(list(points.values()), modes.numbers) / root_kg
    return LinearStructure(k, m, inertia, at_points, ratios), inertia @ inertia


def _check_mass(keys: Structure, shaken_kg: float, direction_deg: float, notes: Notes) -> None:
    share = shaken_kg / keys.total_mass_kg
    files, remedy = (Say.modes(), Say.export_more_mass()) if keys.modes else (Say.matrices(), Say.check_mass_matrix())
    shaking = {"direction_deg": direction_deg, "axis": keys.plane[0], "plane": keys.plane}
    moved = Say.moved_mass(files=files, mass_kg=shaken_kg, percent=100 * share, **shaking)
    if not 0.3 <= share <= 1.02:
        raise InputError(f"structure: {moved} Check unit_system, plane and ground_motion.direction_deg. {remedy}")
    notes.add(Say.mass_missing(moved=moved, remedy=remedy) if share < _ENOUGH_MASS else Say.mass_complete(moved=moved))


def _check_completeness(names: list[str], shapes: Floats, participation: Floats, notes: Notes) -> None:
    """All shapes, each times its participation factor, add up to the ground's own motion: 1 at every point."""
    sums = {name: own @ participation for name, own in zip(names, shapes, strict=True) if own.any()}
    # The first mode of a cantilever alone gives 1.57.
    wrong = [Say.sum_at_point(total=total, point=name) for name, total in sums.items() if not 0.5 < total < 1.7]
    if wrong:
        message = Say.shapes_incomplete(sums=wrong)
        if not any(0.1 < total < 10 for total in sums.values()):
            raise InputError(f"structure: {message}")
        notes.add(message)


def mode_table(case: FirstPassageCase, modes: Modes | None) -> pd.DataFrame:
    """Tabulate the coordinates that are integrated. With no structure there are none."""
    modes = modes or Modes(np.zeros(0), np.zeros(0), np.zeros(0), np.zeros((0, 2, 0)))
    numbers = np.arange(1, len(modes) + 1)
    is_static = numbers > len(modes) - modes.static
    share = modes.participation**2 / (case.structure.total_mass_kg if case.structure else 1.0)
    columns = {"mode": numbers, "frequency_rad_s": modes.frequencies_rad_s, "damping_ratio": modes.damping_ratios}
    return pd.DataFrame(columns | {"mass_share": np.where(is_static, np.nan, share), "static": is_static})
