"""The formats of weather services outside Germany. Each is a description, not a parser."""

import re
from dataclasses import replace

import numpy as np

from spanlife.formats.tables._table import Column, Table, key
from spanlife.formats.tables._time_columns import TimeColumns
from spanlife.formats.tables._times import offset_name
from spanlife.formats.weather._format import MODELLED_WIND, Field, Format, stated_number, stated_pairs, stated_place
from spanlife.formats.weather._messages import Say
from spanlife.formats.weather._record import (
    AIR,
    CLOUD,
    COLDEST,
    DIFFUSE,
    DIRECT,
    DIRECTION,
    EASTWARD,
    GLOBAL,
    LONGWAVE,
    NORTHWARD,
    RADIATION,
    WARMEST,
    WIND,
)


def _describe_knmi(form: Format, table: Table) -> Format:
    station = re.escape(table.text("STN").iloc[0])
    place = re.search(rf"(?m)^#\s*{station}:?\s+(-?\d+\.\d+)\s+(-?\d+\.\d+)", "\n".join(table.preamble))
    return form.but(longitude_deg=float(place[1]), latitude_deg=float(place[2])) if place else form


KNMI = Format(
    "KNMI",
    [("STN", "YYYYMMDD")],
    {
        "T": Field(AIR, "0.1 °C"),
        "Q": Field(GLOBAL, "J/cm2"),
        "FF": Field(WIND, "0.1 m/s"),  # of the last ten minutes
        "FH": Field(WIND, "0.1 m/s", "end"),
        "DD": Field(DIRECTION, codes={0: np.nan}),  # calm; north is 360
        "N": Field(CLOUD, "1/8", missing_from=10, codes={9: 1.0}),  # the sky is hidden by fog
        "TN": Field(COLDEST, "0.1 °C"),
        "TX": Field(WARMEST, "0.1 °C"),
        "TG": Field(AIR, "0.1 °C"),
        "FG": Field(WIND, "0.1 m/s"),
        "NG": Field(CLOUD, "1/8", missing_from=10, codes={9: 1.0}),
    },
    TimeColumns(date=Column("date", None, ("YYYYMMDD",)), hour=Column("hour", None, ("HH", "H"))),
    zone="UTC",
    places=["STN"],
    describe=_describe_knmi,
)


def _describe_power(form: Format, table: Table) -> Format:
    header = "\n".join(table.preamble)
    longitude = stated_number(table, r"\blongitude")
    standard = re.search(r"\bin (UTC|LST)\b", header)
    zone = "UTC" if standard and standard[1] == "UTC" else None
    if standard and standard[1] == "LST" and longitude is not None:  # the time of the nearest 15th meridian
        zone = offset_name(round(longitude / 15))
    units = dict(re.findall(r"(?m)^\W*(\w+)\s.*\(([^()]*)\)\W*$", header))
    if table.has(form.times.hour):  # by the day, the unit depends on the community that was asked for
        units = {name: "Wh/m2" for name, field in form.fields.items() if field.quantity in RADIATION} | units
    return form.with_units(units).but(
        zone=zone, latitude_deg=stated_number(table, r"\blatitude"), longitude_deg=longitude
    )


# All its values are means of the hour that begins at the stamp.
NASA_POWER = Format(
    "NASA POWER",
    [("YEAR", day, Column("T2M", None, ("T2M_MAX", "ALLSKY_SFC_SW_DWN", "WS10M"))) for day in ("DY", "DOY")],
    {
        "T2M": Field(AIR, "°C", "start"),
        "ALLSKY_SFC_SW_DWN": Field(GLOBAL),
        "ALLSKY_SFC_SW_DIFF": Field(DIFFUSE),
        "ALLSKY_SFC_LW_DWN": Field(LONGWAVE),
        "WS10M": Field(WIND, "m/s", "start", remark=MODELLED_WIND),
        "U10M": Field(EASTWARD, "m/s", "start", remark=MODELLED_WIND),
        "V10M": Field(NORTHWARD, "m/s", "start"),
        "WD10M": Field(DIRECTION, "", "start"),
        "CLOUD_AMT": Field(CLOUD, "%", "start"),
        "T2M_MIN": Field(COLDEST, "°C"),
        "T2M_MAX": Field(WARMEST, "°C"),
    },
    stamps_at="start",
    missing=[-999],
    places=["LAT", "LON"],
    describe=_describe_power,
)


def _describe_nsrdb(form: Format, table: Table) -> Format:
    stated = stated_pairs(table, "Time Zone")  # of the stamps; "Local Time Zone" is the site's
    zone_h = stated_place(table, stated, "time_zone", 14)
    return form.with_units({name: stated.get(key(f"{name} Units"), "") for name in form.fields}).but(
        zone=None if zone_h is None else offset_name(zone_h),
        latitude_deg=stated_place(table, stated, "latitude", 90),
        longitude_deg=stated_place(table, stated, "longitude", 180),
    )


# A satellite's snapshots, at minute 30 or every 5 to 30 minutes.
NSRDB = Format(
    "NSRDB",
    [("Year", "Month", "Day", "Hour", "Minute")],
    {
        "Temperature": Field(AIR, "°C"),
        "GHI": Field(GLOBAL, "W/m2"),
        "DHI": Field(DIFFUSE, "W/m2"),
        "Wind Speed": Field(WIND, "m/s", remark=MODELLED_WIND),
        "Wind Direction": Field(DIRECTION),
    },
    stamps_at="middle",
    missing=[-9999],
    is_typical=None,
    mark=r"\bLocation ID\b.*\bTime Zone\b",
    describe=_describe_nsrdb,
)


