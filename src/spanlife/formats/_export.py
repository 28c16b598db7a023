"""Result tables as CSV or xlsx, in which no text is ever a formula."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spanlife._base._errors import InputError
from spanlife.formats._parquet import replacing

Formulas = Mapping[str, str]  # by header. In each, {column} is that cell of its row, and {column_above} the one above
_SHEET_ROWS = 1_048_575
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(path: Path, table: pd.DataFrame, decimal: str) -> None:
    """Write a table as CSV, with an apostrophe before any text that a spreadsheet would run as a formula."""

    def defused(value: Any) -> Any:
        return f"'{value}" if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS) else value

    safe = table.assign(**{name: table[name].map(defused) for name in table.select_dtypes(["object", "string"])})
    separator = ";" if decimal == "," else ","
    with replacing(path) as scratch:
        safe.rename(columns=defused).to_csv(scratch, index=False, sep=separator, decimal=decimal, encoding="utf-8-sig")


def write_xlsx(path: Path, tables: Mapping[str, pd.DataFrame], formulas: Mapping[str, Formulas] | None = None) -> None:
    """Write one sheet a table, with any formulas after its columns. Times are in UTC; infinities are the text inf."""
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.utils import get_column_letter

    for name, table in tables.items():
        if len(table) > _SHEET_ROWS:
            raise InputError(
                f"{name}.parquet: {len(table):,} rows do not fit a sheet. Export it as CSV, or choose others with "
                "--table."
            )
    book = Workbook(write_only=True)

    def cell(sheet: Any, value: Any) -> Any:
        if isinstance(value, pd.Timestamp):
            return value.tz_localize(None).to_pydatetime()
        if isinstance(value, str) or (isinstance(value, float) and np.isinf(value)):
            text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", str(value)))
            text.data_type = "s"  # openpyxl would take a leading = for a formula
            return text
        return None if pd.isna(value) else value

    for name, table in tables.items():
        sheet = book.create_sheet(name[:31])
        live = (formulas or {}).get(name, {})
        letters = {column: get_column_letter(n) for n, column in enumerate([*table.columns, *live], 1)}
        sheet.append([cell(sheet, column) for column in letters])
        for number, row in enumerate(table.itertuples(index=False), 2):
            cells = {column: f"{letter}{number}" for column, letter in letters.items() if live}
            cells |= {f"{column}_above": f"{letters[column]}{number - 1}" for column in cells}
            sheet.append([*(cell(sheet, value) for value in row), *(text.format_map(cells) for text in live.values())])
    with replacing(path) as scratch:
        book.save(scratch)
