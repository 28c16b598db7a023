"""What every weather reader returns."""

from dataclasses import dataclass, field

import pandas as pd

from spanlife._base._message import Message

AIR, WIND, CLOUD = "air_temperature_c", "wind_speed_m_s", "cloud_cover"
DIRECTION = "wind_from_deg"
COLDEST, WARMEST = "min_temperature_c", "max_temperature_c"
GLOBAL, DIFFUSE, LONGWAVE = "global_horizontal_w_m2", "diffuse_horizontal_w_m2", "sky_longwave_w_m2"
# These stand in for others, and are in no record.
DIRECT, EASTWARD, NORTHWARD = "direct_horizontal_w_m2", "wind_eastward_m_s", "wind_northward_m_s"
RADIATION = (GLOBAL, DIFFUSE, DIRECT, LONGWAVE)
TYPICAL_YEAR = 2001  # stands in for a year that is pieced together from several


@dataclass
class WeatherRecord:
    """Hourly values by the end of their hour in UTC. Missing ones are NaN."""

    source: str
    kind: str
    hours: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(index=pd.DatetimeIndex([], tz="UTC")))
    typical: bool = False
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    radiation_in_solar_time: bool = False  # its hours are those of true solar time, though labelled CET
    days: pd.DataFrame = field(default_factory=pd.DataFrame)  # daily values, by date; radiation is the day's mean
    doubts: list[Message] = field(default_factory=list)
    assumptions: list[Message] = field(default_factory=list)
    faulty_columns: list[Message] = field(default_factory=list)  # which were left out, and why
    unread: list[str] = field(default_factory=list)  # the names of columns
    wind_kind: Message | None = None  # what its wind is, if it is not a mean of ten minutes
    zone: str | None = None  # that its stamps were read in; None if they state their offsets
    own_zone: str | None = None  # of a format with its own clock, if the case's time_zone overruled it
    takes_stamps_at: bool = False
