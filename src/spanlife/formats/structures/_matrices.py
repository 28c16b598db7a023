"""Symmetric matrices as finite-element programs export them, and the table that says what their rows stand for."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from spanlife._base._arrays import Integers
from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.structures._number_rows import first_numbers, number_rows
from spanlife.formats.tables._containers import read_lines
from spanlife.formats.tables._reader import from_lines
from spanlife.formats.tables._table import Column, Table

NODE = Column("node", aliases=("joint", "knoten"))
_ROW, _DIRECTION = Column("row", aliases=("equation", "eqn")), Column("direction", aliases=("dof", "richtung"))
_DIRECTIONS = {  # 1 to 3 are translations along x, y and z, and 4 to 6 rotations about them
    spelling: first + axis
    for first, prefixes in ((1, ("u", "t", "d")), (4, ("r", "ur", "rot", "phi")))
    for axis, letter in enumerate("xyz")
    for spelling in (str(first + axis), *(prefix + end for prefix in prefixes for end in (letter, str(axis + 1))))
} | {"x": 1, "y": 2, "z": 3}
_BANNER = re.compile(r"%+\s*matrixmarket\s+matrix\s+(coordinate|array)\s+(?:real|double|integer)\s+(general|symmetric)")
_HARWELL_BOEING = re.compile(r"[RCP][SUHZR][AE]\s+\d+\s+\d+\s+\d+", re.IGNORECASE)
_ROUNDING = 1e-5  # between an entry and its mirror image

Dof = tuple[int, int]  # node and direction


class Matrix(NamedTuple):
    values: sparse.coo_array
    dofs: list[Dof] | None = None  # of its rows, if the file names them
    is_sized: bool = True  # a bare list of entries may leave out the last rows


def whole_numbers(table: Table, column: Column | int, least: float = -np.inf) -> Integers:
    values = table.numbers(column, required=True)
    name = f"column {column + 1}" if isinstance(column, int) else column.name
    wanted = "a whole number" + (f" from {least:g} up" if np.isfinite(least) else "")
    is_bad = (values != np.round(values)) | (values < least) | (np.abs(values) > 2**31)
    table.refuse(is_bad, lambda i: f"{name} is {values[i]:g}, but must be {wanted}. Check the columns and their order.")
    return values.astype(np.int64)


def read_matrix(path: Path, options: Options) -> Matrix:
    """Read Matrix Market; rows of (node, direction, node, direction, value), as Abaqus writes them; rows of
    (row, column, value), counted from 1; or a full square of numbers. One triangle stands for both."""
    source, lines = read_lines(path, options)
    if len(lines) > 2 and _HARWELL_BOEING.match(lines[2].strip()):
        raise InputError(f"{source}: Harwell-Boeing files are not read. Export Matrix Market (in ANSYS: *EXPORT, MMF).")
    start = first_numbers(lines)
    if start is None:
        raise InputError(f"{source}: there are no rows of numbers near the top. Export the matrix as Matrix Market.")
    if banner := next((line for line in lines[:start] if re.match(r"[\s\"]*%+\s*matrixmarket", line.lower())), None):
        return _matrix_market(source, banner, lines, start, options)
    table = number_rows(source, lines, start, options)
    width = len(table.names)
    if len(table) == width:
        square = np.array([table.numbers(place, required=True) for place in range(width)]).T
        if width not in (3, 5) or np.allclose(square, square.T, rtol=_ROUNDING, atol=0.0):
            return Matrix(_checked(source, sparse.coo_array(square)))
    if width == 3:
        rows, columns = (whole_numbers(table, place, 1) - 1 for place in (0, 1))
        return Matrix(_from_entries(table, rows, columns, max(rows.max(), columns.max()) + 1), is_sized=False)
    if width == 5:
        ends = [np.c_[whole_numbers(table, place), whole_numbers(table, place + 1, 1)] for place in (0, 2)]
        dofs, index = np.unique(np.vstack(ends), axis=0, return_inverse=True)
        rows, columns = index.reshape(2, -1)
        return Matrix(_from_entries(table, rows, columns, len(dofs)), [(node, way) for node, way in dofs.tolist()])
    raise InputError(
        f"{source}: {len(table)} rows of {width} numbers are neither a square matrix nor a list of its entries. "
        "Remove any labels of rows and columns, or export Matrix Market."
    )


def _matrix_market(source: str, banner: str, lines: list[str], start: int, options: Options) -> Matrix:
    """SciPy's reader is not used, since it stops reading a number at a decimal comma or a Fortran exponent."""
    kind = _BANNER.search(banner.lower())
    if not kind:
        raise InputError(f"{source}: '{banner.strip()[:80]}' is not read. Export a real, general or symmetric matrix.")
    is_list, is_triangle = kind[1] == "coordinate", kind[2] == "symmetric"
    sizes = [int(word) for word in re.findall(r"\d+", lines[start])]
    if len(sizes) != 2 + is_list or sizes[0] != sizes[1]:
        raise InputError(f"{source}, line {start + 1}: this is not the size of a square matrix. Export it again.")
    size, table = sizes[0], number_rows(source, lines, start + 1, options)
    count = sizes[2] if is_list else size * (size + 1) // 2 if is_triangle else size**2
    if (len(table), len(table.names)) != (count, 3 if is_list else 1):
        raise InputError(
            f"{source}, line {start + 1}: {count} entries are announced, but {len(table)} lines of "
            f"{len(table.names)} numbers follow. Is the file cut short? Export it again."
        )
    if is_list:
        rows, columns = (whole_numbers(table, place, 1) - 1 for place in (0, 1))
        table.refuse(np.maximum(rows, columns) >= size, lambda _: f"the matrix has {size} rows. Export it again.")
    else:  # column by column
        columns, rows = np.triu_indices(size) if is_triangle else np.divmod(np.arange(count), size)
    return Matrix(_from_entries(table, rows, columns, size, is_triangle))


