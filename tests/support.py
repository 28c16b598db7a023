"""Cases for the tests, and what tests look at in their results."""

import json
import os
import re
import shutil
import subprocess
import sys
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from spanlife import assess
from spanlife.bridge.damage._life_models import joint_from, model_from
from spanlife.case._load import load_case
from spanlife.case._studies import study_named
from spanlife.formats._parquet import read_result

ROOT = Path(__file__).parents[1]
SPANLIFE = [sys.executable, "-c", "import sys, spanlife.cli; sys.exit(spanlife.cli.main())"]


NUMBER = r"-?\d(?:[\d,]*\d)?(?:\.\d+)?(?:e[-+]?\d+)?"


def is_shown_as(shown, value):
    """Tell whether a value rounds to this text. The zeros that end a number such as 14,000 are not digits."""
    digits, _, exponent = shown.partition("e")
    places = len(digits.partition(".")[2])
    if "," in digits and not places:
        places = max(len(digits.replace(",", "").rstrip("0")), 2) - len(digits.replace(",", ""))
    return abs(float(shown.replace(",", "")) - value) <= 0.5001 * 10.0 ** (int(exponent or 0) - places)


def is_from_one_row(sentence, table):
    """Tell whether some row of the table holds every number of the sentence, but for per cents."""
    numbers = re.findall(rf"({NUMBER})(?! %|[\d.]*\d)", sentence)
    rows = table.select_dtypes("number").to_numpy()
    return bool(numbers) and any(all(any(is_shown_as(n, value) for value in row) for n in numbers) for row in rows)


def shipped(name):
    return yaml.safe_load((ROOT / "config" / "cases" / f"{name}.yaml").read_text(encoding="utf-8"))


def hand_check(**changes):
    """Joint A alone."""
    case = shipped("hand-check")
    del case["joints"]["B"]
    return case | changes


def gradient_example(**changes):
    """The example bridge with its gradients and losses as tables, on one lane, at mean values."""
    case = shipped("pariser-strasse") | {"uncertainty": None, "verification": None}
    shares = [0.08, 0.47, 0.28, 0.13, 0.031, 0.0065, 0.0025]
    case["temperature"] = {"gradients": np.c_[[-2, 0, 1.5, 3, 4.5, 5.5, 6.5], shares].tolist()}
    case["prestress_loss"] = {"table": [[0, 0.03], [1, 0.11], [10, 0.17], [53, 0.195], [200, 0.207]]}
    case["girder"] = {"spans_m": case["girder"]["spans_m"]}
    del case["site"], case["traffic"]["history"], case["traffic"]["lanes"]
    return case | changes


def idle_warnings(case, folder):
    return [str(message) for message in case.idle_messages(folder)]


def write_case(folder, case, name="case"):
    path = folder / f"{name}.yaml"
    path.write_text(yaml.safe_dump(case, sort_keys=False, allow_unicode=True), encoding="utf-8")
    return path


def spanlife(folder, *arguments, **environment):
    command = [*SPANLIFE, *arguments]
    return subprocess.run(
        command, cwd=folder, capture_output=True, text=True, env=os.environ | environment, check=False
    )


def snakemake(folder, *arguments, status=0, **environment):
    """Run plain Snakemake, check its exit status, and return all that it printed."""
    command = [sys.executable, "-m", "snakemake", *arguments]
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    done = subprocess.run(command, cwd=folder, env=os.environ | environment, check=False, **output)
    assert done.returncode == status, done.stdout
    return done.stdout


def checkout(folder):
    """Copy the package and the workflow, for a test that changes or commits them."""
    for part in ("src", "rules", "scripts", "config", "envs", "workflow"):
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "Snakefile", folder)
    return folder


def assert_same_tables(first, second, least):
    names = sorted(path.name for path in first.glob("*.parquet"))
    assert len(names) >= least
    for name in names:
        pd.testing.assert_frame_equal(pd.read_parquet(first / name), pd.read_parquet(second / name), check_exact=True)


def present_form(name):
    """The path of a shipped case. Where release 1 had another under its name, this is today's alone."""
    paths = (ROOT / "config" / "cases" / folder / f"{name}.yaml" for folder in ("release-2", "."))
    return str(next(path for path in paths if path.exists()))


def study_case(folder, name, **changes):
    return load_case(write_case(folder, {"extends": present_form(name)} | changes))


def real_file(name):
    folder = os.environ.get("SPANLIFE_REAL_DATA")
    if not folder:
        pytest.skip("SPANLIFE_REAL_DATA does not name a folder of real files")
    return Path(folder) / name


def study_results(folder, name, **changes):
    return assess(write_case(folder, {"extends": present_form(name)} | changes))


