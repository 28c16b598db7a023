"""The case's weather."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from spanlife.bridge.climate._messages import Say
from spanlife.case._base import Between, Block, DataFile, Idle, Whole, idle_keys
from spanlife.case._yaml import Fault
from spanlife.formats.weather._years import reference_year_file


class Fallback(Block):
    wind_speed_m_s: Annotated[float, Between(0, 15, "The unit is m/s.")] | None = None
    """Used where the files hold no wind."""


class Weather(Block):
    dwd_reference_year: Annotated[Whole, Between(1, 15, "Give the number of the region, not a year.")] | None = None
    """Region of the DWD test reference years of 2010. They are installed with spanlife."""
    files: Annotated[list[DataFile], Field(min_length=1)] | None = None
    """Weather files instead. The format is recognised from the content."""
    fallback: Fallback = Fallback()
    """Values for what the files lack."""
    long_gaps: Literal["refuse", "leave-out"] | None = None
    """What becomes of days with a gap of over six hours. By default up to a tenth of the record is left out."""
    sun_check: Literal["refuse", "warn"] = "refuse"
    """What becomes of sunshine that is out of step with the sun by most of an hour, and of air that is by two."""

    def faults(self) -> Iterator[Fault]:
        yield from self.one_of("dwd_reference_year", "files")

    def files_read(self, folder: Path) -> dict[str, Path]:
        return reference_year_file(self.dwd_reference_year)

    def idle(self) -> Iterator[Idle]:
        if self.dwd_reference_year:
            yield from idle_keys(("fallback", "long_gaps"), Say.complete_year())
