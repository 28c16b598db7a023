"""Each refusal of weather, counts and plain tables names its cause, and doing as it says makes the file read."""

import re
import sys

import pandas as pd
import pytest
import weather_files as written
from weather_checks import assert_is_the_weather, checked
from weather_files import HOUR, Sky, csv, iso, plain, save

from spanlife import InputError
from spanlife.formats._options import Options
from spanlife.formats.structures._influence import read_influence_line
from spanlife.formats.traffic._counts import read_counts
from spanlife.formats.weather._files import read_weather
from spanlife.formats.weather._record import AIR, GLOBAL, WIND

SKY, AUTUMN, SPRING = Sky(days=4), Sky("2021-10-29", 4), Sky("2021-03-26", 4)
TABLE, COLUMNS = csv(plain(SKY)), plain(SKY)
EPW, ERA5, TOA5 = (writer(SKY)[0] for writer in (written.epw, written.era5, written.toa5))
NOON = "2021-06-02T12:00Z"


def naive(sky, form="%Y-%m-%d %H:%M", shift_h=0):
    return csv(plain(sky, stamps={"time": (sky.times() + shift_h * HOUR).strftime(form)}))


def renamed(old, new):
    return TABLE.replace(old, new)


# The sky, the file, the keys that it has, the cause, and the keys that the message must offer.
KEYS = {
    "no zone": (SKY, naive(SKY), {}, "has no time zone", {"time_zone": "UTC"}),
    "mast": (SKY, TOA5, {}, "has no time zone", {"time_zone": "+01:00"}),
    "POWER": (SKY, written.power(SKY, "")[0], {}, "has no time zone", {"time_zone": "UTC"}),
    "late clock": (SKY, naive(SKY, shift_h=3), {"time_zone": "UTC"}, "after true noon", {"time_zone": "+03:00"}),
    "EPW's zone": (SKY, EPW.replace(",1.0,400", ",3,400"), {}, "before true noon", {"time_zone": "+01:00"}),
    "order": (SKY, naive(SKY, "%d/%m/%Y %H:%MZ"), {}, "either way round", {"date_order": "day-first"}),
    "swapped": (AUTUMN, naive(AUTUMN, "%Y-%d-%m %H:%MZ"), {}, "no such time", {"date_order": "day-first"}),
    "wrong order": (
        AUTUMN,
        naive(AUTUMN, "%m/%d/%Y %H:%MZ"),
        {"date_order": "day-first"},
        "no such time",
        {"date_order": "month-first"},
    ),
    "time's name": (SKY, renamed("time", "when"), {}, "this is none of", {"columns": {"time": "when"}}),
    "air's name": (SKY, renamed(AIR, "Luft [°C]"), {}, "If it is one of Luft", {"columns": {AIR: "Luft"}}),
    "hour's name": (
        SKY,
        csv(plain(SKY, stamps={"date": SKY.times().date, "HOD": SKY.times().hour})),
        {"time_zone": "UTC"},
        "no time of day is read",
        {"columns": {"hour": "HOD"}},
    ),
    "no unit": (SKY, renamed(AIR, "temperature"), {}, "has no unit", {"units": {AIR: "°C"}}),
    "sun's unit": (SKY, renamed(GLOBAL, "ghi [Watt]"), {}, "'Watt' .* is not known", {"units": {GLOBAL: "W/m2"}}),
    "tenths": (SKY, csv(COLUMNS | {AIR: 10 * COLUMNS[AIR]}), {}, "outside -70 to 60", {"units": {AIR: "0.1 °C"}}),
    "too dark": (
        SKY,
        csv(COLUMNS | {GLOBAL: 0.0036 * COLUMNS[GLOBAL]}),
        {},
        "above the atm",
        {"units": {GLOBAL: "MJ/m2"}},
    ),
    "code": (SKY, re.sub(f"({NOON},.*),.*", r"\1,-777", TABLE), {}, "is -777", {"invalid": [-777]}),
    "archive": (SKY, {"a.csv": TABLE, "b.txt": "read me"}, {}, "the archive holds", {"member": "a.csv"}),
    "start": (SKY, csv(plain(SKY, lead=90)), {}, "before true noon", {"stamps_at": "start"}),
}


