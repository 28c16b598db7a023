"""One weather in every format and clock. The expected values are the closed forms of `weather_files.Sky`."""

import io
import re

import numpy as np
import pandas as pd
import pvlib
import pytest
import weather_files as written
from support import real_file
from weather_checks import assert_is_the_weather, checked
from weather_files import HOUR, WRITERS, Sky, csv, plain, save

from spanlife import InputError
from spanlife.formats._options import Options
from spanlife.formats.weather._files import read_weather
from spanlife.formats.weather._record import AIR, DIFFUSE, GLOBAL, WIND
from spanlife.formats.weather._years import reference_year_path
from spanlife.report._notes import Notes
from spanlife.studies.crosswind._case import Climate
from spanlife.studies.crosswind._route import wind_hours

PLACES = [
    (47.0, 9.0, 1, "Europe/Zurich"),
    (40.0, -105.0, -7, "America/Denver"),
    (-34.9, 138.6, 9.5, "Australia/Adelaide"),
    (28.6, 77.2, 5.5, "Asia/Kolkata"),
    (38.7, -9.1, 0, "Europe/Lisbon"),
]
# Over changes of clocks, a new year, a leap day, DWD's change of 2001, and Unix times that look like dates.
STARTS = [
    "2021-03-26",
    "2021-10-29",
    "2021-03-12",
    "2021-04-02",
    "2019-12-29",
    "2020-02-27",
    "2001-03-30",
    "2027-01-26",
]


def read(folder, content, **options):
    return read_weather(save(folder / "w.txt", content), Options(**options))


@pytest.mark.parametrize("writer", WRITERS, ids=lambda writer: writer.__name__)
def test_every_format_and_clock_gives_the_same_weather(tmp_path, writer):
    rng = np.random.default_rng(WRITERS.index(writer))
    for start, place in zip(rng.permutation(STARTS)[:2], rng.permutation(len(PLACES)), strict=False):
        sky = Sky(str(start), 4, *PLACES[place])
        content, options = writer(sky)
        path = save(tmp_path / "w", content)
        assert_is_the_weather(read_weather(path, Options(**options), (sky.latitude, sky.longitude)).hours, sky)


@pytest.mark.parametrize(
    "name", ["zone_in_name", "dwd", "knmi", "power", "nsrdb", "pvgis", "open_meteo", "netcdf", "toa5"]
)
def test_a_wrong_zone_is_refused_where_it_overrules_the_format(tmp_path, name):
    sky = Sky(days=4)
    content, options = getattr(written, name)(sky)
    save(tmp_path / "w", content)
    with pytest.raises(InputError, match="true noon"):
        checked(tmp_path, sky, [{"file": "w", **options, "time_zone": "-03:00"}])


def test_pvgis_and_nsrdb_meet_pvlib(tmp_path):
    text = written.pvgis(Sky())[0].replace("10,", "00,")  # at full hours, the air needs no interpolation
    expected = pvlib.iotools.read_pvgis_hourly(io.StringIO(text), "csv")[0]
    hours = read(tmp_path, text).hours
    np.testing.assert_array_equal(hours.loc[expected.index, [AIR, WIND]], expected[["temp_air", "wind_speed"]])
    text = written.nsrdb(Sky(zone_h=-7, longitude=-105))[0]
    expected = pvlib.iotools.read_nsrdb_psm4(io.StringIO(text))[0]
    np.testing.assert_array_equal(read(tmp_path, text).hours[GLOBAL][expected.index + HOUR / 2], expected["ghi"])


def test_a_typical_year_of_pvgis_becomes_one_year(tmp_path):
    sky = Sky("2001-01-01", 365)
    record = read(tmp_path, written.pvgis_typical(sky, [2018, 2008, 2009, 2013] * 3)[0])
    assert record.typical
    assert_is_the_weather(record.hours, sky)


def test_a_leap_year_without_its_leap_day_keeps_its_dates(tmp_path):
    sky = Sky("2020-01-01", 366)
    lines = [line for line in written.epw(sky)[0].split("\n") if not line.startswith("2020,2,29,")]
    record = read(tmp_path, "\n".join(lines))
    air = record.hours[AIR].dropna()
    assert not record.typical and len(air) == 8760
    np.testing.assert_allclose(air, sky.air(air.index.tz_localize(None)), atol=1e-3)


def test_a_typical_year_drops_its_leap_day(tmp_path):
    record = read(tmp_path, written.epw(Sky("2020-02-27"))[0].replace("\n2020,3,", "\n2011,3,"))
    assert record.typical and record.hours[AIR].count() == len(record.hours) == 5 * 24
    assert "29 February" in str(record.assumptions[0])


