"""The options of a case's data files that those files have no use for."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from spanlife.bridge.evidence._checks import idle_in_evidence_files
from spanlife.case._base import Block, DataFile, Idle, blocks
from spanlife.case._idle import idle_options
from spanlife.case._yaml import Place
from spanlife.formats._options import Options
from spanlife.formats.structures._influence import read_influence_line
from spanlife.formats.traffic._vehicle_records import read_vehicle_records
from spanlife.formats.weather._files import read_weather


def idle_file_options(case: Block, folder: Path) -> Iterator[Idle]:
    """Find the file options that are not applied, by reading each such file again."""
    for place, entry in blocks(case):
        if isinstance(entry, DataFile) and place[0] != "monitoring":
            yield from idle_options(entry, place, partial(_reader_of(place), folder / entry.file))
    yield from idle_in_evidence_files(case, folder)


def _reader_of(place: Place) -> Callable[[Path, Options], object]:
    if place[-2:-1] == ("files",):
        return read_weather
    return read_vehicle_records if place[-1] == "records" else read_influence_line