def read_as_the_step(folder, sky, content, keys):
    save(folder / "w", content)
    return checked(folder, sky, [{"file": "w", **keys}])[0]


@pytest.mark.parametrize("name", KEYS)
def test_the_key_that_a_refusal_offers_settles_it(tmp_path, name):
    sky, content, keys, cause, offered = KEYS[name]
    with pytest.raises(InputError, match=rf"w\b.*{cause}") as refusal:
        read_as_the_step(tmp_path, sky, content, keys)
    ((key, value),) = offered.items()
    assert (f"{key}: {value}" if key in ("time_zone", "date_order") else key) in str(refusal.value)
    hours = read_as_the_step(tmp_path, sky, content, keys | offered)
    assert hours[AIR].mean() == pytest.approx(sky.air(sky.times()).mean(), abs=0.05)
    assert hours[GLOBAL].mean() == pytest.approx(sky.mean(sky.sun, sky.times()).mean(), rel=0.01)


@pytest.mark.parametrize(
    ("sky", "content", "wrong", "advice"),
    [
        (AUTUMN, written.legal_time(AUTUMN)[0], "+01:00", "has summer time, give a time_zone such as (Europe/Berlin)"),
        (
            SPRING,
            naive(SPRING, shift_h=1),
            "Europe/Berlin",
            r"has no summer time, give a fixed time_zone such as (\+01:00)",
        ),
        (SPRING, written.date_columns(SPRING)[0], "Europe/Berlin", r"give a fixed time_zone such as (\+01:00)"),
    ],
    ids=["autumn", "spring", "spring by minutes"],
)
def test_the_zone_that_a_change_of_clocks_suggests_fits(tmp_path, sky, content, wrong, advice):
    path = save(tmp_path / "w", content)
    with pytest.raises(InputError, match=advice) as refusal:
        read_weather(path, Options(time_zone=wrong))
    assert_is_the_weather(read_weather(path, Options(time_zone=re.search(advice, str(refusal.value))[1])).hours, sky)


def without(rows):
    return csv(pd.DataFrame(plain(Sky(days=8))).drop(rows))


@pytest.mark.parametrize(
    ("contents", "cause", "mended", "keys"),
    [
        ([without(range(30, 60))], "set temperature.weather.long_gaps: leave-out", None, {"long_gaps": "leave-out"}),
        ([without([n for n in range(191) if n % 24 > 12])], "leaves less than two days.* Add the data.$", [TABLE], {}),
        ([renamed(WIND, "x")], "fallback.wind_speed_m_s. If it is one of x", None, {"fallback": {WIND: 2}}),
        ([csv(COLUMNS | {AIR: None})], f"there is no {AIR}. Add a file", [csv(COLUMNS | {AIR: None}), TABLE], {}),
        ([csv(plain(Sky(days=1)))], "they run from 2021-06-01 to 2021-06-02 and .* longer record", [TABLE], {}),
        ([TABLE, csv(COLUMNS | {AIR: 30})], "1: from 2021-06-01 its air.* contradicts", [TABLE], {}),
        ([TABLE, EPW.replace("\n2021,6,3", "\n2009,6,3")], "1: a typical year cannot be merged", [TABLE], {}),
        ([naive(SKY, "%Y-%m-%dT%H:%MZ", 2)], "correct them in the file.* sun_check: warn", None, {"sun_check": "warn"}),
    ],
    ids=["gap", "gaps", "wind", "air", "short", "two stations", "typical", "offsets"],
)
def test_a_refusal_of_the_whole_weather_has_a_remedy(tmp_path, contents, cause, mended, keys):
    def files(texts):
        return [save(tmp_path / str(number), text).name for number, text in enumerate(texts)]

    with pytest.raises(InputError, match=cause):
        checked(tmp_path, SKY, files(contents))
    assert len(checked(tmp_path, SKY, files(mended or contents), **keys)[0]) >= 96


def weather(path, **keys):
    return read_weather(path, Options(**keys))


def counts(path):
    return read_counts(path, Options(), 1)


def line(path):
    return read_influence_line(path, Options())


