"""Small invented data files for `test_keys.py`. Each has a twin, `other-NAME`, with other values."""

import zipfile

import numpy as np
import openpyxl
import pandas as pd
from support import epw_text, synthetic_weather

WEATHER_COLUMNS = {
    "air": "air_temperature_c",
    "global": "global_horizontal_w_m2",
    "diffuse": "diffuse_horizontal_w_m2",
    "sky": "sky_longwave_w_m2",
    "wind": "wind_speed_m_s",
}


def _weather(factor, days=6):
    weather = synthetic_weather(days, "2001-06-01 01:00")
    return weather.assign(air=np.round(factor * weather["air"], 1), wind=np.round(factor * weather["wind"], 1))


def _tables(factor):
    rng, weather = np.random.default_rng(1), _weather(factor).rename(columns=WEATHER_COLUMNS)

    def near(value, size=4, cov=0.02):
        return np.round(factor * value * (1 + cov * rng.standard_normal(size)), 4)

    # No wind, a gap of half a day, and a clock that is two hours slow.
    flawed = weather.drop(columns="wind_speed_m_s", index=range(125, 137))
    flawed["time"] -= pd.Timedelta(hours=2)
    seconds, hours = np.arange(4000), pd.date_range("2020-06-01 01:00", periods=24 * 8, freq="h")
    strain = np.round(factor * (40 * np.sin(seconds) ** 9 * rng.random(4000) + 90 * np.sin(seconds / 500)), 1)
    tested_mpa = np.repeat([200, 150, 110, 85], 3)
    wind = _weather(factor, 31)[["time", "wind"]].rename(columns=WEATHER_COLUMNS)
    # Near the computed field, or the sensor would be left out as drifting.
    deck_c = (0.45 * weather["air_temperature_c"] + 0.015 * weather["global_horizontal_w_m2"]).ewm(halflife=8).mean()
    return {
        "weather": weather,
        "flawed": flawed,
        "cloud": weather[["time", "air_temperature_c", "wind_speed_m_s"]].assign(cloud_cover=0.25),
        "daily": {
            "date": pd.date_range("2001-06-01", periods=5),
            "min_temperature [°C]": near(10, 5),
            "max_temperature [°C]": near(22, 5),
            "wind_speed_m_s": 2.5,
            "cloud_cover": 0.25,
        },
        "dwd": {
            "STATIONS_ID": 1,
            "MESS_DATUM": (weather["time"] - pd.Timedelta(hours=1)).dt.strftime("%Y%m%d%H"),
            "FG_LBERG": np.round(0.36 * weather["global_horizontal_w_m2"], 1),
            "F": weather["wind_speed_m_s"],
            "TT_TU": weather["air_temperature_c"],
        },
        "wind": wind.assign(wind_direction=np.arange(len(wind)) * 37 % 360, wind_speed_m_s=4 * wind["wind_speed_m_s"]),
        "line": {"x": [0, 15, 30, 37.6, 68, 82, 96], "M": factor * np.array([0, -1.5, 0, 4.5, 0, -0.4, 0])},
        "lorries": {"load_1_kn": near(70.5), "gap_1_m": near(4.2), "load_2_kn": near(130.5)},
        "cores": {"diameter_mm": near(100), "height_mm": near(190), "fc": near(55), "modulus_mpa": near(38_000)},
        "readings": {
            "modulus_mpa": near(195_000),
            "area_mm2": near(1120),
            "proof_strength_mpa": near(1420),
            "width_m": near(3),
            "position_m": near(37.6, cov=0.001),
            "tendon_depth_m": near(1.65),
        },
        "specimens": {
            "range_mpa": tested_mpa,
            "cycles": np.round(near(1e6, 12, 0.2) * (80 / tested_mpa) ** 3),
            "runout": 0,
        },
        "creep": {"age_days": [30, 60, 120, 360], "compliance_per_tpa": near(np.array([45, 52, 58, 68]))},
        "shrinkage": {"age_days": [10, 20, 60, 200], "shrinkage_um_m": near(np.array([120, 230, 380, 470]))},
        "deflections": {"front_axle_m": [15, 50, 82], "position_m": [15, 49, 82], "deflection_mm": near(1.5, 3)},
        "strains": {"lane": 1, "sign": "sagging", "at_centre": 20.5, "in_lane": near(22)},
        "passages": {"time": hours[:48], "load_1_kn": near(70.5, 48), "gap_1_m": 4.2, "load_2_kn": 130.5},
        "years": {"year": np.arange(2015, 2020), "lorries_per_year": near(5e5 + 1e4 * np.arange(5), 5)},
        "hours": {"time": hours, "lorries": np.round(near(50, len(hours), 0.2)) + 0.5},
        "bast": {
            "Datum": (hours - pd.Timedelta(hours=1)).strftime("%y%m%d"),
            "Stunde": (hours.hour - 1) % 24 + 1,
            "K_Lkw_R1": "-",
            "K_Lkw_R2": "-",
            "Lkw_R2": np.round(near(30, len(hours), 0.2)),
            "Lkw_R1": np.round(near(50, len(hours), 0.2)),
        },
        "sensors": {"time": weather["time"], "T2": deck_c + 12.5, "T1": deck_c + near(12, len(weather), 0.005)},
        "strain": {"time": pd.Timestamp("2020-06-01") + pd.to_timedelta(seconds, "s"), "G1": strain},
        "samples": {"G1": strain},
        "stiffness": {"row": [1, 2, 2], "column": [1, 1, 2], "value": factor * np.array([9e7, -3e7, 3e7])},
        "mass": {"row": [1, 2], "column": [1, 2], "value": factor * np.array([8e5, 2e5])},
        "dofs": {"node": [1, 2] if factor == 1 else [2, 1], "direction": "ux"},
        "modes": {"mode": [1, 2], "frequency_hz": near(np.array([1, 3]), 2), "modal_mass": 5e5, "participation_x": 1},
        "shapes": {"mode": [1, 1, 2, 2], "node": [1, 2, 1, 2], "ux": near(np.array([0.5, 1, 0.5, -1]))},
        "shaking": {"acceleration_m_s2": near(0.01, 200, 20)},
    }


def write_files(folder):
    for start, factor in (("", 1.0), ("other-", 1.03)):
        tables = {name: pd.DataFrame(columns) for name, columns in _tables(factor).items()}
        for name, table in tables.items():
            table.to_csv(folder / f"{start}{name}.csv", index=False)
        tables["strain"].to_parquet(folder / f"{start}strain.parquet")
        (folder / f"{start}weather.epw").write_text(epw_text(_weather(factor)), encoding="utf-8")
        book = openpyxl.Workbook()
        with zipfile.ZipFile(folder / f"{start}line.zip", "w") as archive:
            for name, line in (("first", tables["line"]), ("second", tables["line"] * [1, 1.2])):
                archive.writestr(name, line.to_csv(index=False))
                sheet = book.create_sheet(name)
                for row in [list(line), *line.to_numpy().tolist()]:
                    sheet.append(row)
        book.save(folder / f"{start}line.xlsx")
