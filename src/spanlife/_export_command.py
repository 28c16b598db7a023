"""`spanlife export`: a case's result tables for a spreadsheet."""

from collections.abc import Sequence
from pathlib import Path

from spanlife._errors import InputError
from spanlife.formats._export import write_csv, write_xlsx
from spanlife.formats._parquet import read_result

_INTERNAL = ("cycles", "model")  # their cells hold arrays


def export_results(folder: Path, output: Path, names: Sequence[str], decimal: str) -> int:
    """Write tables to a workbook if `output` ends in .xlsx, else to a folder of CSV files. Return how many."""
    paths = {path.stem: path for path in sorted(folder.glob("*.parquet")) if path.stem not in _INTERNAL}
    if not paths:
        raise InputError(
            f"{folder}: there are no result tables here. Name the folder of one case, such as results/bridge."
        )
    for name in set(names) - set(paths):
        raise InputError(f"{folder}: there is no table '{name}'. Choose from: {', '.join(paths)}.")
    tables = {name: read_result(paths[name]) for name in names or paths}
    try:
        if output.suffix.lower() == ".xlsx":
            write_xlsx(output, tables)
        else:
            for name, table in tables.items():
                write_csv(output / f"{name}.csv", table, decimal)
    except OSError as error:
        raise InputError(f"{output}: cannot be written ({error.strerror}). Close it, or change --output.") from None
    return len(tables)