KNMI, POWER, PVGIS, NSRDB = (writer(SKY)[0] for writer in (written.knmi, written.power, written.pvgis, written.nsrdb))
DAYS = "date,min_temperature_c,max_temperature_c\n2021-06-01,10,20\n2021-06-02,11,21\n2021-06-03,12,22\n"
HOURS = csv({"time": iso(SKY.times()), "lorries": 50})
QUARTERS = csv({"time": iso(Sky("2021-06-05", 1).times(15)), "lorries": 12}, header=False)
BAST = "Datum;Stunde;Lkw_R1;K_Lkw_R1\n230101;1;5;-\n230101;2;6;-\n"
LINE = "position_m,ordinate_m\n0,0\n40,4.3\n72,0\n"
THIRDS = csv(pd.DataFrame(plain(Sky("2021-06-05", 2), minutes=180)), header=False)
DWD = written.dwd(SKY)[0]

# The reader, the sound file, the text that spoils it and what that replaces, and the message. The remedy undoes it.
EDITS = {
    "time twice": (
        weather,
        TABLE,
        f"{NOON},1,1,1\n{NOON}",
        NOON,
        "line 38: .* twice, with other values. Keep one of the two lines.$",
    ),
    "no offset": (weather, TABLE, NOON[:-1], NOON, "line 37: .* no offset from UTC, though other lines do. Add it"),
    "unreal offset": (weather, TABLE, f"{NOON[:-1]}+25", NOON, "line 37: .* no real offset"),
    "no such day": (weather, TABLE, "2021-06-31T12:00Z", NOON, "line 37: there is no such time .* Correct it.$"),
    "no time": (weather, TABLE, "noon", NOON, "line 37: 'noon' is no time like"),
    "centuries": (weather, TABLE, "1802-06-02T12:00Z", NOON, "more than 200 years. Check the dates"),
    "word": (weather, TABLE, f"{NOON},x", f"{NOON},", "line 37: 'x.*' in column .* not a number"),
    "coarse rows": (weather, TABLE + "\n", "\n" + THIRDS, "\n\n", "line 98: .* are 3 hours apart. Delete these values"),
    "column twice": (weather, TABLE, AIR, WIND, "there twice. Remove or rename one"),
    "two stations": (
        weather,
        KNMI,
        "  998,20210604",
        "  999,20210604",
        "line 76: another station .* Keep the lines of one",
    ),
    "two points": (
        weather,
        ERA5,
        "\n2021-06-01 01:00:00,1,1,280,0,48,9\n2021-06-03 00",
        "\n2021-06-03 00",
        "line 49: another station or place",
    ),
    "hour 25": (weather, KNMI, "20210602,25,", "20210602,24,", "line 51: '25' is no time of day"),
    "no such date": (weather, POWER, "2021,6,31,0,", "2021,6,2,0,", "line 34: there is no such date as '2021-6-31'"),
    "century": (weather, POWER, "\n21,6,2,0,", "\n2021,6,2,0,", "line 34: the year 21 lacks its century"),
    "minute": (weather, NSRDB, "2021,6,2,0,70", "2021,6,2,0,30", "there is no minute 70"),
    "header's zone": (weather, NSRDB, "9.0,CET,", "9.0,1,", "gives 'CET' as time_zone"),
    "tilted": (weather, PVGIS, "Slope: 35", "Slope: 0", "tilted .* with a slope of 0"),
    "tracking": (weather, PVGIS, "Slope: -", "Slope: 0", "tracking plane"),
    "EPW's header": (weather, EPW, "", "DATA PERIODS", "no line DATA PERIODS"),
    "EPW's place": (weather, EPW, ",north,", ",47.0,", "line 1: .* position, time zone and elevation"),
    "EPW's hour 0": (weather, EPW, "2021,6,2,0,", "2021,6,2,1,", "line 33: .* from 1 to 24, and no hour 0"),
    "EPW cut": (weather, EPW + "\n", "\n2021,6,5,1,60,?,1", "\n\n", "line 105: the line is cut short"),
    "DWD's product": (weather, DWD, "R1;A;B", "TT_TU;F;FG_LBERG", "this DWD product has none of"),
    "day twice": (weather, DAYS, "06-02,9,9\n2021-06-02", "06-02", "line 4: this day is there twice"),
    "extremes swapped": (weather, DAYS, "21,11", "11,21", "line 3: min_temperature_c is above max"),
    "one extreme": (weather, DAYS, "high", "max_temperature_c", "need their least and their greatest .* Add max_temp"),
    "days' means": (
        weather,
        DAYS,
        f"{AIR},x",
        "min_temperature_c,max_temperature_c",
        "24 hours apart. .* or days, with",
    ),
    "counts' step": (counts, HOURS + "\n", "\n" + QUARTERS, "\n\n", "line 98: the rows here are 15 minutes apart"),
    "counts' names": (counts, HOURS, "heavy", "lorries", "neither the columns time and lorries.* Rename them"),
    "counts' size": (counts, HOURS, "T12:00,50000", "T12:00,50", "line 13: lorries is 50000, outside"),
    "year twice": (
        counts,
        "year,lorries_per_day\n2020,5\n2021,6\n",
        "2020",
        "2021",
        "line 3: this year is there twice",
    ),
    "BASt's hour": (counts, BAST, ";0;", ";1;", "line 2: BASt has hours from 1 to 24"),
    "BASt's date": (counts, BAST, "231301;2", "230101;2", "line 3: there is no such date as '231301'"),
    "BASt's flag": (counts, BAST, "6;q", "6;-", "line 3: a flag of Lkw is none of - u s k z a d x"),
    "jump": (line, LINE, "40,4.3\n40,3", "40,4.3", "line 4: the position 40 m is there twice, with other ordinates"),
    "unsorted": (line, LINE, "72,0\n40,4.3", "40,4.3\n72,0", "line 4: the position 40 m is out of order. Sort"),
    "joined lines": (line, LINE, "40,4.3,72,0", "40,4.3\n72,0", "line 3: 4 values, but 2 columns"),
    "no rows": (line, LINE, "", "0,0\n40,4.3\n72,0", "no rows of numbers"),
    "no header": (line, LINE, "", "position_m,ordinate_m", "no line near the top names .* Add such a header"),
}


