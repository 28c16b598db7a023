"""One synthetic weather, written in the layout of each product, and real station files."""

import zipfile

import numpy as np
import pandas as pd
import pytest
from support import Run, epw_text, real_file, shipped, synthetic_weather

from spanlife import InputError
from spanlife.formats._options import Options
from spanlife.formats.weather._files import read_weather

WEATHER = synthetic_weather(6)
UTC = WEATHER.assign(time=WEATHER["time"] - pd.Timedelta(hours=1))


def run(folder, files, until="temperature", site=None, **keys):
    case = shipped("pariser-strasse")
    case["temperature"] = {"weather": {"files": files} | keys, "mesh_size_m": 0.05}
    case["site"] |= site or {}
    return Run(folder, case, until)


def product(folder, name, stamps, metadata=None, **columns):
    rows = pd.DataFrame({"STATIONS_ID": "       9999", "MESS_DATUM": stamps, "  QN": "    3", **columns, "eor": "eor"})
    with zipfile.ZipFile(folder / f"{name}.zip", "w") as archive:
        archive.writestr(f"produkt_{name}_09999.txt", rows.to_csv(sep=";", index=False, float_format="%8.3f"))
        archive.writestr(f"Metadaten_Parameter_{name}_09999.txt", (metadata or "").encode("latin-1"))
    return f"{name}.zip"


def hourly(folder):
    stamps, cet = (w["time"].dt.strftime("%Y%m%d%H") for w in (UTC, WEATHER))
    sun = {
        code: 0.36 * UTC[name]
        for code, name in (("ATMO_LBERG", "sky"), ("FD_LBERG", "diffuse"), ("FG_LBERG", "global"))
    }
    air = 17 + 7 * np.cos((WEATHER["time"].dt.hour - 15 - 1 / 6) * np.pi / 12)  # is read ten minutes early
    return [
        product(
            folder,
            "old",
            cet[:80],
            "9999;20210101;20211231;Süd;TT_TU;Luft;°C;Stundenwerte in MEZ (MD);eor",
            TT_TU=air[:80],
        ),
        product(folder, "recent", stamps[60:], TT_TU=air[60:]),
        product(folder, "wind", stamps, F=UTC["wind"]),
        product(folder, "sun", stamps + ":00", **sun),
    ]


def ten_minutes(folder):
    times = pd.date_range(UTC["time"].iloc[0] - pd.Timedelta(minutes=50), UTC["time"].iloc[-1], freq="10min")
    spot, mean = (
        UTC.set_index("time").reindex(times).interpolate().bfill(),
        0.06 * UTC.set_index("time").reindex(times, method="bfill"),
    )
    columns = {
        "TT_10": spot["air"],
        "FF_10": spot["wind"],
        "GS_10": mean["global"],
        "DS_10": mean["diffuse"],
        "LS_10": mean["sky"],
    }
    return [product(folder, "ten", times.strftime("%Y%m%d%H%M"), **columns)]


def reference_year(folder):
    start = WEATHER["time"] - pd.Timedelta(hours=1)
    lines = ["Art des TRY : erfunden", "", "  RW  HW MM DD HH  t  p WR WG N x RF B D A E IL", "*** "]
    for time, (_, air, global_, diffuse, sky, wind) in zip(start, WEATHER.itertuples(index=False), strict=True):
        lines.append(
            f"1 2 {time.month:2} {time.day:2} {time.hour + 1:2} {air:5.1f} 999 0 {wind:4.1f} 4 3.0 70 "
            f"{global_ - diffuse:4.0f} {diffuse:4.0f} {sky:3.0f} -300 2"
        )
    (folder / "TRY2045.dat").write_text("\n".join(lines))
    return ["TRY2045.dat"]


def other_units(folder):
    columns = {
        "Zeit": WEATHER["time"] + pd.Timedelta(hours=1),
        "Lufttemperatur [°F]": 32 + 1.8 * WEATHER["air"],
        "Globalstrahlung (J/cm²)": 0.36 * WEATHER["global"],
        "dhi [kW/m2]": WEATHER["diffuse"] / 1000,
        "Himmel": WEATHER["sky"],
        "Wind in km/h": 3.6 * WEATHER["wind"],
    }
    pd.DataFrame(columns).to_excel(folder / "w.xlsx", index=False)
    return [
        {
            "file": "w.xlsx",
            "time_zone": "Europe/Berlin",
            "columns": {"sky_longwave_w_m2": "Himmel"},
            "units": {"Himmel": "W/m2"},
        }
    ]