def nibelungen(**sensors):
    """Section E+040 of the Nibelungen bridge in Worms, with the sensors' depths that BAM fitted. The cantilevers, the
    asphalt's thickness, the clearance and the wind are not recorded, and were chosen before any comparison."""
    file, case = str(real_file("monitoring/nibelungen_2023-08_later-export.csv")), shipped("pariser-strasse")
    cells = [[[y, 0.25], [y + 1.2, 0.25], [y + 1.2, 5.0], [y, 5.0]] for y in (-4.1, 2.9)]
    outline = [
        [-7, 0],
        [7, 0],
        [7, 0.25],
        [4.5, 0.25],
        [4.5, 5.87],
        [2.5, 5.87],
        [2.5, 0.25],
        [-2.5, 0.25],
        [-2.5, 5.87],
        [-4.5, 5.87],
        [-4.5, 0.25],
        [-7, 0.25],
    ]
    columns = {"air_temperature_c": "F_plus_000TA_KaS-o-_Avg1", "global_horizontal_w_m2": "F_plus_000S_KaS-o-_Avg1"}
    weather = {"file": file, "columns": columns, "units": {"air_temperature_c": "°C", "global_horizontal_w_m2": "W/m2"}}
    names = {"deck": "HS--o-", "north web": "HSN-m-", "south web": "HSS-m-", "bottom slab": "HS--u-"}
    case["site"] = {"latitude_deg": 49.631, "longitude_deg": 8.379, "axis_azimuth_deg": 73.9}
    case["site"] |= {"clearance_m": 12, "ground": "water"}
    case["section"]["parts"] = {"deck": {"concrete": "B450", "outline_m": outline, "holes_m": cells}}
    case["temperature"] = {
        "weather": {
            "files": [weather],
            "fallback": {"wind_speed_m_s": 2.5},
            "long_gaps": "leave-out",
            "sun_check": "warn",
        },
        "sensors_m": dict(zip(names, ([3.5, 0.171], [2.7, 2.63], [4.3, 2.63], [3.5, 5.264]), strict=True)),
        "mesh_size_m": 0.04,
    }
    sensors = {
        "files": [file],
        "channels": {name: f"E_plus_040TU_{code}_Avg1" for name, code in names.items()},
        "calibrate": "all",
        "calibrate_until": "2023-08-20",
    } | sensors
    return case | {"uncertainty": None, "monitoring": {"sensors": sensors}}


class Run:
    """What `assess` gives for a bridge up to a stage or table, and the life model behind it."""

    def __init__(self, folder, case, until="life"):
        self.folder = folder / "results" / "case"
        self.tables = assess(write_case(folder, case), until, self.folder.parent)
        self._settings = {path.stem: path.read_bytes() for path in self.folder.glob("settings/*.json")}

    def inputs(self, name):
        """A step's part of the case, as the measurements leave it."""
        step = next(step for step in study_named("fatigue").steps if step.name == name)
        return step.inputs(**json.loads(self._settings[name])["settings"]).revised(self.tables)

    @cached_property
    def bridge(self):
        return self.inputs("damage").bridge

    def __getitem__(self, name):
        return self.tables[name]

    def streams(self):
        """The folder of the first block of simulated lorries, and the index of its files."""
        folder = self.folder / "streams" / "0"
        return folder, read_result(folder / "index.parquet")

    def joint(self, name=None):
        return joint_from(self.bridge, name or next(iter(self.bridge.joints)), self.tables)

    def model(self, name=None, method="spectrum"):
        rows = self["cycles"].groupby(["joint", "method"]).get_group((name or next(iter(self.bridge.joints)), method))
        return model_from(self.bridge, rows, self.tables)

    def life(self, method="spectrum"):
        return self["life"][self["life"]["method"] == method].iloc[0]

    def notes(self, kind):
        return " ".join(self["notes"].query("kind == @kind")["text"])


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


def scattered_files(folder):
    """A case that extends one in another folder, whose synthetic weather has an absolute path. Return its file."""
    for name in ("cases", "bases", "weather"):
        (folder / name).mkdir(parents=True)
    weather = folder / "weather" / "Wetter ä.epw"
    weather.write_text(epw_text(synthetic_weather(4)), encoding="utf-8")
    base = shipped("pariser-strasse") | {"horizon_years": 60, "temperature": {"weather": {"files": [str(weather)]}}}
    del base["traffic"]["history"]
    base["uncertainty"] = {"samples": 200, "variables": {"prestrain": base["uncertainty"]["variables"]["prestrain"]}}
    write_case(folder / "bases", base, "base")
    return write_case(folder / "cases", {"extends": "../bases/base.yaml", "title": "An heir"}, "bridge")
