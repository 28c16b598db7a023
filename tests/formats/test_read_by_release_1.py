"""Kinds of files and keys that release 1 read rightly. The expected values are those of `weather_files.Sky`."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
import weather_files as written
from logger_files import STRAIN, waveform, write_tdms
from support import hand_check, idle_warnings, write_case
from weather_checks import assert_is_the_weather, checked
from weather_files import HOUR, Sky, csv, plain, save

from spanlife import InputError
from spanlife.case._base import DataFile
from spanlife.case._idle import idle_options
from spanlife.case._load import load_case
from spanlife.formats._options import Options
from spanlife.formats.loggers._files import Clock, read_logger
from spanlife.formats.loggers._findings import Findings
from spanlife.formats.traffic._counts import read_counts
from spanlife.formats.weather._files import read_weather
from spanlife.formats.weather._record import AIR, COLDEST, DIFFUSE, GLOBAL, WARMEST, WIND
from spanlife.report._notes import Notes
from spanlife.studies.crosswind._case import Climate
from spanlife.studies.crosswind._route import wind_hours

SKY = Sky(days=4)
DAYS = pd.date_range("2021-06-01", periods=5)


def idle_keys(path, **options):
    return [idle.place[0] for idle in idle_options(DataFile(file="w", **options), (), partial(read_weather, path))]


def daily(dates=DAYS, **columns):
    return csv({"date": dates, COLDEST: 10.0, WARMEST: 20.0 + np.arange(len(dates))} | columns)


@pytest.mark.parametrize("writer", [lambda sky: (csv(plain(sky)), {}), written.with_offsets, written.unix], ids="Z+U")
def test_times_that_state_their_offset_keep_it_and_the_case_warns(tmp_path, writer):
    content, options = writer(SKY)
    save(tmp_path / "w", content)
    entry = {"file": "w", **options, "time_zone": "America/Denver"}
    assert_is_the_weather(checked(tmp_path, SKY, [entry])[0], SKY)
    site = {"latitude_deg": SKY.latitude, "longitude_deg": SKY.longitude, "axis_azimuth_deg": 90}
    case = load_case(write_case(tmp_path, hand_check(site=site, temperature={"weather": {"files": [entry]}})))
    assert any("time_zone has no effect: the file's times, such as" in text for text in idle_warnings(case, tmp_path))


@pytest.mark.parametrize("writer", [written.epw, written.tmy3])
@pytest.mark.parametrize("zone", ["Europe/Berlin", "UTC", "-03:00"])
def test_a_headers_zone_that_fits_the_sun_overrules_the_case(tmp_path, writer, zone):
    save(tmp_path / "w", writer(SKY)[0])
    hours, notes = checked(tmp_path, SKY, [{"file": "w", "time_zone": zone}])
    assert_is_the_weather(hours, SKY)
    assert "The file's zone fits the sun better, and is used. Remove time_zone" in notes["warning"]


def test_the_case_corrects_a_headers_zone_that_does_not_fit_the_sun(tmp_path):
    save(tmp_path / "w", written.epw(SKY)[0].replace(",1.0,400", ",0.0,400"))
    hours, notes = checked(tmp_path, SKY, [{"file": "w", "time_zone": "+01:00"}])
    assert_is_the_weather(hours, SKY)
    assert "The case's zone fits the sun better" in notes["warning"]


@pytest.mark.parametrize(
    ("start", "options"),
    [
        ("2021-03-26", {"time_zone": "Europe/Berlin"}),  # whose clocks skip one of the file's hours
        ("2021-06-01", {"columns": {AIR: "Temp"}}),
        ("2021-06-01", {"units": {AIR: "K"}}),
    ],
)
def test_a_key_with_which_a_fixed_format_cannot_be_read_is_set_aside(tmp_path, start, options):
    sky = Sky(start, 4)
    path = save(tmp_path / "w", written.epw(sky)[0])
    assert_is_the_weather(checked(tmp_path, sky, [{"file": "w", **options}])[0], sky)
    assert options.get("time_zone") or idle_keys(path, **options) == list(options)


def test_a_unit_that_overrules_a_fixed_format_draws_a_warning(tmp_path):
    record = read_weather(save(tmp_path / "w", written.epw(SKY)[0]), Options(units={WIND: "km/h"}))
    assert any("is read in km/h" in str(doubt) for doubt in record.doubts)


def test_faulty_columns_that_the_table_can_do_without_are_left_out(tmp_path):
    save(tmp_path / "w", csv(plain(SKY) | {"direct_horizontal_w_m2": 5000.0}))
    hours, notes = checked(tmp_path, SKY, ["w"])
    assert_is_the_weather(hours, SKY)
    assert "These columns are left out: direct_horizontal_w_m2" in notes["warning"]
    record = read_weather(save(tmp_path / "w", daily(ghi=2100)), Options())
    assert list(record.days) == [COLDEST, WARMEST] and "ghi" in str(record.faulty_columns[0])


def test_diffuse_radiation_every_third_hour_is_taken_as_single_readings(tmp_path):
    table = pd.DataFrame(plain(SKY))
    table[DIFFUSE] = (0.3 * table[GLOBAL])[::3]
    record = read_weather(save(tmp_path / "w", csv(table)), Options())
    np.testing.assert_allclose(record.hours[DIFFUSE], table[DIFFUSE], atol=1e-3)
    assert "more than an hour apart" in str(record.doubts[0])


def test_sums_over_unknown_intervals_are_left_out(tmp_path):
    table = pd.DataFrame(plain(SKY)).rename(columns={GLOBAL: "ghi [Wh/m2]"})
    table.loc[1:11:2, "ghi [Wh/m2]"] = np.nan
    record = read_weather(save(tmp_path / "w", csv(table)), Options())
    assert record.hours[GLOBAL].iloc[2:10].isna().all() and "are left out" in str(record.doubts[0])
    np.testing.assert_allclose(record.hours[GLOBAL].iloc[14:], table["ghi [Wh/m2]"].iloc[14:], atol=1e-3)


def dwd(stamps, **columns):
    return csv({"STATIONS_ID": 1, "MESS_DATUM": stamps} | columns, sep=";")


def test_a_faulty_column_that_was_added_to_dwds_file_is_left_out(tmp_path):
    path = save(tmp_path / "w", dwd(DAYS.strftime("%Y%m%d"), TNK=10, TXK=20, wind="strong"))
    record = read_weather(path, Options())
    assert list(record.days) == [COLDEST, WARMEST] and "left out: wind" in str(record.faulty_columns[0])
    with pytest.raises(InputError, match="not a number"):
        read_weather(save(tmp_path / "w", dwd(DAYS.strftime("%Y%m%d"), TNK=10, TXK=20, FM="strong")), Options())


@pytest.mark.parametrize("name", ["G(h)", "temperature_2m", "shortwave_radiation", "ssrd"])
def test_a_spare_column_does_not_make_a_plain_table_a_services_file(tmp_path, name):
    record = read_weather(save(tmp_path / "w", csv(plain(SKY) | {name: 1.0})), Options())
    assert_is_the_weather(record.hours, SKY)
    assert (record.kind, record.unread) == ("table", [name])
    record = read_weather(save(tmp_path / "w", daily(cloud_cover=0.5, **{name: 1.0})), Options())
    assert (record.days["cloud_cover"] == 0.5).all() and record.unread == [name]


def test_a_crosswind_study_tells_of_the_wind_that_is_left_out(tmp_path):
    sky, notes = Sky(days=40), Notes()
    save(tmp_path / "sound", csv(plain(sky)))
    save(tmp_path / "faulty", csv(pd.DataFrame(plain(sky)).drop(columns=WIND).assign(u10="calm", v10="calm")))
    wind_hours(Climate(files=["sound", "faulty"]), tmp_path, notes)
    assert any(note.kind == "warning" and "left out: u10 and v10" in str(note.message) for note in notes)
    with pytest.raises(InputError, match="left out: u10 and v10"):
        wind_hours(Climate(files=["faulty"]), tmp_path)


def test_a_file_with_no_readings_is_passed_over_among_others_and_refused_alone(tmp_path):
    save(tmp_path / "w", csv(plain(SKY)))
    save(tmp_path / "empty", dwd(SKY.times().strftime("%Y%m%d%H"), V_N=-999))
    hours, notes = checked(tmp_path, SKY, ["empty", "w"])
    assert_is_the_weather(hours, SKY)
    assert "empty: It has no whole hour of cloud_cover" in notes["warning"]
    with pytest.raises(InputError, match="It has no whole hour of cloud_cover"):
        checked(tmp_path, SKY, ["empty"])


def test_dwds_rows_may_be_few(tmp_path):
    times = SKY.times()[SKY.times().hour.isin([6, 13, 20])]
    record = read_weather(save(tmp_path / "w", dwd(times.strftime("%Y%m%d%H"), V_N=4)), Options())
    assert record.hours["cloud_cover"].dropna().to_dict() == dict.fromkeys(times.tz_localize("UTC"), 0.5)
    assert "7 hours apart" in str(record.doubts[0])
    record = read_weather(save(tmp_path / "w", dwd(DAYS[::2].strftime("%Y%m%d"), TNK=10, TXK=20)), Options())
    assert list(record.days.index) == list(DAYS[::2])


def test_an_epws_years_may_lack_their_century(tmp_path):
    record = read_weather(save(tmp_path / "w", written.epw(SKY)[0].replace("\n2021,", "\n21,")), Options())
    assert_is_the_weather(record.hours, SKY)
    assert "lack their century" in str(record.assumptions[0])


@pytest.mark.parametrize("dates", [DAYS[:1], DAYS[::2]], ids=["one day", "every other day"])
def test_a_daily_tables_rows_may_be_few(tmp_path, dates):
    record = read_weather(save(tmp_path / "w", daily(dates)), Options())
    assert list(record.days.index) == list(dates)
    assert any("2 days apart" in str(doubt) for doubt in record.doubts) == (len(dates) > 1)


def test_days_keep_the_dates_that_their_midnights_name(tmp_path):
    path = save(tmp_path / "w", daily(DAYS.strftime("%Y-%m-%dT00:00+02:00")))
    assert list(read_weather(path, Options(time_zone="UTC")).days.index) == list(DAYS)
    assert idle_keys(path, time_zone="UTC") == ["time_zone"]


def test_a_column_of_times_that_a_daily_table_lacks_draws_a_warning(tmp_path):
    path = save(tmp_path / "w", daily())
    assert list(read_weather(path, Options(columns={"time": "When"})).days.index) == list(DAYS)
    assert idle_keys(path, columns={"time": "When"}) == ["columns"]


def test_a_short_file_out_of_step_is_only_warned_of_if_the_whole_is_in_step(tmp_path):
    long, short = Sky("2021-05-01", 60), Sky("2021-06-30", 3)
    save(tmp_path / "long", csv(plain(long)))
    save(tmp_path / "short", csv(plain(short, lead=-90)))
    assert "In short, the sunshine is centred" in checked(tmp_path, long, ["long", "short"])[1]["warning"]
    with pytest.raises(InputError, match="sunshine is centred"):
        checked(tmp_path, long, ["short"])


def test_a_file_of_the_polar_night_may_have_no_sunshine(tmp_path):
    night, spring = Sky("2021-01-01", 20, latitude=78.0), Sky("2021-01-21", 120, latitude=78.0)
    for name, sky in (("night", night), ("spring", spring)):
        save(tmp_path / name, csv(plain(sky)))
    assert len(checked(tmp_path, night, ["night", "spring"])[0]) == 24 * 140


def test_counts_leave_out_the_rows_whose_interval_is_unclear(tmp_path):
    times = pd.date_range("2021-06-01 01:00", periods=48, freq="h").delete(list(range(5, 21, 2)))
    counts = read_counts(save(tmp_path / "c", csv({"time": times, "lorries": 100})), Options())
    assert counts.left_out > 0 and len(counts.hourly) + counts.left_out == len(times)
    assert set(counts.hourly.index) <= set(times - HOUR)


def test_counts_on_a_clock_without_summer_time_are_read_beside_a_zone_with_it(tmp_path):
    times, options = pd.date_range("2021-03-26", periods=96, freq="30min")[1::2], Options(time_zone="Europe/Berlin")
    times += pd.Timedelta(days=1)
    counts = read_counts(save(tmp_path / "c", csv({"time": times, "lorries": 100})), options)
    assert list(counts.hourly.index) == list(times - HOUR)
    assert "skipped" in str(options.set_aside["time_zone"])


def test_a_tdms_step_whose_unit_is_called_time_is_in_seconds(tmp_path):
    write_tdms(tmp_path / "log", {"S1": (STRAIN, waveform(step=0.5, wf_xunit_string="Time"))})
    findings = Findings()
    (piece,) = read_logger(tmp_path / "log", ["S1"], Options(), Clock(), findings)
    np.testing.assert_allclose(np.diff(piece.time_s), 0.5)
    assert "taken as seconds" in findings.told("log", "doubt")[0]
