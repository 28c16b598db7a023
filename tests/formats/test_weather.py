from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from support import Run, epw_text, real_file, shipped, synthetic_weather

from spanlife import InputError
from spanlife.formats._options import Options
from spanlife.formats.weather._files import read_weather
from spanlife.formats.weather._years import reference_year_path


def weather_run(folder, site=None, **weather):
    case = shipped("pariser-strasse")
    case["temperature"]["weather"] = weather
    case["site"] |= site or {}
    return Run(folder, case, "weather")


def from_epw(folder, weather, site=None, **keys):
    (folder / "w.epw").write_text(epw_text(weather), encoding="utf-8")
    return weather_run(folder, site, files=["w.epw"], **keys)


def test_epw_meets_pvlib(tmp_path):
    table = from_epw(tmp_path, synthetic_weather())["weather"]
    with (tmp_path / "w.epw").open(encoding="utf-8") as file:
        lines = file.readlines()
    (tmp_path / "full.epw").write_text(
        "".join([lines[0], *["COMMENTS\n"] * 7, *lines[4:]]), encoding="ascii", errors="replace"
    )
    expected, _ = pvlib.iotools.read_epw(tmp_path / "full.epw")
    assert list(table["time"]) == list(expected.index + pd.Timedelta(hours=1))  # pvlib labels an hour by its start
    np.testing.assert_array_equal(table.iloc[:, 1:], expected[["temp_air", "ghi", "dhi", "ghi_infrared", "wind_speed"]])


def test_tmy3_meets_pvlib(tmp_path):
    path = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    expected, place = pvlib.iotools.read_tmy3(path, coerce_year=2001)
    run = weather_run(
        tmp_path, {"latitude_deg": place["latitude"], "longitude_deg": place["longitude"]}, files=[str(path)]
    )
    table = run["weather"]
    assert list(table["time"]) == list(expected.index)
    np.testing.assert_array_equal(
        table[["air_temperature_c", "global_horizontal_w_m2", "wind_speed_m_s"]],
        expected[["temp_air", "ghi", "wind_speed"]],
    )
    assert "Long-wave radiation of 8760 hours is modelled" in run.notes("assumption")
    assert "true noon" not in run.notes("warning")


@pytest.mark.parametrize("region", [1, 5, 15])
def test_reference_year_keeps_its_sums_and_meets_the_sun(tmp_path, region):
    raw = np.loadtxt(reference_year_path(region), skiprows=38, encoding="utf-8")
    place = read_weather(reference_year_path(region), Options())
    run = weather_run(
        tmp_path, {"latitude_deg": place.latitude_deg, "longitude_deg": place.longitude_deg}, dwd_reference_year=region
    )
    np.testing.assert_array_equal(run["weather"]["air_temperature_c"], raw[:, 8])
    assert run["weather"]["global_horizontal_w_m2"].sum() == pytest.approx(raw[:, 13:15].sum(), rel=1e-3)
    assert "true noon" in run.notes("check")


def test_typical_years_follow_one_another_and_skip_leap_years(tmp_path):
    table = weather_run(tmp_path, files=[str(reference_year_path(5))] * 4)["weather"]
    assert len(table) == 4 * 8760
    assert list(table["time"].dt.year.unique()) == [2001, 2002, 2003, 2005]


def test_a_wrong_site_is_noticed(tmp_path):
    assert "true noon" in from_epw(tmp_path, synthetic_weather(), {"longitude_deg": -4}).notes("warning")
    with pytest.raises(InputError, match="longitude_deg"):
        from_epw(tmp_path, synthetic_weather(), {"longitude_deg": 100})


def test_short_gaps_are_filled_and_long_ones_told(tmp_path):
    whole = synthetic_weather(30)
    holed = whole.drop([59, 60])
    holed.loc[100, "air"] = 99.9
    run = from_epw(tmp_path, holed)
    assert "3 hours of air_temperature_c" in run.notes("assumption")
    np.testing.assert_allclose(run["weather"]["global_horizontal_w_m2"], whole["global"], atol=10)
    run = from_epw(tmp_path, whole.drop(range(100, 110)))
    assert len(run["weather"]) == 29 * 24 and "24 of 720 hours" in run.notes("warning")
    with pytest.raises(InputError, match="long_gaps"):
        from_epw(tmp_path, whole.drop(range(100, 300)))


def test_missing_wind_needs_the_fallback(tmp_path):
    calm = synthetic_weather().assign(wind=999)
    with pytest.raises(InputError, match=r"fallback\.wind_speed_m_s"):
        from_epw(tmp_path, calm)
    assert set(from_epw(tmp_path, calm, fallback={"wind_speed_m_s": 2.5})["weather"]["wind_speed_m_s"]) == {2.5}


@pytest.mark.parametrize(
    ("value", "message"), [("warm", "line 12: 'warm'"), (88.0, "line 12: air_temperature_c is 88")]
)
def test_a_bad_value_is_named_by_its_line(tmp_path, value, message):
    weather = synthetic_weather().astype({"air": object})
    weather.loc[7, "air"] = value
    with pytest.raises(InputError, match=message):
        from_epw(tmp_path, weather)


def test_real_epw(tmp_path):
    table = weather_run(tmp_path, files=[str(real_file("weather/DEU_NW_Dusseldorf.AP.104000_TMYx.2004-2018.epw"))])[
        "weather"
    ]
    assert len(table) == 8760
    assert table["global_horizontal_w_m2"].sum() / 1000 == pytest.approx(1163.4, abs=0.05)
    assert table["air_temperature_c"].mean() == pytest.approx(11.25, abs=0.005)
