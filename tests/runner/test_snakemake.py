"""Each ordinary way to use a Snakemake workflow, on the hand check."""

import json
import re
import subprocess
import tarfile
from importlib.metadata import version

import pandas as pd
import pytest
from support import ROOT, checkout, hand_check, scattered_files, snakemake, write_case

from spanlife import InputError, assess
from spanlife.runner._config import checked_config

LIFE_YEARS = pytest.approx(77.414, rel=0.03)  # of the hand check, by an independent calculation
OWN = ["--snakefile", ROOT / "Snakefile", "--config", "cases=case.yaml"]


def life_years(folder):
    return pd.read_parquet(folder / "life.parquet")["life_years"][0]


def test_no_target_in_a_checkout_asks_for_the_examples_report_and_a_dry_run_writes_nothing(tmp_path):
    copy = checkout(tmp_path)
    log = snakemake(copy, "--dry-run")
    assert "results/pariser-strasse/report.html" in log and "compute_weather" in log
    assert not (copy / "results").exists()


@pytest.mark.slow
def test_no_target_gives_the_report_with_logs_benchmarks_and_true_provenance(tmp_path):
    write_case(tmp_path, hand_check())
    snakemake(tmp_path, "--cores", "all", *OWN)
    folder = tmp_path / "results" / "case"
    assert life_years(folder) == LIFE_YEARS and (folder / "report.html").is_file()
    log = (folder / "logs" / "damage.log").read_text(encoding="utf-8")
    assert "_step:damage_tables" in log and re.search(r"^Wrote: .*life\.parquet", log, re.MULTILINE)
    assert pd.read_csv(folder / "benchmarks" / "damage.tsv", sep="\t")["s"].item() > 0
    assert "Nothing to be done" in snakemake(tmp_path, "--cores", "all", *OWN)
    snakemake(tmp_path, "--report", "provenance.html", *OWN)
    page = (tmp_path / "provenance.html").read_text(encoding="utf-8")
    assert "compute_stress" in page and f"numba=={version('numba')}" in page
    assert "hypothesis==" not in page and "snakemake-executor-plugin-slurm==" not in page  # pinned, but not used


@pytest.mark.slow
def test_a_tables_path_is_a_target_also_in_another_directory(tmp_path):
    (work := tmp_path / "work").mkdir()
    write_case(work, hand_check())
    (work / "c.yaml").write_text("cases: [case.yaml]\nresults: out\n")
    options = ["--snakefile", ROOT / "Snakefile", "--directory", "work", "--configfile", "work/c.yaml", "--cores", "1"]
    snakemake(tmp_path, "out/case/life.parquet", *options)
    assert life_years(work / "out" / "case") == LIFE_YEARS
    assert not (work / "out" / "case" / "sheet.parquet").exists()
    snakemake(tmp_path, "damage", *options)
    assert "lasts until 2045" in json.loads((work / "out" / "case" / "summary.json").read_bytes())["answer"][0]
    assert [path.name for path in tmp_path.iterdir()] == ["work"]


@pytest.mark.slow
def test_the_graph_the_lint_and_the_catalogues_snakefile(tmp_path):
    write_case(tmp_path, hand_check())
    graph = snakemake(tmp_path, "--dag", *OWN)
    assert "digraph" in graph and "compute_damage" in graph and "write_report" in graph
    snakemake(tmp_path, "--lint", *OWN)
    assert not (tmp_path / "results").exists()
    copy = checkout(tmp_path / "copy")
    log = snakemake(copy, "-n", "-s", "workflow/Snakefile", "--config", "cases=config/cases/hand-check.yaml")
    assert "results/hand-check/report.html" in log and "pariser" not in log


@pytest.mark.slow
def test_snakemakes_archive_holds_the_workflow_and_all_that_the_case_reads(tmp_path):
    copy = checkout(tmp_path / "copy")
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], [*identity, "commit", "-m", "All"]):
        subprocess.run(["git", *words], cwd=copy, check=True, capture_output=True)
    scattered_files(copy / "own")
    snakemake(copy, "--archive", "../all.tar.gz", "--config", "cases=own/cases/bridge.yaml")
    with tarfile.open(tmp_path / "all.tar.gz") as archive:
        names = set(archive.getnames())
    assert {"Snakefile", "rules/damage.smk", "envs/pins.txt", "src/spanlife/cli/_main.py"} <= names
    assert {"own/cases/bridge.yaml", "own/bases/base.yaml", "own/weather/Wetter ä.epw"} <= names