def with_pvgis_offset(form: Format, offset_h: float | None) -> Format:
    """Move the radiation of a typical year, which PVGIS dates at the full hour before its satellite's scan."""
    if offset_h is None:
        return form.but(doubts=[Say.no_irradiance_offset()])
    return form.but(delay_s=lambda _, name: round(3600 * offset_h) * (name in RADIATION))


def _describe_pvgis(form: Format, table: Table) -> Format:
    latitude, longitude = (stated_number(table, rf"{name} \(decimal degrees\)") for name in ("Latitude", "Longitude"))
    form = form.but(latitude_deg=latitude, longitude_deg=longitude)
    if table.has("G(h)"):
        return with_pvgis_offset(form, stated_number(table, r"Irradiance Time Offset \(h\)"))
    if stated_number(table, r"\bSlope") != 0:
        problem = "its header has no 'Slope: 0', so its radiation is that on a tilted or tracking plane"
        raise table.fault(None, f"{problem}. Download it again for a fixed plane with a slope of 0.")
    return form


PVGIS = Format(
    "PVGIS",
    [("time", Column("G(h)", None, ("G(i)", "Gb(i)")))],
    {
        "T2m": Field(AIR, "°C"),
        **dict.fromkeys(("G(h)", "G(i)"), Field(GLOBAL, "W/m2")),
        **dict.fromkeys(("Gd(h)", "Gd(i)"), Field(DIFFUSE, "W/m2")),
        "Gb(i)": Field(DIRECT, "W/m2"),
        "IR(h)": Field(LONGWAVE, "W/m2"),
        "WS10m": Field(WIND, "m/s", remark=MODELLED_WIND),
        "WD10m": Field(DIRECTION),
    },
    zone="UTC",
    stamps_at="middle",
    is_typical=None,
    describe=_describe_pvgis,
)


def _describe_open_meteo(form: Format, table: Table) -> Format:
    stated = stated_pairs(table, "utc_offset_seconds")
    latitude, longitude = stated_place(table, stated, "latitude", 90), stated_place(table, stated, "longitude", 360)
    form = form.but(latitude_deg=latitude, longitude_deg=longitude)
    if (offset_s := stated_place(table, stated, "utc_offset_seconds", 14 * 3600)) is None:
        return form
    # It names a zone, but keeps that zone's offset on the day of the download through all seasons.
    form = form.but(zone=offset_name(offset_s / 3600))
    if table.options.time_zone and table.options.time_zone == stated.get("timezone"):
        table.options = replace(table.options, time_zone=None)
        table.options.applied.add("time_zone")
        return form.but(assumptions=[Say.one_offset(zone=form.zone)])
    return form


_OPEN_METEO_FIELDS = {
    "temperature_2m": Field(AIR),
    **dict.fromkeys(("shortwave_radiation", "shortwave_radiation_sum"), Field(GLOBAL)),
    "shortwave_radiation_instant": Field(GLOBAL, stamps_at="middle"),
    "diffuse_radiation": Field(DIFFUSE),
    "diffuse_radiation_instant": Field(DIFFUSE, stamps_at="middle"),
    "direct_radiation": Field(DIRECT),  # on the horizontal
    **dict.fromkeys(("wind_speed_10m", "windspeed_10m", "wind_speed_10m_mean"), Field(WIND, remark=MODELLED_WIND)),
    **dict.fromkeys(("wind_direction_10m", "winddirection_10m"), Field(DIRECTION)),
    **dict.fromkeys(("cloud_cover", "cloudcover", "cloud_cover_mean"), Field(CLOUD, "%")),
    "temperature_2m_min": Field(COLDEST),
    "temperature_2m_max": Field(WARMEST),
    "temperature_2m_mean": Field(AIR),
}
_OPEN_METEO_NAMES = [name for name in _OPEN_METEO_FIELDS if "2m" in name or "10m" in name or "shortwave" in name]
OPEN_METEO = Format(
    "Open-Meteo",
    [(Column("time", None, ("date",)), Column("temperature_2m", None, tuple(_OPEN_METEO_NAMES)))],
    _OPEN_METEO_FIELDS,
    places=["location_id"],
    describe=_describe_open_meteo,
)


def _describe_era5(form: Format, table: Table) -> Format:
    if not (table.has("latitude") and table.has("longitude")):
        return form
    latitude, longitude = (table.numbers(name, required=True)[0] for name in ("latitude", "longitude"))
    return form.but(latitude_deg=float(latitude), longitude_deg=float(longitude))


ERA5_FIELDS = {
    "t2m": Field(AIR, "K"),
    "ssrd": Field(GLOBAL, "J/m2"),
    "fdir": Field(DIRECT, "J/m2"),
    "strd": Field(LONGWAVE, "J/m2"),
    "u10": Field(EASTWARD, "m/s", remark=MODELLED_WIND),
    "v10": Field(NORTHWARD, "m/s"),
    "tcc": Field(CLOUD, "share"),
}
_ANY_ERA5 = Column("t2m", None, tuple(ERA5_FIELDS))
ERA5 = Format(
    "ERA5",
    [("valid_time", _ANY_ERA5), ("time", "ssrd"), ("time", "latitude", "longitude", "t2m")],
    ERA5_FIELDS,
    TimeColumns(time=Column("time", None, ("valid_time",))),
    zone="UTC",
    step_s=3600.0,
    places=["latitude", "longitude"],
    accumulates_daily=True,
    describe=_describe_era5,
)
