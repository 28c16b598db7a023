"""A further study is one folder, one line in the list of studies, and a rule."""

import os
import subprocess
import sys

import pytest
from support import checkout, spanlife

STUDY = """
from typing import Literal

import pandas as pd

from spanlife.case._case import Case
from spanlife.report._page import Findings
from spanlife.runner._step import Context, Study, Tables, step
from spanlife.studies.beam._messages import Say


class BeamCase(Case):
    study: Literal["beam"]
    span_m: float
    load_kn_m: float


@step("moment", stage="stress", writes=["moment"])
def moment_tables(case: BeamCase, tables: Tables, context: Context) -> Tables:
    context.notes.add(Say.weightless())
    return {"moment": pd.DataFrame({"moment_knm": [case.load_kn_m * case.span_m**2 / 8]})}


def findings(tables: Tables) -> Findings:
    return Findings([f"The moment is {tables['moment']['moment_knm'].item():g} kNm."], {})


STUDY = Study(BeamCase, [moment_tables], f"{__name__}:findings", "moment")
"""
MESSAGES = """
from spanlife._base._message import Messages, warning


class Say(Messages, feature="beam"):
    weightless = warning("The beam has no weight.")
"""
RULE = """
rule compute_moment:
    input:
        **inputs("moment"),
    output:
        **outputs("moment", "moment"),
    log:
        in_case("logs/moment.log"),
    params:
        command=call("spanlife.studies.beam._study:moment_tables"),
    shell:
        "exec {params.command:q}"
"""


@pytest.mark.slow
def test_a_toy_study_runs_with_no_edit_to_the_runner(tmp_path):
    copy = checkout(tmp_path / "copy")
    (folder := copy / "src" / "spanlife" / "studies" / "beam").mkdir()
    (folder / "__init__.py").touch()
    (folder / "_study.py").write_text(STUDY)
    (folder / "_messages.py").write_text(MESSAGES)
    with (copy / "src" / "spanlife" / "case" / "_studies.py").open("a") as studies:
        studies.write('STUDIES["beam"] = "spanlife.studies.beam._study:STUDY"\n')
    (tmp_path / "case.yaml").write_text("{format: 1, study: beam, span_m: 10, load_kn_m: 4}")

    environment, program = {"PYTHONPATH": str(copy / "src")}, "import spanlife; print(spanlife.assess('case.yaml'))"
    shown = subprocess.check_output(
        [sys.executable, "-c", program], cwd=tmp_path, env=os.environ | environment, text=True
    )
    assert "The moment is 50 kNm." in shown and "Warning: The beam has no weight." in shown

    with (copy / "rules" / "studies.smk").open("a") as rules:
        rules.write(RULE)
    done = spanlife(tmp_path, "run", "case.yaml", **environment)
    assert "The moment is 50 kNm." in done.stdout, done.stderr
    assert "load_kn_m" in (tmp_path / "results" / "case" / "report.html").read_text(encoding="utf-8")
