"""Synthetic weather, simulated traffic and loggers' records for a generated bridge. They need the whole workflow."""

import json

import numpy as np
import pandas as pd
from law_answers import Csv, edited
from law_evidence import YEAR
from support import synthetic_weather

_UTC, _CET = {"time_zone": "UTC"}, {"time_zone": "+01:00"}


def with_records(dice, case):
    """Add at least one of weather, simulated traffic and a strain record. Sensors may come with the weather."""
    case, kinds = edited(case), (_strain, _history, _weather)
    for add in dice.some_of(kinds, 0.5) or [dice.one_of(*kinds)]:
        add(dice, case)
    if "weather" in case["temperature"] and dice.chance(0.4):
        _sensors(dice, case)
    return case


def _weather_block(dice, sunshine=1.0):
    hours = synthetic_weather(8, f"{YEAR}-06-01 01:00")
    columns = {"time": hours["time"], "air_temperature_c": hours["air"], "wind_speed_m_s": hours["wind"]}
    columns |= {"global_horizontal_w_m2": sunshine * hours["global"], "sky_longwave_w_m2": hours["sky"]}
    keys = dice.some_keys(0.2, long_gaps="leave-out", sun_check="warn", fallback={"wind_speed_m_s": 2.0})
    if "fallback" in keys:
        del columns["wind_speed_m_s"]
    return keys | {"files": [Csv.of(**columns).read_with(**_CET)]}


def _weather(dice, case):
    def material(conductivities, capacities):
        keys = {"conductivity_w_m_k": conductivities, "capacity_mj_m3_k": capacities}
        return dice.some_keys(0.4, absorptivity=(0.6, 0.9), emissivity=(0.85, 0.95), **keys)

    case["site"] = case.get("site", {"latitude_deg": 51, "axis_azimuth_deg": 60}) | {"longitude_deg": 7.5}
    keys = dice.some_keys(concrete=material((1.5, 2.2), (2.1, 2.4)), asphalt=material((0.7, 1.4), (1.6, 2.0)))
    keys |= dice.some_keys(0.2, ground_albedo=(0.1, 0.3), ground_shadow=False, wind_factor=(0.6, 1.1))
    keys |= dice.some_keys(0.2, soffit_wind_share=(0.3, 0.8), convection_factor=(1.0, 1.4), steps_per_hour=1)
    keys |= dice.one_of({}, {"sunshine_factor": dice.number(0.8, 1.0)}, {"ranges": {"sunshine_factor": [0.9, 1.1]}})
    case["temperature"] = keys | {"weather": _weather_block(dice), "mesh_size_m": 0.15}
    for phase in dice.some_of(case["phases"]):
        phase["weather"] = _weather_block(dice, 0.9)


def _sensors(dice, case):
    """The readings are those of a darker asphalt."""
    case["temperature"]["sensors_m"] = {"top": [0.0, 0.03], "below": [0.0, 0.18]}
    sensors = {"files": ["synthetic"], "channels": {"top": "T1", "below": "T2"}}
    sensors["calibrate"] = dice.one_of(["convection_factor"], ["asphalt.absorptivity", "wind_factor"])
    sensors |= dice.some_keys(calibrate_until=f"{YEAR}-06-07", weather=_weather_block(dice))
    case.setdefault("monitoring", {}).update(sensors=sensors, synthetic={"asphalt_absorptivity": 0.95})


def type_calibration(case, calibration):
    """Type the thermal keys that sensors have given in, in place of the sensors."""
    del case["monitoring"]["sensors"], case["monitoring"]["synthetic"]
    for key, value in zip(calibration["key"], calibration["value"], strict=True):
        *path, last = json.loads(key)[1:]
        block = case["temperature"].setdefault(path[0], {}) if path else case["temperature"]
        block[last] = json.loads(value)
    if not case["monitoring"]:
        del case["monitoring"]


def _history(dice, case):
    def flows(size):
        return [1.0 + 0.5 * (place % 3) for place in range(size)]

    keys = {"days": 1} | dice.some_keys(seed=2, hourly=flows(24), monthly=flows(12), utc_offset_h=2, least_gap_m=20)
    keys |= dice.some_keys(0.2, platoons={"share": 0.3, "gap_m": 12}, jams={"hours_per_year": 300, "gap_m": 8})
    keys |= dice.some_keys(dynamic_factor=dice.one_of(1.1, {"mean": 1.05, "std": 0.05}))
    if dice.chance(0.1):
        keys |= {"days": 7, "weekly": flows(7)}
    modes = [{"share": 0.4, "mean_kn": 200, "std_kn": 20}, {"share": 0.6, "mean_kn": 400}]
    case["traffic"]["history"] = keys | dice.one_of({}, {"weight_cov": 0.1}, {"weight_modes": {1: modes}})


def _strain(dice, case):
    """A lorry passes every 40 s for 70 minutes."""
    seconds = np.arange(8400) / 2.0
    peaks_um_m = dice.number(80, 160) * (1.0 + 0.4 * np.sin(seconds // 40))
    strain_um_m = peaks_um_m * np.exp(-(((seconds % 40 - 20) / 1.5) ** 2))
    strain_um_m += np.random.default_rng(1).normal(0.0, 0.3, len(seconds))
    time = pd.Timestamp(f"{YEAR}-06-02 10:00") + pd.to_timedelta(seconds, "s")
    record = Csv.of(time=time, G1=strain_um_m.round(2)).read_with(units={"G1": "um/m"}, **_UTC)
    name = dice.one_of(*case["joints"])
    gauge = {"joint": name} | dice.some_keys(layer=len(case["joints"][name]["tendons"]))
    keys = dice.some_keys(window_s=300, thermal_cycles="keep", gate_mpa=2.0)
    case.setdefault("monitoring", {})["strain"] = keys | {"files": [record], "channels": {"G1": gauge}}
