"""Many cases in one run, and runs that must give the same results however they are cut up or cut short."""

import json
import os
import signal
import subprocess
import time

import pandas as pd
import pytest
from support import SPANLIFE, assert_same_tables, epw_text, hand_check, shipped, spanlife, synthetic_weather, write_case

from spanlife import InputError, assess
from spanlife.case._load import load_case, load_cases


def test_a_case_inherits_key_by_key_and_paths_stay_with_their_file(tmp_path):
    (tmp_path / "base").mkdir()
    (tmp_path / "base" / "w.epw").write_text(epw_text(synthetic_weather()), encoding="utf-8")
    base = shipped("pariser-strasse") | {"temperature": {"weather": {"files": ["w.epw"]}}}
    write_case(tmp_path / "base", base)
    own = {"extends": "base/case.yaml", "uncertainty": None, "joints": {"X-XI": {"permanent_moment_knm": 5}}}
    case = load_case(write_case(tmp_path, own))
    assert (case.uncertainty, case.title, case.temperature.weather.files[0].file) == (None, None, "base/w.epw")
    assert (case.joints["X-XI"].permanent_moment_knm, case.joints["X-XI"].position_m) == (5, 88.4)

    write_case(tmp_path / "base", base | {"opened": 60})
    with pytest.raises(InputError, match=r"base/case\.yaml, line 3: opened"):
        load_case(tmp_path / "case.yaml")
    write_case(tmp_path / "base", base | {"extends": "../case.yaml"})
    with pytest.raises(InputError, match="form a circle"):
        load_case(tmp_path / "case.yaml")


def test_a_sweep_is_every_combination(tmp_path):
    sweep = {"joints.A.tendons[1].prestrain": [0.002, 0.003], "horizon_years": [80, 90, 100]}
    cases = load_cases(write_case(tmp_path, hand_check(sweep=sweep)))
    assert list(cases) == [f"case-{n}" for n in range(1, 7)]
    assert (cases["case-5"].joints["A"].tendons[0].prestrain, cases["case-5"].horizon_years) == (0.003, 90)
    for sweep, message in (
        ({"joints.Z.position_m": [1]}, "nothing at 'Z.position_m'"),
        ({"horizon": [1]}, "Did you mean 'horizon_years'"),
    ):
        with pytest.raises(InputError, match=message):
            load_cases(write_case(tmp_path, hand_check(sweep=sweep)))


@pytest.mark.slow
def test_a_stock_is_ranked_and_its_bad_cases_are_listed(tmp_path):
    moment_knm, broken = hand_check()["joints"]["A"]["permanent_moment_knm"], hand_check()
    write_case(
        tmp_path,
        hand_check(title="<b>", sweep={"joints.A.permanent_moment_knm": [moment_knm - 300, moment_knm]}),
        "swept #1",
    )
    write_case(tmp_path, hand_check(), "was good")
    assert spanlife(tmp_path, "run", "was good.yaml", "--target", "damage").returncode == 0
    broken["joints"]["A"] |= {
        "permanent_moment_knm": -30_000,
        "rebar": [],
        "tendons": broken["joints"]["A"]["tendons"][:1],
    }
    write_case(tmp_path, broken, "was good")
    (tmp_path / "invalid.yaml").write_text("format: 1\n")
    done = spanlife(tmp_path, "run", ".")
    assert done.returncode == 1 and "2 of 4 cases are done" in done.stdout and "Traceback" not in done.stderr
    table = pd.read_parquet(tmp_path / "results" / "stock.parquet").set_index("case")
    assert list(table.index) == ["invalid", "was good", "swept #1-2", "swept #1-1"]
    assert "no equilibrium" in table.loc["was good", "fault"] and "is missing" in table.loc["invalid", "fault"]
    page = (tmp_path / "results" / "stock.html").read_text(encoding="utf-8")
    assert 'href="swept%20%231-2/report.html">&lt;b&gt;' in page and page.count("href=") == 2


def scattered_case(folder):
    (folder / "w.epw").write_text(epw_text(synthetic_weather(4)), encoding="utf-8")
    case = shipped("pariser-strasse") | {"horizon_years": 60, "temperature": {"weather": {"files": ["w.epw"]}}}
    variables = {name: case["uncertainty"]["variables"][name] for name in ("prestrain", "loss_scale")}
    case["uncertainty"] = {"samples": 70_000, "variables": variables, "sensitivity": {"samples": 256}}
    case["traffic"] |= {"lorries_per_year": 300_000, "history": {"days": 7}}
    return write_case(folder, case)