@pytest.mark.parametrize("name", EDITS)
def test_a_refusal_names_the_edit_that_mends_the_file(tmp_path, name):
    read, sound, spoilt, original, message = EDITS[name]
    with pytest.raises(InputError, match=rf"^\S*f\b.*{message}"):
        read(save(tmp_path / "f", sound.replace(original, spoilt)))
    assert read(save(tmp_path / "f", sound))


@pytest.mark.parametrize(
    ("content", "wrong", "message", "right"),
    [
        (TABLE, {"columns": {"air": AIR}}, f"air, which is not read. Use these: .*{AIR}", {"columns": {AIR: AIR}}),
        (TABLE, {"columns": {WIND: "W"}}, f"not there. Name one of its columns: .*{WIND}", {"columns": {WIND: WIND}}),
        (
            TOA5,
            {"columns": {AIR: "AirTC_Max"}},
            "holds extremes",
            {"columns": {AIR: "AirTC_Avg"}, "time_zone": "+01:00"},
        ),
    ],
    ids=["no quantity", "no column", "extremes"],
)
def test_a_wrong_key_is_named(tmp_path, content, wrong, message, right):
    with pytest.raises(InputError, match=message):
        weather(save(tmp_path / "f", content), **wrong)
    assert_is_the_weather(weather(tmp_path / "f", **right).hours, SKY)


def test_other_containers_are_named_as_such(tmp_path, monkeypatch):
    grid = written.netcdf(SKY)[0]
    for content, message in [
        (b"GRIB\0\0\0\1", "GRIB is not read. Download the weather as NetCDF or CSV"),
        ('{"latitude": 47, "hourly": {}}', "only PVGIS's whole files are read. Download the weather as CSV"),
        (grid, "several places, and none can be chosen. Download one point"),
        (grid[:2000], "NetCDF file cannot be read"),
        (written.netcdf(SKY, ())[0], "this is not ERA5"),
    ]:
        with pytest.raises(InputError, match=message):
            weather(save(tmp_path / "f", content))
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    with pytest.raises(InputError, match=r"pip install 'spanlife\[netcdf\]'. Or download the series as CSV"):
        weather(save(tmp_path / "f", grid))
    assert_is_the_weather(weather(save(tmp_path / "f", ERA5)).hours, SKY)