def _from_entries(
    table: Table, rows: Integers, columns: Integers, size: int, may_be_triangle: bool = True
) -> sparse.coo_array:
    values = table.numbers(len(table.names) - 1, required=True)
    table.refuse(
        pd.Index(rows * size + columns).duplicated(),
        lambda _: "this entry is there twice. Export the assembled matrix.",
    )
    if size > 100 * len(values) + 1000:
        raise table.fault(None, f"{len(values)} entries cannot fill {size} rows. Number the rows from 1, with no gaps.")
    if may_be_triangle and pd.Index(np.minimum(rows, columns) * size + np.maximum(rows, columns)).is_unique:
        off = rows != columns
        rows, columns, values = np.r_[rows, columns[off]], np.r_[columns, rows[off]], np.r_[values, values[off]]
    return _checked(table.source, sparse.coo_array((values, (rows, columns)), shape=(size, size)))


def _checked(source: str, matrix: sparse.coo_array) -> sparse.coo_array:
    diagonal, gap = matrix.diagonal(), (matrix - matrix.T).tocoo()
    if (diagonal < 0.0).any():
        row = diagonal.argmin() + 1
        raise InputError(f"{source}: the diagonal is negative in row {row}. Export a stiffness or a mass matrix.")
    if (is_off := np.abs(gap.data) > _ROUNDING * np.sqrt(diagonal[gap.row] * diagonal[gap.col])).any():
        row, column = gap.row[is_off][0] + 1, gap.col[is_off][0] + 1
        raise InputError(
            f"{source}: the entries ({row}, {column}) and ({column}, {row}) differ. Export a symmetric matrix, whole."
        )
    return ((matrix + matrix.T) / 2).tocoo()


def read_dofs(path: Path, options: Options) -> list[Dof]:
    """Read the node and the direction of each row of the matrices. With no column `row`, the lines are in order."""
    source, lines = read_lines(path, options)
    lines = [re.sub("Matrix Eqn", "row", line, flags=re.IGNORECASE) for line in lines]  # as ANSYS heads it
    table = from_lines(source, lines, [NODE, _DIRECTION], options)
    if table.units and table.units[table.place(_DIRECTION)].lower() in _DIRECTIONS:  # a row whose node is no number
        raise table.fault(None, f"'{table.units[table.place(NODE)][:40]}' below the header is no node. Correct it.")
    nodes, words = whole_numbers(table, NODE), table.text(_DIRECTION)
    ways = words.str.lower().str.replace(r"[.,]0+$", "", regex=True).map(_DIRECTIONS)
    known = "Write ux, uy, uz, rx, ry or rz, or 1 to 6"
    table.refuse(ways.isna().to_numpy(), lambda i: f"the direction '{words.iloc[i][:20]}' is not known. {known}.")
    dofs = list(zip(nodes.tolist(), map(int, ways), strict=True))
    table.refuse(pd.Index(dofs).duplicated(), lambda i: f"node {nodes[i]} has this direction twice. Remove one.")
    rows = whole_numbers(table, _ROW, 1) if table.has(_ROW) else np.arange(1, len(dofs) + 1)
    is_astray = pd.Index(rows).duplicated() | (rows > len(rows))
    table.refuse(is_astray, lambda _: f"the rows must be 1 to {len(rows)}, each once. Is a line missing?")
    return [dofs[line] for line in np.argsort(rows)]
