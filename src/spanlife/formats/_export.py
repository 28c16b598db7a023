"""Result tables as CSV or xlsx, in which no text is ever a formula."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spanlife._errors import InputError
from spanlife.formats._parquet import replacing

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


def write_xlsx(path: Path, tables: Mapping[str, pd.DataFrame]) -> None:
    """Write one sheet a table. Times are in UTC, without their zone; infinities are the text inf."""
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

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
        for row in [table.columns, *table.itertuples(index=False)]:
            sheet.append([cell(sheet, value) for value in row])
    with replacing(path) as scratch:
        book.save(scratch)