@pytest.mark.parametrize("written", [hourly, ten_minutes, reference_year, other_units])
def test_the_same_weather_in_two_formats_gives_the_same_gradients(tmp_path, written):
    (tmp_path / "w.epw").write_text(epw_text(WEATHER), encoding="utf-8")
    expected, found = (run(tmp_path, files)["temperature"]["gradient_k"] for files in (["w.epw"], written(tmp_path)))
    np.testing.assert_allclose(found, expected, atol=0.05)


def test_days_become_hours_that_keep_their_extremes(tmp_path):
    days = pd.date_range("2021-06-01", periods=8).strftime("%Y%m%d")
    found = run(
        tmp_path, [product(tmp_path, "kl", days, TNK=10.0, TXK=24.0, FM=2.0, NM=np.repeat([0.0, 8.0], 4))], "weather"
    )
    hours = found["weather"].set_index("time")
    air, sun = hours["air_temperature_c"]["2021-06-03"], hours["global_horizontal_w_m2"]
    assert (
        (air.min(), air.max()) == pytest.approx((10, 24), abs=0.3)
        and air.idxmin().hour < 6
        and 12 <= air.idxmax().hour <= 15
    )
    assert 0 < sun["2021-06-07"].sum() < 0.4 * sun["2021-06-02"].sum() and "modelled from cloud" in found.notes(
        "warning"
    )


def test_a_wrong_time_zone_is_noticed(tmp_path):
    with pytest.raises(InputError, match="minutes after true noon"):
        run(tmp_path, [other_units(tmp_path)[0] | {"time_zone": "UTC"}], "weather")


def test_two_stations_for_one_time_are_refused(tmp_path):
    other = product(tmp_path, "other", UTC["time"].dt.strftime("%Y%m%d%H"), TT_TU=UTC["air"] + 4)
    with pytest.raises(InputError, match="contradicts a file listed before"):
        run(tmp_path, [*hourly(tmp_path), other], "weather")


def test_real_station(tmp_path):
    files = [real_file(f"weather/produkt_{kind}_stunde_Trier.txt") for kind in ("st", "tu")]
    sun, air = (read_weather(file, Options()).hours for file in files)
    assert sun["global_horizontal_w_m2"].sum() / 1000 == pytest.approx(1170, abs=1)
    read_c = pd.read_csv(files[1], sep=";", na_values=-999)["TT_TU"]
    assert read_c.mean() == pytest.approx(11.67, abs=0.005)
    ten_minutes_on = (read_c + read_c.diff().shift(-1) / 6).fillna(read_c)
    assert air["air_temperature_c"].mean() == pytest.approx(ten_minutes_on.mean(), abs=0.005)
    found = run(
        tmp_path,
        list(map(str, files)),
        "weather",
        {"latitude_deg": 49.75, "longitude_deg": 6.66},
        fallback={"wind_speed_m_s": 3},
    )
    assert len(found["weather"]) > 8400 and "true noon" in found.notes("check")


def test_other_real_products():
    names = (
        "TRY2015_507931060546_Jahr.dat",
        "10minutenwerte_SOLAR_01766_akt.zip",
        "observations_recent_FF_akt.zip",
        "Meta_Daten_zehn_min_sd_01766.zip",
    )
    year, solar, wind, place = (read_weather(real_file(f"weather/{name}"), Options()) for name in names)
    assert len(year.hours.dropna()) == 8760 and year.hours["air_temperature_c"].iloc[0] == -2.0
    assert 800 < solar.hours["global_horizontal_w_m2"].max() < 1000  # a clear day in June
    assert wind.hours["wind_speed_m_s"].iloc[:2].tolist() == [1.6, 1.7]
    assert place.latitude_deg == pytest.approx(52.13, abs=0.01)
