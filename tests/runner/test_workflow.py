"""The commands, run as a user runs them."""

import json
import re

import pandas as pd
import pyarrow.parquet as pq
import pytest
from support import checkout, epw_text, hand_check, shipped, spanlife, synthetic_weather, write_case

from spanlife.cli import main

COLUMNS = {
    "weather": "time air_temperature_c global_horizontal_w_m2 diffuse_horizontal_w_m2 sky_longwave_w_m2 wind_speed_m_s",
    "temperature": "time mean_temperature_c gradient_k lateral_gradient_k",
    "damage": "joint method layer service_years damage",
    "life": "joint method layer damage life_years extrapolated",
    "verification": "joint check steel layer utilisation",
    "sheet": "joint from_year to_year gradient_k lorry moment_low_knm moment_high_knm stress_low_mpa stress_high_mpa "
    "cycles damage",
    "samples": "joint method sample prestrain damage life_years",
    "reliability": "joint method service_years failure_probability standard_error reliability_index estimator",
}


def stages_run(done):
    assert done.returncode == 0, done.stderr
    return set(re.findall(r"^.*: ([a-z]+)$", done.stdout, re.MULTILINE))


def small_case(folder):
    (folder / "Wetter $(x) ä.epw").write_text(epw_text(synthetic_weather()), encoding="utf-8")
    case = shipped("pariser-strasse") | {"title": "<script>alert(1)</script>"}
    case["temperature"]["weather"] = {"files": ["Wetter $(x) ä.epw"]}
    case["traffic"]["history"]["days"] = 7
    case["joints"] = {r"<b>$\frac$/..": case["joints"]["X-XI"]}
    case["uncertainty"] = {"samples": 200, "variables": {"prestrain": case["uncertainty"]["variables"]["prestrain"]}}
    return case


@pytest.mark.slow
def test_a_whole_run(tmp_path):
    case, name = small_case(tmp_path), "Brücke $(touch x); 1"
    write_case(tmp_path, case, name)
    done = spanlife(tmp_path, "run", f"{name}.yaml", "--results", "my results")
    folder = tmp_path / "my results" / name
    assert "report" in stages_run(done) and f"Report: my results/{name}/report.html" in done.stdout
    for table, columns in COLUMNS.items():
        assert set(columns.split()) <= set(pd.read_parquet(folder / f"{table}.parquet").columns)
    for path in folder.rglob("*.parquet"):
        keys = {key.decode().removeprefix("spanlife.") for key in pq.read_schema(path).metadata}
        assert {"format_version", "package_version", "seed", "input_hashes"} <= keys
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page and "<b>" not in page and "&lt;script&gt;" in page
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    assert page.count("<img") == len(list(folder.glob("figures/*/*.svg"))) >= 10
    assert not list(tmp_path.rglob("x"))
    life = pd.read_parquet(folder / "life.parquet")
    assert (
        json.loads((folder / "summary.json").read_text(encoding="utf-8"))["results"][0]["damage"]
        == life["damage"].max()
    )

    del case["uncertainty"]
    write_case(tmp_path, case, name)
    assert stages_run(spanlife(tmp_path, "run", f"{name}.yaml", "--results", "my results")) == {"report"}
    assert not (folder / "samples.parquet").exists()


@pytest.mark.slow
def test_a_rule_reruns_when_and_only_when_its_inputs_change(tmp_path):
    copy = checkout(tmp_path / "copy")
    case = small_case(tmp_path)

    def rerun():
        write_case(tmp_path, case)
        environment = {"PYTHONPATH": str(copy / "src"), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return stages_run(spanlife(tmp_path, "run", "case.yaml", "--target", "stress", **environment))

    assert rerun() == {"weather", "temperature", "traffic", "stress"}
    case["title"] = "another"
    (tmp_path / "Wetter $(x) ä.epw").touch()
    assert rerun() == set()
    case["traffic"]["mix"] = "local"
    assert rerun() == {"traffic", "stress"}
    (tmp_path / "Wetter $(x) ä.epw").write_text(epw_text(synthetic_weather().assign(wind=1.0)), encoding="utf-8")
    assert rerun() == {"weather", "temperature", "stress"}

    # The kernel that is cached lies in another file than this function, and must be compiled again too.
    before = pd.read_parquet(tmp_path / "results" / "case" / "temperature.parquet")["gradient_k"]
    source = copy / "src" / "spanlife" / "_fast" / "heat" / "_exchange.py"
    source.write_text(
        source.read_text(encoding="utf-8").replace("forced * forced * forced", "0.1 * forced"), encoding="utf-8"
    )
    assert rerun() == {"temperature", "stress"}
    assert (
        pd.read_parquet(tmp_path / "results" / "case" / "temperature.parquet")["gradient_k"] - before
    ).abs().max() > 0.1


def test_a_fault_found_while_computing_has_no_traceback(tmp_path):
    case = hand_check()
    case["joints"]["A"] |= {"permanent_moment_knm": -30_000, "rebar": [], "tendons": case["joints"]["A"]["tendons"][:1]}
    write_case(tmp_path, case)
    done = spanlife(tmp_path, "run", "case.yaml")
    assert done.returncode and "case.yaml: joints.A: the section finds no equilibrium" in done.stderr
    assert "Traceback" not in done.stderr + done.stdout


def test_init_loses_nothing_and_check_tells_faults(tmp_path, capsys):
    path = tmp_path / "new" / "bridge.yaml"
    assert main(["init", str(path.parent)]) == main(["check", str(path)]) == 0
    path.write_text("format: 1\n")
    assert main(["init", str(path.parent)]) == main(["check", str(path)]) == main(["run", str(path)]) == 2
    assert path.read_text() == "format: 1\n"
    assert "bridge.yaml, line 1: joints: is missing" in capsys.readouterr().err


def test_two_cases_may_not_share_a_results_folder(tmp_path, capsys):
    (tmp_path / "b").mkdir()
    assert main(["run", *(str(write_case(folder, hand_check())) for folder in (tmp_path, tmp_path / "b"))]) == 2
    assert "would replace" in capsys.readouterr().err


@pytest.mark.slow
def test_measurements_that_are_taken_out_leave_no_trace(tmp_path):
    def life_years(**changes):
        write_case(tmp_path, hand_check(**changes))
        assert spanlife(tmp_path, "run", "case.yaml", "--target", "damage").returncode == 0
        return pd.read_parquet(tmp_path / "results" / "case" / "life.parquet")["life_years"][0]

    assert life_years(monitoring={"steel_tests": {"modulus_mpa": [180_000, 181_000, 182_000]}}) != pytest.approx(
        77.414, rel=0.03
    )
    assert life_years() == pytest.approx(77.414, rel=0.03)
