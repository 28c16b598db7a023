"""Runs in environments that are installed anew. Each is compared with a run in this environment."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from support import ROOT, assert_same_tables, hand_check, scattered_files, snakemake, spanlife, write_case

from spanlife import assess

pytestmark = pytest.mark.skipif("SPANLIFE_FRESH" not in os.environ, reason="make test-fresh runs it")


def test_an_archive_in_an_empty_folder_gives_identical_tables(tmp_path):
    case = scattered_files(tmp_path / "office")
    assess(case, "stochastic", tmp_path / "first")
    assert spanlife(tmp_path, "archive", case).returncode == 0
    shutil.rmtree(tmp_path / "office")
    zipfile.ZipFile(tmp_path / "bridge.zip").extractall(tmp_path / "empty")
    command = ["sh", "run.sh", "--target", "stochastic"]
    subprocess.run(command, cwd=tmp_path / "empty", env=os.environ | {"PYTHON": sys._base_executable}, check=True)
    assert_same_tables(tmp_path / "first" / "bridge", tmp_path / "empty" / "results" / "bridge", 25)


@pytest.mark.skipif(not shutil.which("conda"), reason="neither conda nor micromamba is installed")
def test_jobs_run_under_conda(tmp_path):
    case = write_case(tmp_path, hand_check())
    assess(case, "lorry_moments", tmp_path / "first")
    options = ["--snakefile", ROOT / "Snakefile", "--cores", "2", "--config", "cases=case.yaml"]
    log = snakemake(tmp_path, "results/case/lorry_moments.parquet", "--sdm", "conda", *options)
    assert "Activating conda environment" in log
    assert list(tmp_path.glob(".snakemake/conda/*/lib/python3*/site-packages/numba"))
    assert_same_tables(tmp_path / "first" / "case", tmp_path / "results" / "case", 2)
