"""Numbers with decimal points or commas, and with thousands marks. Nothing is guessed."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa

from spanlife._base._arrays import Booleans, Floats

MISSING = ("", "nan", "na", "n/a", "#n/a", "#nv", "null", "-", "--")
_BLANKS = "[ '’\u00a0\u202f\u2009]"
_OTHER = {".": ",", ",": "."}


def _pattern(decimal: str) -> str:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:(?:[{_OTHER[decimal]}]|{_BLANKS})[0-9]{{3}})+)"
    return rf"[+\-−]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][+\-−]?[0-9]+)?"


def fits(cells: pd.Series, decimal: str) -> Booleans:
    return cells.str.fullmatch(_pattern(decimal)).to_numpy(bool)


def is_number(cells: pd.Series) -> Booleans:
    return fits(cells, ".") | fits(cells, ",")


def is_missing(cells: pd.Series) -> Booleans:
    return cells.str.lower().isin(MISSING).to_numpy(bool)


def marks_seen(columns: Iterable[pd.Series]) -> dict[str, tuple[int, str]]:
    """Find the first cell, with its index, that needs the decimal mark ".", that needs ",", and that fits both.

    The key for a cell that fits both is "?".
    """
    first_cells: dict[str, tuple[int, str]] = {}
    for cells in columns:
        marked = cells[cells.str.contains("[.,]")]
        point, comma = fits(marked, "."), fits(marked, ",")
        for mark, where in ((".", point & ~comma), (",", comma & ~point), ("?", point & comma)):
            if mark not in first_cells and where.any():
                first_cells[mark] = (int(marked.index[where.argmax()]), marked.iloc[where.argmax()])
    return first_cells


def parse(cells: pd.Series, decimal: str) -> tuple[Floats, Booleans]:
    """The values, with NaN for missing ones, and which cells are neither a finite number nor missing."""
    if not cells.str.contains(_OTHER[decimal], regex=False).any():
        with suppress(pa.ArrowInvalid):  # the usual column, of plain numbers alone, needs no pattern
            text = pa.array(cells if decimal == "." else cells.str.replace(",", "."), pa.large_string())
            values = text.cast(pa.float64()).to_numpy(zero_copy_only=False).copy()
            if np.isfinite(values).all():
                return values, np.zeros(len(cells), bool)
    good = fits(cells, decimal)
    plain = cells[good].str.replace(f"[{_OTHER[decimal]}]|{_BLANKS}", "", regex=True).str.replace(",", ".")
    values = np.full(len(cells), np.nan)
    values[good] = plain.str.replace("−", "-").str.lstrip("+").astype("float64[pyarrow]").to_numpy(float)
    return values, (~good & ~is_missing(cells)) | np.isinf(values)
