"""The cases and results of each earlier release, from `data/releases`. The expected values are that release's own."""

import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import yaml
from support import ROOT, idle_warnings

from spanlife import assess
from spanlife.case._load import load_case, load_cases
from spanlife.cli import main
from spanlife.cli._export import _INTERNAL
from spanlife.formats._parquet import read_result

RELEASES = ROOT / "tests" / "data" / "releases"
SHIPPED = ROOT / "config" / "cases"
CORRECTIONS = yaml.safe_load((RELEASES / "corrections.yaml").read_text(encoding="utf-8"))
VERSIONS = {"1": "0.1.0", "2": "0.1.0"}  # as each release stamped its results
# These fit both forms of their base case. They get release 1's by the edit that their warning advises.
FIT_BOTH_FORMS = {"1/own/light-train.yaml"}
# The seeds are the same, so one sample of 400 may change sides by rounding. Release 2 moved the factors by about 0.002.
TOLERANCES = {"probability": {"abs": 0.003}, "psi": {"abs": 0.003}}


def label(path):
    return path.relative_to(RELEASES).as_posix()


def each(pattern):
    paths = sorted(RELEASES.glob(pattern))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=label)


def recorded_numbers():
    for path in sorted(RELEASES.glob("*/numbers.json")):
        for name, numbers in json.loads(path.read_text(encoding="utf-8")).items():
            marks = [] if numbers["table"] in ("weather", "estimates", "combination") else [pytest.mark.slow]
            yield pytest.param(
                path.parent / "own" / f"{name}.yaml", numbers, marks=marks, id=f"{path.parent.name}/{name}"
            )


def tables_in(folder):
    return {file.stem: pd.read_parquet(file) for file in sorted(folder.glob("*.parquet")) if file.stem not in _INTERNAL}


def corrections(path):
    return CORRECTIONS.get(f"{path.parts[-3]}/{path.stem}", [])


def as_advised(path):
    """The case, or its keys after the edit that its warning advises."""
    if label(path) not in FIT_BOTH_FORMS:
        return path
    keys = yaml.safe_load(path.read_text(encoding="utf-8"))
    base = f"release-1/{Path(keys['extends']).name}"
    assert base in idle_warnings(load_case(path), None)[0]
    return keys | {"extends": str(SHIPPED / base)}


@each("*/*/*.yaml")
def test_a_case_is_read(path):
    assert all(case.format == 1 for case in load_cases(path).values())


@each("*/shipped/*.yaml")
def test_a_shipped_case_keeps_its_name_and_its_keys(path):
    own_form = SHIPPED / f"release-{path.parts[-3]}" / path.name
    today = load_case(own_form if own_form.exists() else SHIPPED / path.name)
    assert (SHIPPED / path.name).exists()
    assert set(places(load_case(path).model_dump(exclude_none=True))) <= set(places(today.model_dump()))


def places(keys, above=()):
    for key, value in keys.items():
        yield (*above, key)
        if isinstance(value, dict):
            yield from places(value, (*above, key))


@pytest.mark.parametrize(("path", "numbers"), list(recorded_numbers()))
def test_a_case_gives_the_numbers_of_its_release(path, numbers):
    table = assess(as_advised(path), numbers["table"])[numbers["table"]].iloc[numbers["rows"]]
    expected = dict(numbers["values"])
    for correction in corrections(path):
        expected |= correction.get("today", {})
    for column, values in expected.items():
        if column == "time":
            assert list(table[column]) == list(pd.to_datetime(values))
        else:
            assert list(table[column]) == pytest.approx(values, **TOLERANCES.get(column, {"rel": 1e-3})), column


@pytest.mark.slow
def test_the_manuals_keys_give_release_1s_template_its_old_damage():
    manual = (ROOT / "docs" / "upgrading.md").read_text(encoding="utf-8")
    (keys,) = (text for text in re.findall(r"(?s)```yaml\n(.*?)```", manual) if "ground_shadow: false" in text)
    case = {"extends": str(RELEASES / "1" / "own" / "template.yaml")} | yaml.safe_load(keys)
    recorded = json.loads((RELEASES / "1" / "numbers.json").read_text(encoding="utf-8"))["template"]["values"]
    assert list(assess(case, "life")["life"]["damage"]) == pytest.approx(recorded["damage"], rel=1e-3)


@each("*/results/*")
def test_results_open_whole(path):
    files = sorted(path.rglob("*.parquet"))
    assert len(files) >= 5
    for file in files:
        pd.testing.assert_frame_equal(read_result(file), pd.read_parquet(file))


@each("*/results/*")
def test_results_are_exported_whole_and_marked_with_their_version(path, tmp_path):
    assert main(["export", str(path), "--output", str(tmp_path)]) == 0
    origin = json.loads((tmp_path / "origin.json").read_text(encoding="utf-8"))["origin"]
    assert f"computed by spanlife {VERSIONS[path.parts[-3]]}." in origin and "may differ" in origin
    assert {file.stem for file in tmp_path.glob("*.csv")} == set(tables_in(path))
    for name, kept in tables_in(path).items():
        if kept.columns.empty:  # as of storeys, in a case that has none
            continue
        exported = pd.read_csv(tmp_path / f"{name}.csv", skip_blank_lines=False)
        assert list(exported) == list(kept) and len(exported) == len(kept)
        numbers = list(kept.select_dtypes("float"))
        pd.testing.assert_frame_equal(exported[numbers].astype(float), kept[numbers].astype(float), rtol=1e-6)


@each("*/results/resistance")
def test_results_are_exported_to_a_workbook(path, tmp_path):
    assert main(["export", str(path), "--output", str(tmp_path / "results.xlsx")]) == 0
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    assert f"computed by spanlife {VERSIONS[path.parts[-3]]}." in book["origin"]["A2"].value
    rows = list(book["estimates"].values)
    kept = read_result(path / "estimates.parquet")
    assert list(rows[0]) == list(kept) and len(rows) == len(kept) + 1


@pytest.mark.slow
@each("*/results/*")
def test_a_case_still_gives_its_releases_tables_but_for_the_corrections(path):
    found, kept = assess(path.parents[1] / "own" / f"{path.name}.yaml"), tables_in(path)
    assert {name: lost for name, table in kept.items() if (lost := set(table) - set(found[name]))} == {}
    corrected = {name for correction in corrections(path) for name in correction.get("moved", ())}
    assert corrected <= set(kept)
    compared = set(kept) - corrected - {"inputs"}  # which gains a row with each new key
    assert {name: moved for name in compared if (moved := moved_columns(kept[name], found[name]))} == {}


def moved_columns(kept, found):
    if len(kept) != len(found):
        return ["the number of rows"]
    columns = [name for name in kept.select_dtypes("number") if name != "model_calls"]
    return [name for name in columns if not np.allclose(found[name], kept[name], 1e-3, 1e-9, equal_nan=True)]
