"""The package as it is installed, and the rules of its architecture."""

import ast
import os
import subprocess
import sys
import zipfile

import pytest
from support import ROOT

PHYSICS = ("thermal", "structure", "traffic", "fatigue", "monitoring", "uncertainty", "studies")


def imports(package):
    nodes = [
        n
        for path in (ROOT / "src" / "spanlife" / package).rglob("*.py")
        for n in ast.walk(ast.parse(path.read_bytes()))
    ]
    found = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    found |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    return {name.removeprefix("spanlife.").split(".")[0] for name in found}


@pytest.mark.parametrize("package", PHYSICS)
def test_physics_knows_neither_files_nor_the_workflow(package):
    assert not imports(package) & {"snakemake", "formats", "report", "cli", "case", "_stages", "yaml"}


def test_uncertainty_and_the_report_know_no_physics():
    assert imports("uncertainty") & set(PHYSICS) <= {"uncertainty"}
    assert not imports("report") & {*PHYSICS, "case", "_stages"}


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    program = "import sys, spanlife.cli as c; assert 'site' in c.__file__; sys.exit(c.main())"
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for arguments in (["init", "new"], ["run", "new/bridge.yaml"]):
        subprocess.run(
            [sys.executable, "-c", program, *arguments], cwd=tmp_path, env=environment, check=True, capture_output=True
        )
    assert "remaining life" in (tmp_path / "results" / "bridge" / "report.html").read_text(encoding="utf-8")
