"""Warnings of keys that have no effect: their words, where they appear, and where they must not."""

import json

import pytest
from key_cases import CONTEXTS, JOINT, LANES, LORRY, OWN_LINE, SITE, bridge, history, measured, merged, normal
from key_files import write_files
from support import ROOT, idle_warnings, shipped, spanlife, write_case

from spanlife import assess
from spanlife.case._load import load_case
from spanlife.cli import main

SHIPPED = [*sorted(ROOT.glob("config/cases/*.yaml")), ROOT / "config" / "template.yaml"]


def idle(folder, case):
    return [
        text.partition(" has no effect: ")[0] for text in idle_warnings(load_case(write_case(folder, case)), folder)
    ]


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_shipped_cases_draw_no_warning(path):
    assert idle_warnings(load_case(path), path.parent) == []


def test_file_options_that_are_needed_draw_no_warning(tmp_path):
    write_files(tmp_path)
    names = ("line.csv", "line.xlsx", "line.zip", "weather", "filed cores", "samples.csv", "strain.parquet", "strain")
    for name in (*names, "counts in bast.csv", "risk from files", "flawed files for sensors"):
        assert idle(tmp_path, CONTEXTS[name].case) == [], name


def test_defaults_draw_no_warning_even_if_written_out(tmp_path):
    settings = {"methods": ["monte-carlo"], "importance": {"samples": 40_000}, "subset_samples": 10_000}
    assert idle(tmp_path, shipped("oscillator-softening") | settings) == []


def test_an_inherited_key_is_told_of_until_it_is_removed(tmp_path):
    write_case(tmp_path, bridge(), "base")
    heir = {"extends": "base.yaml", "prestressing_steel": {"sn_curve": {"miner": "haibach"}}}
    assert idle(tmp_path, heir) == ["prestressing_steel.sn_curve.k2"]
    heir["prestressing_steel"]["sn_curve"]["k2"] = None
    assert idle(tmp_path, heir) == []


@pytest.mark.parametrize(
    ("case", "keys"),
    [
        (bridge(site=SITE | {"elevation_m": 40}), ["site"]),
        (bridge(joints=OWN_LINE["joints"]), ["girder"]),
        (bridge(joints=OWN_LINE["joints"] | {"B": JOINT}), []),
        (
            history(
                {"traffic": {"model": [LORRY], "mix": None}},
                weight_cov=0.1,
                weight_modes={1: [{"share": 1, "mean_kn": 200}]},
            ),
            ["traffic.history.weight_cov"],
        ),
        (history({"traffic": {"weight_limit_kn": 600}}, weight_cov=0.1), []),
        (bridge(traffic={"weight_limit_kn": 300}, phases=[{"from_year": 1990, "weight_limit_kn": 600}]), []),
        (
            bridge(traffic={"lanes": LANES}, phases=[{"from_year": 1990, "weight_limit_kn": 600}]),
            ["phases[1].weight_limit_kn"],
        ),
        (measured(steel_tests={"modulus_mpa": [2e5] * 3, "layers": {"A": [1]}}), ["monitoring.steel_tests.layers"]),
    ],
)
def test_which_keys_are_idle(case, keys, tmp_path):
    assert idle(tmp_path, case) == keys


@pytest.mark.slow
def test_check_tells_of_a_key_that_is_idle_in_a_later_variant(tmp_path, capsys):
    case = bridge(sweep={"prestressing_steel.sn_curve.miner": ["two-slope", "haibach"]})
    assert main(["check", str(write_case(tmp_path, case))]) == 0
    assert "Warning: prestressing_steel.sn_curve.k2 has no effect" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "changes", "key"),
    [
        ("reliability by form", {}, "target_cov"),
        pytest.param(
            "line.csv",
            {"joints": {"A": {"influence_line": {"sheet": "x"}}}},
            "joints.A.influence_line.sheet",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_the_warning_reaches_report_and_summary(name, changes, key, tmp_path):
    write_files(tmp_path)
    write_case(tmp_path, merged(CONTEXTS[name].case, changes))
    run = spanlife(tmp_path, "run", "case.yaml", "--cores", "1")
    assert run.returncode == 0, run.stderr
    results, start = tmp_path / "results" / "case", f"{key} has no effect: "
    assert json.loads((results / "summary.json").read_text(encoding="utf-8"))["warnings"][0].startswith(start)
    assert start in (results / "report.html").read_text(encoding="utf-8")


def test_a_stress_ratio_of_zero_is_not_taken_for_the_default():
    """Then DIN 1050's rule keeps the main load alone."""
    case = {
        "format": 1,
        "study": "load-combination",
        "beta": [2],
        "loads": {"a": normal(cov=0.2), "b": normal(cov=0.2)},
        "rules": {"own": {"kind": "din-1050", "factor": 0}},
        "combinations": {"beam": {"a": [2], "b": [1]}},
    }
    effects = assess(case)["combined_effects"]
    assert effects.set_index("rule").loc["own", "value"] == 2
