"""The keys of traffic counts that their files have no use for."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from spanlife._base._errors import InputError
from spanlife.bridge.evidence.counts._keys import Counts
from spanlife.bridge.evidence.counts._messages import Say
from spanlife.bridge.evidence.counts._trend import TREND_YEARS
from spanlife.case._base import Idle, idle_keys
from spanlife.case._idle import idle_options
from spanlife.formats._options import Options
from spanlife.formats.traffic._counts import read_counts


def idle_with_files(counts: Counts, case: Any, folder: Path) -> Iterator[Idle]:
    def read(path: Path, options: Options) -> None:
        read_counts(path, options, counts.direction, case.stated_utc_offset_h)

    with suppress(InputError):  # the step that reads the file reports its faults
        yield from _idle_keys(counts, folder)
    for number, entry in enumerate(counts.files):
        yield from idle_options(entry, ("files", number), partial(read, folder / entry.file))


def _idle_keys(counts: Counts, folder: Path) -> Iterator[Idle]:
    if not counts.model_dump(exclude={"files"}, exclude_defaults=True):
        return
    options = {entry.file: entry.options() for entry in counts.files if not entry.is_synthetic}
    records = [read_counts(folder / file, file_options, counts.direction) for file, file_options in options.items()]
    if not any("direction" in file_options.applied for file_options in options.values()):
        yield Idle(("direction",), Say.one_direction_in_file())
    years = {int(year) for record in records for year in record.yearly.index}
    years |= {hour.year for record in records for hour in record.hourly.index}
    if len(years) < TREND_YEARS and not any(entry.is_synthetic for entry in counts.files):
        yield from idle_keys(("trend", "curve"), Say.no_trend(years=TREND_YEARS), Say.add_years())
