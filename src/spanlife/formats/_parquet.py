"""Result tables, which say where they came from."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import product
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from spanlife import __version__
from spanlife._base._errors import InputError
from spanlife._base._libraries import library_versions

FORMAT_VERSION = 1


def provenance(seed: int | None, input_hashes: Mapping[str, str]) -> dict[str, str]:
    """The metadata of a result table. The seed is null where nothing was drawn at random."""
    return {
        "spanlife.format_version": str(FORMAT_VERSION),
        "spanlife.package_version": __version__,
        "spanlife.library_versions": json.dumps(library_versions()),
        "spanlife.seed": json.dumps(seed),
        "spanlife.input_hashes": json.dumps(dict(input_hashes), sort_keys=True),
    }


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that takes the place of `path` once it is whole, so that no reader sees half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.absolute().with_name(f".{path.name[:50]}.{os.getpid()}.part")  # a name's length is limited
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_if_changed(path: Path, text: str) -> None:
    """Write a text file, but leave its time alone if it has that text already."""
    if not path.is_file() or path.read_bytes() != text.encode():
        with replacing(path) as scratch:
            scratch.write_text(text, encoding="utf-8")


def write_result(path: Path, frame: pd.DataFrame, metadata: Mapping[str, str]) -> None:
    table = pa.Table.from_pandas(frame, preserve_index=False, nthreads=1).replace_schema_metadata(metadata)
    repeating = [field.name for field in table.schema if not pa.types.is_floating(field.type)]
    with replacing(path) as scratch:
        pq.write_table(table, scratch, use_dictionary=repeating, row_group_size=2**17)


def join_results(paths: Sequence[Path], path: Path, metadata: Mapping[str, str]) -> None:
    """Tables of `joint`, `method` and more as one, in that order, holding only a piece in memory at a time."""
    first = pq.read_table(paths[0], columns=["joint", "method"], use_threads=False).to_pandas().drop_duplicates()
    schema = pq.read_schema(paths[0]).with_metadata(metadata)
    with replacing(path) as scratch, pq.ParquetWriter(scratch, schema, use_dictionary=["joint", "method"]) as writer:
        for (joint, method), source in product(first.to_numpy(), paths):
            piece = pq.read_table(source, filters=[("joint", "==", joint), ("method", "==", method)], use_threads=False)
            writer.write_table(piece.replace_schema_metadata(metadata))


def read_result(path: str | Path, columns: list[str] | None = None) -> pd.DataFrame:
    """Read a result table, and refuse one that a newer format has written."""
    with _opened(path) as file:
        return file.read(columns, use_threads=False).to_pandas(use_threads=False)


def read_provenance(path: Path) -> dict[str, str]:
    """Read the metadata that `provenance` gave a result table."""
    with _opened(path) as file:
        entries = file.metadata.metadata.items()
        return {key.decode(): value.decode() for key, value in entries if key.startswith(b"spanlife.")}


@contextmanager
def _opened(path: str | Path) -> Iterator[pq.ParquetFile]:
    try:
        with pq.ParquetFile(Path(path).absolute()) as file:  # to PyArrow, ~ is the home folder and s3: an address
            version = int((file.metadata.metadata or {}).get(b"spanlife.format_version", 0))
            if not version:
                raise InputError(f"{path}: this is not a result table of spanlife. Move it out of the results folder.")
            if version > FORMAT_VERSION:
                remedy = "Upgrade spanlife to read it."
                raise InputError(f"{path}: written in format {version} by a newer spanlife. {remedy}")
            yield file
    except (OSError, UnicodeError, pa.ArrowInvalid):
        raise InputError(f"{path}: this table is missing or damaged. Run its case again.") from None
