"""Whether saved tables belong together, judged without their case. The hashes that tell are there in every release."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from spanlife import __version__
from spanlife._base._errors import InputError
from spanlife._base._fingerprint import content_hash
from spanlife.formats._parquet import read_provenance
from spanlife.runner._freshness import INPUT_HASHES, OUTPUT_HASHES
from spanlife.runner._plan import settings_path


def saved_version(folder: Path, names: Sequence[str]) -> str:
    """Return the version of spanlife that wrote these tables, and refuse a folder that mixes different inputs."""
    records = _records(folder)
    # Loose tables may have been cut down by their user. Then only what they record of one another is compared.
    is_whole = (folder / "settings").is_dir()
    hashes = {path.name: content_hash(path) if is_whole else "" for path in folder.glob("*.parquet")}
    data_files = _data_files(folder)
    for name, record in records.items():
        read = {path: value for path, value in json.loads(record[INPUT_HASHES]).items() if path not in data_files}
        written = json.loads(record.get(OUTPUT_HASHES, "{}"))
        for other, value in (read | written).items():
            if other in hashes:
                hashes[other] = hashes[other] or value
                if hashes[other] != value:
                    raise _mixed(folder, name, other)
    files = {records[f"{name}.parquet"]["spanlife.package_version"]: f"{name}.parquet" for name in names}
    if len(files) > 1:
        raise _mixed(folder, *list(files.values())[:2])
    return next(iter(files))


def origin_in_words(version: str) -> str:
    origin = f"These tables were computed by spanlife {version}."
    if version == __version__:
        return origin
    return f"{origin} This is spanlife {__version__}, whose results may differ: see the manual's page on upgrading."


def _records(folder: Path) -> dict[str, dict[str, str]]:
    """Return the metadata of each result table and each step's notes. A file that has none tells nothing."""
    records = {}
    for path in (*sorted(folder.glob("*.parquet")), *sorted(folder.glob("notes/*.parquet"))):
        with suppress(InputError):
            records[path.relative_to(folder).as_posix()] = read_provenance(path)
    return records


def _data_files(folder: Path) -> set[str]:
    """Return the names of the case's data files. One of them may be called as a result is."""
    names: set[str] = set()
    for path in folder.glob(settings_path("*")):
        with suppress(KeyError, ValueError):
            names.update(json.loads(path.read_bytes())["files"])
    return names


def _mixed(folder: Path, first: str, second: str) -> InputError:
    return InputError(
        f"{folder}: {first} and {second} do not belong together. They come from different inputs or versions, or one "
        "was changed afterwards. Run the case again, and move any table of your own out of this folder."
    )
