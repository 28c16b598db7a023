"""Stamps, zones, units, and the clocks of traffic counts. The expected values are those that were written."""

import numpy as np
import pandas as pd
import pytest
from weather_files import csv, save

from spanlife import InputError
from spanlife.formats._options import Options
from spanlife.formats.structures._influence import read_influence_line
from spanlife.formats.tables._reader import from_lines
from spanlife.formats.tables._times import stamps, utc_times
from spanlife.formats.tables._units import conversion
from spanlife.formats.traffic._counts import read_counts


def in_utc(header, row, **options):
    table = from_lines("f", [header, row], ["x"], Options(**options))
    return f"{utc_times(table, stamps(table))[0]:%Y-%m-%d %H:%M:%S}"


@pytest.mark.parametrize(
    "stamp", ["20210601:1310", "2021060113:10", "202106011310", "20210601T1510+0200", "1 Juni 2021 13:10"]
)
def test_forms_of_one_stamp(stamp):
    assert in_utc("time (UTC);x", f"{stamp};1") == "2021-06-01 13:10:00"


@pytest.mark.parametrize("stamp", ["1 Marathon 2021 13:10", "2021-06-01 13:10 AM"])
def test_a_stamp_is_not_read_by_a_part_of_it(stamp):
    with pytest.raises(InputError, match="f, line 2"):
        in_utc("time (UTC);x", f"{stamp};1")


@pytest.mark.parametrize(
    ("name", "hour"), [("time_utc", 12), ("TimeUTC", 12), ("Zeit [UTC+1]", 11), ("time (GMT-03:00)", 15)]
)
def test_the_time_columns_name_may_state_the_zone(name, hour):
    assert in_utc(f"{name};x", "2021-06-01 12:00;1", columns={"time": name}) == f"2021-06-01 {hour}:00:00"


@pytest.mark.parametrize("header", ["time;x;OUTCOME", "time;x;utc_offset", "time (not UTC);x;y", "time (UTC+25);x;y"])
def test_no_zone_is_guessed_from_other_words(header):
    with pytest.raises(InputError, match="has no time zone"):
        in_utc(header, "2021-06-01 12:00;1;1")


@pytest.mark.parametrize(("zone", "is_set_aside"), [("Europe/Berlin", False), ("UTC", True)])
def test_a_stamps_offset_overrules_the_time_zone(zone, is_set_aside):
    reasons = {}
    assert in_utc("time;x", "2021-06-01 12:00+02:00;1", time_zone=zone, set_aside=reasons) == "2021-06-01 10:00:00"
    assert ("time_zone" in reasons) == is_set_aside


def test_utc_in_a_longer_name_is_taken_with_a_warning():
    doubts, name = [], "Messzeitpunkt der Station (UTC)"
    assert in_utc(f"{name};x", "2021-06-01 12:00;1", columns={"time": name}, doubts=doubts) == "2021-06-01 12:00:00"
    assert len(doubts) == 1 and name in str(doubts[0])


def test_pm_beside_a_24_hour_clock_leaves_no_doubt():
    assert in_utc("time (UTC);x", "2021-06-01 13:10 PM;1") == "2021-06-01 13:10:00"


@pytest.mark.parametrize(
    ("stated", "wanted", "written", "value"),
    [
        ("0.1 °C", "°C", 123, 12.3),
        ("0,1 K", "°C", 2831.5, 10),
        ("1/10 m/s", "m/s", 25, 2.5),
        ("J m**-2", "J/m2", 7, 7),
        ("1e-3 m/m", "um/m", 2, 2000),
        ("1/8", "share", 4, 0.5),
    ],
)
def test_units_with_a_factor(stated, wanted, written, value):
    factor, offset = conversion(stated, wanted)
    assert factor * written + offset == pytest.approx(value)


@pytest.mark.parametrize("stated", ["10 m", "0 m/s", "m/s * 10", "0.1"])
def test_other_numbers_in_a_unit_are_no_factor(stated):
    assert conversion(stated, "m/s") is None and conversion(stated, "mm") is None


# Each hour, by its start in CET, has as many lorries as its number. The clocks changed on 26 March and 29 October.
STARTS = pd.date_range("2023-03-24", "2023-11-01", freq="h", inclusive="left")
LORRIES = pd.Series(np.arange(len(STARTS), dtype=float), STARTS)
LEGAL = STARTS.tz_localize("+01:00").tz_convert("Europe/Berlin")


def test_bast_hours_follow_summer_time(tmp_path):
    """As in BASt's file of 2023: 24 lines a day, with nothing in the skipped hour and both in the doubled one."""
    by_legal = LORRIES.groupby(LEGAL.tz_localize(None)).agg(["sum", "size"]).asfreq("h", fill_value=0)
    columns = {"Datum": by_legal.index.strftime("%y%m%d"), "Stunde": by_legal.index.hour + 1}
    columns |= {"Lkw_R1": by_legal["sum"].astype(int), "K_Lkw_R1": np.where(by_legal["size"] == 1, "-", "z")}
    hourly = read_counts(save(tmp_path / "f", csv(columns, sep=";")), Options(), 1).hourly
    assert list(hourly.index) == list(STARTS) and hourly.sum() == LORRIES.sum()
    np.testing.assert_allclose(hourly, LORRIES, atol=0.5)  # the doubled hour is halved


@pytest.mark.parametrize(
    ("times", "options"),
    [
        ({"time": STARTS}, {}),
        ({"time": LEGAL}, {}),
        ({"time": LEGAL.tz_convert("UTC")}, {}),
        ({"time": LEGAL.as_unit("s").asi8}, {}),
        ({"time": LEGAL.tz_localize(None)}, {"time_zone": "Europe/Berlin"}),
        ({"time": STARTS - pd.Timedelta(hours=1)}, {"time_zone": "UTC"}),
        ({"Datum": STARTS.strftime("%d.%m.%Y"), "Stunde": STARTS.hour}, {}),
    ],
)
def test_counts_in_any_clock_meet_the_bridges(tmp_path, times, options):
    path = save(tmp_path / "f", csv(times | {"lorries": LORRIES.to_numpy()}))
    hourly = read_counts(path, Options(stamps_at="start", **options), utc_offset_h=1).hourly
    assert list(hourly.index) == list(STARTS) and list(hourly) == list(LORRIES)


def test_a_node_that_is_listed_twice_may_differ_by_rounding(tmp_path):
    path = save(tmp_path / "f", "x [m];eta [m]\n0;0\n40;4,3001\n40;4,3\n72;0\n")
    np.testing.assert_allclose(read_influence_line(path, Options()), [[0, 40, 72], [0, 4.30005, 0]])
