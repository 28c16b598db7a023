"""The options of a case's data files that those files have no use for."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from spanlife.bridge.evidence._checks import idle_in_evidence_files
from spanlife.case._base import DataFile, Idle, blocks
from spanlife.case._idle import idle_options
from spanlife.case._yaml import Place
from spanlife.formats._options import Options
from spanlife.formats.structures._influence import read_influence_line
from spanlife.formats.traffic._vehicle_records import read_vehicle_records
from spanlife.formats.weather._files import read_weather


def idle_file_options(case: Any, folder: Path) -> Iterator[Idle]:
    """Find the file options that are not applied, by reading each such file again."""
    for place, entry in blocks(case):
        if isinstance(entry, DataFile) and place[0] != "monitoring":
            yield from idle_options(entry, place, partial(_reader_of(place, case), folder / entry.file))
    yield from idle_in_evidence_files(case, folder)


def _reader_of(place: Place, case: Any) -> Callable[[Path, Options], object]:
    if place[-2:-1] == ("files",):
        return read_weather
    if place[-1] == "records":
        return partial(read_vehicle_records, with_times=case.traffic.history.replay)
    return read_influence_line
