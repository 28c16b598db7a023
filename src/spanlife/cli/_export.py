"""`spanlife export`: a case's result tables for a spreadsheet."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from spanlife._base._errors import InputError
from spanlife._base._fingerprint import content_hash
from spanlife.formats._export import write_csv, write_xlsx
from spanlife.formats._parquet import read_result, write_if_changed
from spanlife.runner._saved_results import origin_in_words, saved_version

_INTERNAL = ("cycles", "model")  # their cells hold arrays
_MINERS_SUM = {
    "live_range_mpa": "={stress_high_mpa}-{stress_low_mpa}",
    "live_slope": "=IF({live_range_mpa}>={knee_range_mpa},{k1},{k2})",
    "live_damage": "={cycles}/{knee_cycles}*({live_range_mpa}/{knee_range_mpa})^{live_slope}",
    "live_sum": "={live_damage}+IF(EXACT({joint},{joint_above}),N({live_sum_above}),0)",  # starts again at each joint
}


def export_results(folder: Path, output: Path, names: Sequence[str], decimal: str) -> tuple[int, str]:
    """Write tables to a workbook if `output` ends in .xlsx, else to a folder of CSV files.

    Return how many, and a sentence on their origin. Tables of different inputs are refused.
    """
    paths = {path.stem: path for path in sorted(folder.glob("*.parquet")) if path.stem not in _INTERNAL}
    if not paths:
        raise InputError(
            f"{folder}: there are no result tables here. Name the folder of one case, such as results/bridge."
        )
    for name in set(names) - set(paths):
        raise InputError(f"{folder}: there is no table '{name}'. Choose from: {', '.join(paths)}.")
    tables = {name: read_result(paths[name]) for name in names or paths}
    origin = origin_in_words(saved_version(folder, list(tables)))
    try:
        if output.suffix.lower() == ".xlsx":
            write_xlsx(output, tables | {"origin": pd.DataFrame({"origin": [origin]})}, {"sheet": _MINERS_SUM})
        else:
            _write_csv_folder(output, tables, decimal, paths, origin)
    except OSError as error:
        raise InputError(f"{output}: cannot be written ({error.strerror}). Close it, or change --output.") from None
    return len(tables), origin


def _write_csv_folder(
    output: Path, tables: Mapping[str, pd.DataFrame], decimal: str, sources: Mapping[str, Path], origin: str
) -> None:
    """Write a CSV file for each table. Those of an earlier export go, unless their tables are still the same."""
    record_path = output / "origin.json"
    kept = {}
    for name, hashes in _exported_before(record_path).items():
        file = output / f"{Path(name).name}.csv"
        if name in tables or not file.is_file():
            continue
        if name in sources and content_hash(sources[name]) == hashes["table"]:
            kept[name] = hashes
        elif content_hash(file) == hashes["csv"]:
            file.unlink()
        else:
            raise InputError(f"{file}: this is of other results, and was edited. Move it, or change --output.")
    for name, table in tables.items():
        write_csv(output / f"{name}.csv", table, decimal)
        kept[name] = {"table": content_hash(sources[name]), "csv": content_hash(output / f"{name}.csv")}
    write_if_changed(record_path, json.dumps({"origin": origin, "sha256": kept}, indent=1) + "\n")


def _exported_before(record_path: Path) -> dict[str, dict[str, str]]:
    if not record_path.exists():
        return {}
    try:
        listed = json.loads(record_path.read_bytes())["sha256"]
        return {name: {"table": hashes["table"], "csv": hashes["csv"]} for name, hashes in listed.items()}
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(f"{record_path}: this is not the list of an export. Move it, or change --output.") from None
