"""A structure's modes as finite-element programs list them: a table of the modes, and one of their shapes."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats, Integers
from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.structures._matrices import NODE, whole_numbers
from spanlife.formats.structures._stated_units import in_stated_unit
from spanlife.formats.tables._reader import read_table
from spanlife.formats.tables._table import Column, Table

_MODE = Column("mode", aliases=("mode_no", "mode_number", "eigenform"))
_FREQUENCY = Column("frequency", aliases=("frequency_hz", "frequency_rad_s", "freq", "frequenz"))
_MASS = Column("modal_mass", aliases=("generalized_mass", "generalised_mass"))
_DAMPING = Column("damping_ratio", "share", ("damping",))
_RAD_S = dict.fromkeys(("hz", "cycles/s", "cyc/sec"), 2.0 * np.pi) | dict.fromkeys(("rad/s", "rad/sec"), 1.0)


class ModeList(NamedTuple):
    numbers: Integers
    frequencies_rad_s: Floats
    masses: Floats  # φᵀMφ
    participation: Floats  # [axis, mode]: φᵀMr / φᵀMφ
    damping_ratios: Floats | None
    has_axis: list[bool]


def _along(table: Table, columns: Sequence[Column]) -> Floats:
    """Return a column for each axis. One that the file leaves out is zero, as in a plane model."""
    if not any(map(table.has, columns)):
        table.place(columns[0])
    return np.array([table.numbers(c, required=True) if table.has(c) else np.zeros(len(table)) for c in columns])


def read_modes(path: Path, options: Options, axes: str) -> ModeList:
    table = read_table(path, [_MODE, _FREQUENCY], options)
    numbers, frequencies_rad_s = whole_numbers(table, _MODE), in_stated_unit(table, _FREQUENCY, _RAD_S)
    table.refuse(pd.Index(numbers).duplicated(), lambda i: f"mode {numbers[i]} is there twice. Remove one.")
    table.refuse(frequencies_rad_s < 0.0, lambda _: "the frequency is negative. Write 0 for a rigid-body mode.")
    if not table.has(_MASS):
        raise table.fault(None, "there is no column modal_mass. Add it; it is 1 for shapes normalised to the mass.")
    masses = table.numbers(_MASS, required=True)
    table.refuse(masses <= 0.0, lambda _: "the modal mass must be above zero. Correct it.")
    factors = [Column(f"participation_{axis}", aliases=(f"participation_factor_{axis}",)) for axis in axes]
    ratios = table.within(_DAMPING, 0.0, 0.3) if table.has(_DAMPING) else None
    return ModeList(numbers, frequencies_rad_s, masses, _along(table, factors), ratios, list(map(table.has, factors)))


class Shapes(NamedTuple):
    source: str
    lines: pd.MultiIndex  # node and mode
    displacements: Floats  # [axis, line]
    has_axis: list[bool]

    def at(self, nodes: Sequence[int], modes: Integers) -> Floats:
        """Return the displacements [node, axis, mode]."""
        wanted = pd.MultiIndex.from_product([list(nodes), modes])
        rows = self.lines.get_indexer(wanted)
        if (rows < 0).any():
            node, mode = wanted[int(rows.argmin())]
            raise InputError(f"{self.source}: no line has node {node} in mode {mode}. Add it, or check the points.")
        return self.displacements[:, rows].reshape(-1, len(nodes), len(modes)).swapaxes(0, 1)


def read_shapes(path: Path, options: Options, axes: str) -> Shapes:
    table = read_table(path, [_MODE, NODE], options)
    lines = pd.MultiIndex.from_arrays([whole_numbers(table, NODE), whole_numbers(table, _MODE)])
    table.refuse(lines.duplicated(), lambda i: f"node {lines[i][0]} is in mode {lines[i][1]} twice. Remove one.")
    columns = [Column(f"u{axis}", aliases=(f"u{'xyz'.index(axis) + 1}", f"u_{axis}")) for axis in axes]
    for column in filter(table.has, columns):
        if unit := table.unit(column):  # shapes in mm beside a modal mass from metres would be 1000 times too large
            raise table.fault(
                None,
                f"{column.name} is in {unit}, but a shape has no unit. Scale it as the modal mass and the "
                "participation factors assume, and remove the unit.",
            )
    return Shapes(table.source, lines, _along(table, columns), list(map(table.has, columns)))