@pytest.mark.longest
def test_the_manuals_own_rule_runs_after_a_table_and_follows_an_edit(tmp_path):
    page = (ROOT / "docs" / "cluster.md").read_text(encoding="utf-8")
    (tmp_path / "Snakefile").write_text(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0], encoding="utf-8")
    case = hand_check()
    write_case(tmp_path, case, "bridge")
    snakemake(tmp_path, "--cores", "all")
    assert pd.read_csv(tmp_path / "lives" / "bridge.csv")["life_years"][0] == LIFE_YEARS
    case["joints"]["A"]["permanent_moment_knm"] += 200
    write_case(tmp_path, case, "bridge")
    snakemake(tmp_path, "--cores", "all")
    fresh = assess(case, "life")["life"]["life_years"][0]
    assert pd.read_csv(tmp_path / "lives" / "bridge.csv")["life_years"][0] == pytest.approx(fresh, rel=1e-12)
    assert fresh != LIFE_YEARS


@pytest.mark.slow
def test_a_retry_asks_for_twice_the_memory(tmp_path):
    assess(write_case(tmp_path, hand_check()), "stress", tmp_path / "results")
    options = ["results/case/life.parquet", "--cores", "1", "--retries", "1", "--config", "cases=case.yaml"]
    # With this prefix every job fails.
    (tmp_path / "Snakefile").write_text(f'shell.prefix("exit 1;")\ninclude: {str(ROOT / "Snakefile")!r}\n')
    log = snakemake(tmp_path, *options, status=1)
    first, *_, last = map(int, re.findall(r"mem_mb=(\d+)", log))
    assert last == 2 * first


IMPORTER = """
configfile: "own.yaml"

module fatigue:
    snakefile: {snakefile!r}
    config: config
    prefix: "part"

rule where:
    input: "part/results/case/influence.parquet"
    output: "where.txt"
    shell: "pwd > {{output}}"

use rule * from fatigue as fatigue_*

rule fails_in_a_pipe:
    output: "never.txt"
    shell: "false | cat; touch {{output}}"
"""


@pytest.mark.slow
def test_a_module_leaves_the_importers_folder_strict_mode_and_default_target_alone(tmp_path):
    write_case(tmp_path, hand_check())
    (tmp_path / "own.yaml").write_text("cases: case.yaml\na_key_of_the_importer: 1\n")
    (tmp_path / "Snakefile").write_text(IMPORTER.format(snakefile=str(ROOT / "Snakefile")))
    snakemake(tmp_path, "--cores", "1")
    assert (tmp_path / "where.txt").read_text().strip() == str(tmp_path)
    assert not list(tmp_path.rglob("report.html")) and not (tmp_path / "results").exists()
    assert "Error in rule fails_in_a_pipe" in snakemake(tmp_path, "--cores", "1", "never.txt", status=1)
    assert not (tmp_path / "never.txt").exists()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"reslts": "x"}, "reslts: unknown key. Did you mean 'results'"),
        ({"samples_per_job": 0}, "samples_per_job: 0 is not valid. Give the number"),
        ({"cases": [{"a": 1}]}, "cases: .* Give the path"),
        ({"results": "{x}"}, "no braces"),
    ],
)
def test_the_configuration_is_checked(given, message):
    with pytest.raises(InputError, match=message):
        checked_config(given, is_imported=False)


@pytest.mark.slow
def test_after_an_edit_a_dry_run_lists_the_later_jobs_and_no_report_is_made_of_old_results(tmp_path):
    case = hand_check()
    assess(write_case(tmp_path, case), "damage", tmp_path / "results")
    case["joints"]["A"]["permanent_moment_knm"] += 200
    write_case(tmp_path, case)
    listed = set(re.findall(r"rule compute_(\w+):", snakemake(tmp_path, "damage", "--dry-run", *OWN)))
    assert listed == {"stress", "damage", "first_look", "sheet"}
    assert "results are outdated" in snakemake(tmp_path, "damage", "--report", "old.html", *OWN, status=1)
    assert not (tmp_path / "old.html").exists()
