"""Cases for the tests, and the stages run in one process."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from spanlife.bridge._inputs import updated
from spanlife.bridge.case._bridge import Bridge, TrafficInputs
from spanlife.bridge.case._sampling import Sampling
from spanlife.bridge.case._temperature import FieldInputs, WeatherInputs
from spanlife.bridge.chain._combination import bridge_combination_table
from spanlife.bridge.chain._damage import damage_tables
from spanlife.bridge.chain._events import event_tables
from spanlife.bridge.chain._history_cycles import counted_cycles
from spanlife.bridge.chain._life_models import joint_from, model_from
from spanlife.bridge.chain._streams import read_indexes, write_streams
from spanlife.bridge.chain._stress import stress_tables
from spanlife.bridge.chain._temperature import climate_table, temperature_tables
from spanlife.bridge.chain._traffic import traffic_tables
from spanlife.bridge.chain._weather import weather_table
from spanlife.bridge.evidence._ladder import ladder_table
from spanlife.bridge.evidence._monitoring import monitoring_tables
from spanlife.bridge.evidence._strain_records import strain_tables
from spanlife.bridge.evidence._synthetic import write_records, write_sensors, write_strain
from spanlife.bridge.evidence._temperature_sensors import sensor_tables
from spanlife.bridge.scatter._life_statistics import stochastic_tables
from spanlife.bridge.scatter._monte_carlo import life_tables
from spanlife.bridge.scatter._sample_blocks import block_sizes
from spanlife.bridge.scatter._sampled_model import model_tables
from spanlife.bridge.scatter._sensitivity import sensitivity_tables
from spanlife.case._load import load_case
from spanlife.formats._parquet import provenance
from spanlife.runner._job import Context
from spanlife.runner._plan import as_json, stage_settings

ROOT = Path(__file__).parents[1]
SPANLIFE = [sys.executable, "-c", "import sys, spanlife.cli; sys.exit(spanlife.cli.main())"]


def shipped(name):
    return yaml.safe_load((ROOT / "config" / "cases" / f"{name}.yaml").read_text(encoding="utf-8"))


def hand_check(**changes):
    """Joint A alone."""
    case = shipped("hand-check")
    del case["joints"]["B"]
    return case | changes


def gradient_example(**changes):
    """The example bridge with its gradients and losses as tables, on one lane, at mean values."""
    case = shipped("pariser-strasse") | {"uncertainty": None}
    shares = [0.08, 0.47, 0.28, 0.13, 0.031, 0.0065, 0.0025]
    case["temperature"] = {"gradients": np.c_[[-2, 0, 1.5, 3, 4.5, 5.5, 6.5], shares].tolist()}
    case["prestress_loss"] = {"table": [[0, 0.03], [1, 0.11], [10, 0.17], [53, 0.195], [200, 0.207]]}
    case["girder"] = {"spans_m": case["girder"]["spans_m"]}
    del case["site"], case["traffic"]["history"], case["traffic"]["lanes"]
    return case | changes


def write_case(folder, case, name="case"):
    path = folder / f"{name}.yaml"
    path.write_text(yaml.safe_dump(case, sort_keys=False, allow_unicode=True), encoding="utf-8")
    return path


def spanlife(folder, *arguments, **environment):
    command = [*SPANLIFE, *arguments]
    return subprocess.run(
        command, cwd=folder, capture_output=True, text=True, env=os.environ | environment, check=False
    )


def study_case(folder, name, **changes):
    return load_case(write_case(folder, {"extends": str(ROOT / "config" / "cases" / f"{name}.yaml")} | changes))


def real_file(name):
    folder = os.environ.get("SPANLIFE_REAL_DATA")
    if not folder:
        pytest.skip("SPANLIFE_REAL_DATA does not name a folder of real files")
    return Path(folder) / name


class Run:
    """The tables of a case, up to a step."""

    def __init__(self, folder, case, until="damage", threads=1):
        path = write_case(folder, case)
        self.context, self.tables = Context(folder, threads, synthetic=folder / "synthetic"), {}
        self.as_given = json.loads(json.dumps(stage_settings(load_case(path), path.stem), default=as_json))
        for stage in self.as_given:
            self.tables |= self._compute(stage, self.settings(stage)) or {}
            if stage == until:
                break

    def settings(self, stage):
        given = self.as_given[stage]
        for name in {"updates", "calibration"} & set(self.tables):
            given = updated(given, self[name])
        return given

    @property
    def bridge(self):
        return Bridge(**self.settings("damage")["bridge"])

    def _compute(self, stage, given):
        tables, context, bridge = self.tables, self.context, self.bridge
        match stage:
            case "synthetic_monitoring":
                return write_records(given, context.synthetic / "records", context)
            case "synthetic_sensors":
                return write_sensors(given, context.synthetic / "sensors", context)
            case "synthetic_strain":
                return write_strain(given, tables, context.synthetic / "strain", context)
            case "monitoring" | "sensors" | "strain":
                return {"monitoring": monitoring_tables, "sensors": sensor_tables, "strain": strain_tables}[stage](
                    given, context
                )
            case "bridge_combination":
                return {stage: bridge_combination_table(given, tables, context)}
            case "ladder":
                return {"ladder": ladder_table(self.as_given[stage], tables, context)}
            case "climates":
                weather = {int(n): WeatherInputs(site=given["site"], weather=w) for n, w in given["weather"].items()}
                weather = {n: weather_table(w, context.folder, context.notes) for n, w in weather.items()}
                return {"climates": climate_table(FieldInputs(**self.settings("temperature")), weather, context)}
            case "weather":
                return {"weather": weather_table(WeatherInputs(**given), context.folder, context.notes)}
            case "temperature":
                return temperature_tables(FieldInputs(**given), tables["weather"], context)
            case "traffic":
                return traffic_tables(TrafficInputs(**given), context)
            case "streams":
                inputs = TrafficInputs(**given)
                self.folders = [context.folder / str(block) for block in range(len(inputs.history_blocks()))]
                for block, folder in enumerate(self.folders):
                    write_streams(inputs, tables["influence"], block, folder, provenance(0, {}), context)
                return {"shards": read_indexes(self.folders)}
            case "counting":
                return {
                    "counted": pd.concat(
                        counted_cycles(given, *each, tables, context) for each in enumerate(self.folders)
                    )
                }
            case "events":
                return event_tables(bridge, given["utc_offset_h"], self.folders, tables, context)
            case "stress":
                return stress_tables(bridge, given["gradients"], tables, context)
            case "damage":
                return damage_tables(bridge, given["assessed"], given["gradients"], tables, context)
            case "model":
                return model_tables(bridge, Sampling(**given["uncertainty"]), tables, context)
            case "lives":
                sampling = Sampling(**given["uncertainty"])
                found = life_tables(
                    bridge, given["assessed"], sampling, range(len(block_sizes(sampling.samples))), tables, context
                )
                return found | {"samples": found["lives"]}
            case "stochastic":
                return stochastic_tables(bridge, given["assessed"], Sampling(**given["uncertainty"]), tables, context)
            case "sensitivity":
                return sensitivity_tables(bridge, Sampling(**given["uncertainty"]), tables, context)
        raise KeyError(stage)

    def __getitem__(self, name):
        return self.tables[name]

    def joint(self, name=None):
        return joint_from(self.bridge, name or next(iter(self.bridge.joints)), self.tables)

    def model(self, name=None, method="spectrum"):
        rows = self["cycles"].groupby(["joint", "method"]).get_group((name or next(iter(self.bridge.joints)), method))
        return model_from(self.bridge, rows, self.tables)

    def life(self, method="spectrum"):
        return self["life"][self["life"]["method"] == method].iloc[0]

    def notes(self, kind):
        return " ".join(text for found, _, text in self.context.notes.rows if found == kind)


def synthetic_weather(days=10, start="2021-06-01 01:00"):
    """Synthetic summer days at 7.5° east, by the end of each hour in CET."""
    time = pd.date_range(start, periods=24 * days, freq="h")
    hour = np.arange(len(time)) + time[0].hour
    sun = np.maximum(np.cos((hour - 13.0) * np.pi / 12) + 0.3, 0.0) * (450 + 150 * np.sin(hour // 24))
    return pd.DataFrame(
        {
            "time": time,
            "air": np.round(17 + 7 * np.cos((hour - 15) * np.pi / 12), 1),
            "global": np.round(sun),
            "diffuse": np.round(0.3 * sun),
            "sky": np.round(330 + 20 * np.cos(hour / 9)),
            "wind": np.round(2.5 + 2 * np.sin(hour / 7), 1),
        }
    )


def epw_text(weather):
    """In the layout of the EnergyPlus Auxiliary Programs manual."""
    lines = ["LOCATION,Erfunden Süd,NW,DEU,synthetic,0,51.2,7.5,1.0,40.0", "DESIGN CONDITIONS,0", "COMMENTS 1,a, b"]
    lines.append("DATA PERIODS,1,1,Data,Sunday,1/1,12/31")
    for time, air, global_, diffuse, sky, wind in weather.itertuples(index=False):
        start = time - pd.Timedelta(hours=1)
        fields = [start.year, start.month, start.day, start.hour + 1, 60, "?9?9", air, 5.0, 70, 101000, 0, 0, sky]
        lines.append(",".join(map(str, [*fields, global_, 0, diffuse, 0, 0, 0, 0, 180, wind, 5, *[0] * 12])))
    return "\n".join(lines) + "\n"
