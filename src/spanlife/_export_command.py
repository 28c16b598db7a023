"""`spanlife export`: a case's result tables for a spreadsheet."""

from collections.abc import Sequence
from pathlib import Path

from spanlife._errors import InputError
from spanlife.formats._export import write_csv, write_xlsx
from spanlife.formats._parquet import read_result

_INTERNAL = ("cycles", "model")  # their cells hold arrays
_MINERS_SUM = {
    "live_range_mpa": "={stress_high_mpa}-{stress_low_mpa}",
    "live_slope": "=IF({live_range_mpa}>={knee_range_mpa},{k1},{k2})",
    "live_damage": "={cycles}/{knee_cycles}*({live_range_mpa}/{knee_range_mpa})^{live_slope}",
    "live_sum": "={live_damage}+IF(EXACT({joint},{joint_above}),N({live_sum_above}),0)",  # starts again at each joint
}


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
            write_xlsx(output, tables, {"sheet": _MINERS_SUM})
        else:
            for name, table in tables.items():
                write_csv(output / f"{name}.csv", table, decimal)
    except OSError as error:
        raise InputError(f"{output}: cannot be written ({error.strerror}). Close it, or change --output.") from None
    return len(tables)
