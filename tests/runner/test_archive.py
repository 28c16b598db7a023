"""`spanlife archive`. tests/fresh/ runs one in a new environment."""

import shutil
import subprocess
from importlib.metadata import version

import pytest
import yaml
from support import ROOT, scattered_files

from spanlife import __version__
from spanlife.case._base import files_read
from spanlife.case._load import load_case
from spanlife.cli import main


@pytest.mark.parametrize("name", ["all.zip", "all.tar.gz"])
def test_an_archive_needs_nothing_outside_itself(tmp_path, name):
    case = scattered_files(tmp_path / "office")
    assert main(["archive", str(case), "--output", str(tmp_path / name)]) == 0
    shutil.rmtree(tmp_path / "office")
    shutil.unpack_archive(tmp_path / name, folder := tmp_path / "empty")
    copy = folder / "cases" / "cases" / "bridge.yaml"
    (weather,) = files_read(load_case(copy), copy.parent).values()
    assert weather.resolve().is_relative_to(folder) and weather.is_file()
    assert f"numba=={version('numba')}" in (folder / "requirements.txt").read_text().split()
    assert (folder / "software" / "spanlife" / "_workflow" / "Snakefile").is_file()
    subprocess.run(["sha256sum", "--quiet", "-c", "SHA256SUMS"], cwd=folder, check=True)


def test_an_archive_replaces_no_file_and_lacks_none(tmp_path, capsys):
    case, output = scattered_files(tmp_path), tmp_path / "all.zip"
    output.write_text("mine")
    assert main(["archive", str(case), "--output", str(output)]) == 2
    assert "exists already" in capsys.readouterr().err and output.read_text() == "mine"
    output.unlink()
    shutil.rmtree(tmp_path / "weather")
    assert main(["archive", str(case), "--output", str(output)]) == 2
    assert "Wetter ä.epw" in capsys.readouterr().err and not output.exists()


def test_the_citation_is_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_bytes())["version"] == __version__