@pytest.mark.longest
def test_cores_shards_and_being_killed_change_no_table_and_no_figure(tmp_path):
    """One run is that of `assess`, on all cores. The other is the command's, on one core, in shards, and killed."""
    found = assess(scattered_case(tmp_path), "figures", tmp_path / "results")
    arguments = [
        "run",
        "case.yaml",
        "--target",
        "figures",
        "--cores",
        "1",
        "--results",
        "other",
        "--",
        "--config",
        "samples_per_job=1",
    ]
    first, second = tmp_path / "results" / "case", tmp_path / "other" / "case"
    for started in ("logs/temperature.log", "streams/0", "lives/*-1.parquet", "figures/stochastic"):
        run = subprocess.Popen(
            [*SPANLIFE, *arguments],
            cwd=tmp_path,
            start_new_session=True,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        while not list(second.glob(started)):
            assert run.poll() is None
            time.sleep(0.01)
        os.killpg(run.pid, signal.SIGKILL)
        run.wait()
        time.sleep(0.2)  # until the system has closed the files of all its processes
    done = spanlife(tmp_path, *arguments)
    assert done.returncode == 0, done.stderr
    assert len(list(second.glob("lives/*band*"))) == 2 * len(list(first.glob("lives/*band*")))
    assert_same_tables(first, second, 30)
    assert found.summary == json.loads((second / "summary.json").read_bytes())
    assert set(found) >= {path.stem for path in second.glob("*.parquet")}
    figures = [path.relative_to(first) for pattern in ("figures/*/*.svg", "paper/*") for path in first.glob(pattern)]
    assert len(figures) > 60 and [p for p in figures if (first / p).read_bytes() != (second / p).read_bytes()] == []


@pytest.mark.skipif("SPANLIFE_SLURM" not in os.environ, reason="make test-cluster runs it")
def test_slurm_gives_the_tables_of_a_local_run(tmp_path):
    variables = {"prestrain": {"distribution": "normal", "cov": 0.04}}
    sampling = {"samples": 70_000, "variables": variables, "sensitivity": {"samples": 256}}
    write_case(tmp_path, hand_check(uncertainty=sampling))
    assert spanlife(tmp_path, "run", "case.yaml").returncode == 0
    options = ["--profile", "slurm", "--", "--config", "samples_per_job=1", "--slurm-status-command", "squeue"]
    options += [
        "--seconds-between-status-checks",
        "2",
        "--slurm-init-seconds-before-status-checks",
        "2",
        "--slurm-no-account",
    ]
    done = spanlife(tmp_path, "run", "case.yaml", "--results", "cluster", "--cores", "2", *options)
    assert done.returncode == 0, done.stderr
    # The jobs are damage, sheet, model, two blocks of lives, stochastic and sensitivity.
    # The last would take eight processors, and wait for ever on this node with two.
    assert done.stderr.count("has been submitted with SLURM jobid") == 7
    assert_same_tables(tmp_path / "results" / "case", tmp_path / "cluster" / "case", 20)


@pytest.mark.slow
def test_a_ranking_never_outlasts_its_cases(tmp_path):
    (tmp_path / "bridges" / "a folder.yaml").mkdir(parents=True)
    write_case(tmp_path, hand_check(), "base")
    for name in "ab":
        write_case(tmp_path / "bridges", {"extends": "../base.yaml"}, name)
    ranking, command = tmp_path / "results" / "stock.parquet", ["run", "bridges", "--target", "damage"]
    assert spanlife(tmp_path, *command).returncode == 0
    write_case(tmp_path, hand_check(nonsense=1), "base")
    assert spanlife(tmp_path, *command).returncode == 1
    assert list(pd.read_parquet(ranking)["status"]) == ["failed", "failed"]
    write_case(tmp_path, hand_check(), "base")
    (tmp_path / "bridges" / "b.yaml").unlink()
    assert spanlife(tmp_path, *command).returncode == 0
    assert not ranking.exists()