@pytest.mark.parametrize(
    ("day", "label", "minutes_early"),
    [
        ("1985-06-01", "MEZ (MD)", 60),
        ("1985-06-01", "MEZ", 0),
        ("1991-06-01", "MEZ (MD)", 90),
        ("1991-06-01", "MEZ", 30),
        ("2001-03-01", "UTC", 30),
        ("2001-04-01", "UTC", 10),
    ],
)
def test_dwd_air_was_read_before_its_stamp(tmp_path, day, label, minutes_early):
    """By wetterdienst's docs/data/time_reference.md. The air rises by 1 K an hour, so that it tells the time."""
    stamps = pd.date_range(day, periods=24, freq="h")
    product = csv({"STATIONS_ID": 1, "MESS_DATUM": stamps.strftime("%Y%m%d%H"), "TT_TU": np.arange(24)}, sep=";")
    metadata = f"1;19490101;20011231;Ort;TT_TU;Luft;C;Registrierung;Stundenwerte in {label};;;eor;"
    record = read(tmp_path, {"produkt_tu.txt": product, "Metadaten_Parameter_tu.txt": metadata})
    assert record.hours[AIR][f"{day} 12:00Z"] == pytest.approx(12 + minutes_early / 60)
    assert bool(record.doubts) == (label == "MEZ")


def daily_files(sky):
    """Each has the sums 10, 20, ... MJ/m², from 10 to 20 °C, and 2.5 m/s."""
    dates, sums = pd.date_range(sky.start, periods=3), np.array([10.0, 20.0, 30.0])
    nasa = {"T2M": 15, "T2M_MIN": 10, "T2M_MAX": 20, "WS10M": 2.5}
    meteo = {"temperature_2m_min (°C)": 10, "temperature_2m_max (°C)": 20, "wind_speed_10m_mean (km/h)": 9}
    midnights = (dates - sky.zone_h * HOUR).as_unit("s").asi8
    return [
        csv(
            {
                "# STN": 1,
                "YYYYMMDD": written.digits(dates, "D"),
                "FG": 25,
                "TG": 150,
                "TN": 100,
                "TX": 200,
                "Q": 100 * sums,
            }
        ),
        csv(
            {"YEAR": 2021, "DOY": dates.day_of_year, **nasa, "ALLSKY_SFC_SW_DWN": sums},
            written.power_header(sky, "", "MJ/m^2/day"),
        ),
        csv(
            written.parts(dates, "YEAR MO DY") | nasa | {"ALLSKY_SFC_SW_DWN": sums / 3.6},
            written.power_header(sky, "", "kW-hr/m^2/day"),
        ),
        csv(
            {"time": midnights, **meteo, "shortwave_radiation_sum (MJ/m²)": sums},
            written.open_meteo_header(sky, sky.zone_h),
        ),
        csv(
            {
                "date": dates,
                "min_temperature_c": 10,
                "max_temperature_c": 20,
                "wind_speed_m_s": 2.5,
                "ghi [kJ/m2]": 1000 * sums,
            }
        ),
    ]


@pytest.mark.parametrize("text", daily_files(Sky()), ids=["KNMI", "POWER AG", "POWER RE", "Open-Meteo", "table"])
def test_daily_sums_are_kept_and_follow_the_sun(tmp_path, text):
    save(tmp_path / "w", text)
    hours, notes = checked(tmp_path, Sky(), ["w"])
    by_day = hours[GLOBAL].to_numpy().reshape(3, 24)
    np.testing.assert_allclose(by_day.sum(axis=1) * 0.0036, [10, 20, 30], rtol=1e-3)
    assert hours.index[0] == pd.Timestamp("2021-06-01 00:00Z") and set(hours[WIND]) == {2.5}
    assert list(by_day.argmax(axis=1)) == [12] * 3  # true noon is at 11:22 UTC
    assert not by_day[:, :3].any() and (hours[DIFFUSE] <= hours[GLOBAL]).all() and "day's sum" in notes["assumption"]


def test_missing_rows_do_not_pass_for_a_longer_step(tmp_path):
    sky = Sky()
    lines = written.coarser_step(sky)[0].split("\n")
    hours = read(tmp_path, "\n".join(line for n, line in enumerate(lines) if n not in (62, 64, 66, 300, 301))).hours
    known = hours[GLOBAL].dropna()
    assert len(known) == 24 * sky.days - 3
    np.testing.assert_allclose(known, sky.mean(sky.sun, known.index.tz_localize(None)), atol=5)


@pytest.mark.parametrize(
    ("writer", "edit"),
    [
        (written.dwd, lambda text: re.sub(r"(?m)^(1;\d+)", r"\1.0", text)),
        (written.knmi, lambda text: text + "Total,20210601,1,1,1,1,1,1,1\n"),
        (written.finer_step, lambda text: "\n".join(text.split("\n")[:1] + text.split("\n")[:0:-1])),
    ],
    ids=["stamps with a point", "a total", "newest first"],
)
def test_what_a_spreadsheet_does_to_a_file_changes_nothing(tmp_path, writer, edit):
    assert_is_the_weather(read(tmp_path, edit(writer(Sky())[0])).hours, Sky())


def test_the_crosswind_study_says_which_wind_it_takes(tmp_path):
    sky, notes = Sky(days=31), Notes()
    save(tmp_path / "w", written.dwd(sky)[0])
    wind_m_s = wind_hours(Climate(files=["w"]), tmp_path, notes)[WIND]
    np.testing.assert_allclose(wind_m_s, sky.mean(sky.wind, sky.times()), atol=1e-4)  # no peak is smoothed away
    assert "is the mean of 60 minutes. Its ten-minute means scatter about it" in notes.table()["text"][0]


