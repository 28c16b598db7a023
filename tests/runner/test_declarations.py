"""The rules are written by hand, so that they read as plain Snakemake. These tests hold them to the declared steps."""

import inspect

import pytest
from snakemake.api import SnakemakeApi
from snakemake.settings.types import ConfigSettings, OutputSettings, ResourceSettings
from support import ROOT

from spanlife.case._studies import STUDIES, study_named
from spanlife.runner._launch import STAGES

STEPS = {step.name: step for name in STUDIES for step in study_named(name).steps}


@pytest.fixture(scope="module")
def rules(tmp_path_factory):
    config = {"cases": [], "results": "results"}
    with pytest.MonkeyPatch.context() as patch, SnakemakeApi(OutputSettings()) as api:
        patch.chdir(tmp_path_factory.mktemp("work"))
        settings = ResourceSettings(cores=1), ConfigSettings(config=config)
        workflow = api.workflow(*settings, snakefile=ROOT / "Snakefile")._workflow
        return {
            rule.name: (rule, workflow.is_local(rule) and rule.name in workflow._localrules) for rule in workflow.rules
        }


def test_each_step_has_a_rule_and_each_stage_a_target(rules):
    pages = {"draw_figures", "draw_paper", "write_report", "rank_stock"}
    assert set(rules) == {f"compute_{name}" for name in STEPS} | pages | set(STAGES)
    assert len(STEPS) == sum(len(study_named(name).steps) for name in STUDIES)
    assert {step.stage for step in STEPS.values()} <= {None, *STAGES}


@pytest.mark.parametrize("name", STEPS)
def test_a_rule_is_as_its_step_declares(rules, name):
    step, (rule, is_local) = STEPS[name], rules[f"compute_{name}"]
    paths = {key: str(path).replace(",[^/]+", "").replace(",[0-9-]+", "") for key, path in rule.output.items()}
    assert paths == {key: f"results/{{case}}/{path}" for key, path in step.outputs.items()}
    assert set(rule.input.keys()) == {*step.reads, "settings"}
    named = inspect.getclosurevars(rule.params.command).nonlocals["function"]
    assert named == f"{step.function.__module__}:{step.function.__name__}"
    assert is_local == (step.resources is None)
    assert is_local or {"mem_mb", "runtime"} <= set(rule.resources.keys())


def test_every_rule_that_computes_has_a_log_and_a_benchmark(rules):
    working = [rule for rule, _ in rules.values() if rule.output]
    assert len(working) > len(STEPS)
    assert [rule.name for rule in working if not (rule.log and rule.benchmark and rule.conda_env)] == []


@pytest.mark.parametrize("study", STUDIES)
def test_a_step_reads_only_what_an_earlier_one_writes(study):
    written = set()
    for step in study_named(study).steps:
        assert set(step.reads) <= written, step.name
        assert written & set(step.outputs) <= {"notes"}, step.name
        written |= set(step.outputs)


def test_no_two_studies_write_the_same_table():
    """Snakemake finds a rule by the name of its output."""
    paths = [path for step in STEPS.values() for path in step.outputs.values()]
    assert [path for path in paths if paths.count(path) > 1] == []
