"""Result tables, which say where they came from."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from spanlife import __version__
from spanlife._errors import InputError

FORMAT_VERSION = 1


def provenance(seed: int | None, input_hashes: Mapping[str, str]) -> dict[str, str]:
    """The metadata of a result table. The seed is null where nothing was drawn at random."""
    return {
        "spanlife.format_version": str(FORMAT_VERSION),
        "spanlife.package_version": __version__,
        "spanlife.seed": json.dumps(seed),
        "spanlife.input_hashes": json.dumps(dict(input_hashes), sort_keys=True),
    }


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that takes the place of `path` once it is whole, so that no reader sees half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_result(path: Path, frame: pd.DataFrame, metadata: Mapping[str, str]) -> None:
    table = pa.Table.from_pandas(frame, preserve_index=False, nthreads=1).replace_schema_metadata(metadata)
    repeating = [field.name for field in table.schema if not pa.types.is_floating(field.type)]
    with replacing(path) as scratch:
        pq.write_table(table, scratch, use_dictionary=repeating)


def read_result(path: str | Path, columns: list[str] | None = None) -> pd.DataFrame:
    """Read a result table, and refuse one that a newer format has written."""
    with pq.ParquetFile(path) as file:
        version = int((file.metadata.metadata or {}).get(b"spanlife.format_version", 0))
        if not version:
            raise InputError(f"{path}: this is not a result table of spanlife. Read it with pandas.read_parquet.")
        if version > FORMAT_VERSION:
            raise InputError(f"{path}: written in format {version} by a newer spanlife. Upgrade spanlife to read it.")
        return file.read(columns, use_threads=False).to_pandas(use_threads=False)