def test_extremes_by_the_hour_are_no_days(tmp_path):
    record = read(tmp_path, csv(plain(Sky()) | {"min_temperature_c": 0, "max_temperature_c": 30}))
    assert_is_the_weather(record.hours, Sky())
    assert record.unread == ["min_temperature_c", "max_temperature_c"]


@pytest.mark.parametrize("late_h", [0, 1, -1, 2, -2, 6])
def test_the_airs_peak_is_told_but_not_refused_beside_sunshine_that_is_in_step(tmp_path, late_h):
    sky = Sky("2021-01-01", 365)
    save(tmp_path / "w", csv(plain(sky) | {AIR: sky.air(sky.times() - late_h * HOUR)}))
    notes = checked(tmp_path, sky, ["w"])[1]
    assert f"peaks {2.9 + late_h:.1f} hours after" in notes["warning" if late_h else "check"]
    assert "time_zone" not in notes["warning"]


def test_air_alone_is_refused_only_if_no_climate_explains_its_peak(tmp_path):
    sky = Sky("2021-05-01", 120)
    table = pd.DataFrame(plain(sky))
    save(tmp_path / "sun", csv(table.drop(columns=AIR)))
    for late_h in (2, 6):
        save(tmp_path / f"late {late_h}", csv({"time": table["time"], AIR: sky.air(sky.times() - late_h * HOUR)}))
    assert "peaks 4.9 hours after" in checked(tmp_path, sky, ["sun", "late 2"])[1]["warning"]
    with pytest.raises(InputError, match=r"air temperature peaks.*sun_check: warn"):
        checked(tmp_path, sky, ["sun", "late 6"])
    assert "peaks 8.9 hours after" in checked(tmp_path, sky, ["sun", "late 6"], sun_check="warn")[1]["warning"]


def test_one_wrong_clock_does_not_hide_among_right_ones(tmp_path):
    right, wrong = Sky("2019-01-01", 730), Sky("2021-05-01", 120)
    rows = [pd.DataFrame(plain(right)), pd.DataFrame(plain(wrong, lead=-60))]
    for name, table in zip(("right", "wrong", "both"), (*rows, pd.concat(rows)), strict=True):
        save(tmp_path / name, csv(table))
    with pytest.raises(InputError, match=r"^\S*wrong: the sunshine is centred"):
        checked(tmp_path, right, ["right", "wrong"], long_gaps="leave-out")
    assert "from May to August 2021" in checked(tmp_path, right, ["both"], long_gaps="leave-out")[1]["warning"]


def test_a_wrong_clock_in_the_first_winter_of_a_calendar_year_is_found(tmp_path):
    wrong, right = Sky("2021-01-01", 59), Sky("2021-03-01", 305)
    save(tmp_path / "year", csv(pd.concat([pd.DataFrame(plain(wrong, lead=-60)), pd.DataFrame(plain(right))])))
    assert "from November to February" in checked(tmp_path, right, ["year"])[1]["warning"]


# Regions 8 and 14 peak first and last, and 1 has the latest winter.
@pytest.mark.parametrize(
    "region", [pytest.param(n, marks=[pytest.mark.slow] * (n not in (1, 8, 14))) for n in range(1, 16)]
)
def test_no_reference_year_draws_an_alarm(tmp_path, region):
    """The stations' places are those of the files' headers."""
    header = reference_year_path(region).read_text(encoding="utf-8").split("\n")[2]
    north, north_min, east, east_min = map(int, re.findall(r"\d+", header)[:4])
    sky = Sky(latitude=north + north_min / 60, longitude=east + east_min / 60)
    notes = checked(tmp_path, sky, [str(reference_year_path(region))])[1]
    assert "air temperature peaks" in notes["check"] and not notes["warning"]


def test_real_knmi_gives_its_yearly_sums(tmp_path):
    """The sums are those of the files' own column Q."""
    files = [str(real_file(f"weather/uurgeg_380_{years}.zip")) for years in ("2011-2020", "2021-2030")]
    hours, notes = checked(tmp_path, Sky(latitude=50.906, longitude=5.762), files)
    by_year = hours[GLOBAL].groupby((hours.index - HOUR).year).sum() / 1000
    assert list(by_year[[2011, 2022]].round()) == [1047, 1209] and not notes["warning"]


@pytest.mark.parametrize(
    ("name", "latitude", "longitude"),
    [
        ("potsdam_2004-2018.csv", 52.38, 13.06),
        ("DEU_NW_Dusseldorf.AP.104000_TMYx.2004-2018.epw", 51.3, 6.77),
        ("TRY2015_507931060546_Jahr.dat", 50.79, 6.05),
    ],
)
def test_no_real_file_draws_an_alarm_of_its_clock(tmp_path, name, latitude, longitude):
    notes = checked(tmp_path, Sky(latitude=latitude, longitude=longitude), [str(real_file(f"weather/{name}"))])[1]
    assert "air temperature peaks" in notes["check"] and "true noon" in notes["check"]
