"""What a cluster asks of the launcher, the kernels' cache and the environment's files."""

import errno
import os
import socket
import subprocess
import sys
import tomllib
from importlib.metadata import requires

import numba
import pytest
import yaml
from numba.core.caching import IndexDataCacheFile
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from snakemake.cli import parse_args
from support import ROOT, hand_check, write_case

from spanlife import InputError
from spanlife._fast import _compile
from spanlife.cli import main
from spanlife.runner import _launch
from spanlife.runner._cluster import slurm_limits

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
REQUIRED = [Requirement(text) for text in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["netcdf"]]
PINS = [line.removesuffix(" \\") for line in (ROOT / "envs" / "pins.txt").read_text().splitlines() if line[0] != " "]


@pytest.mark.slow
@pytest.mark.parametrize(("flags", "local_cores"), [([], 4), (["--cores", "3"], 3)])
def test_the_profiles_local_cores_hold_unless_others_are_asked_for(tmp_path, monkeypatch, flags, local_cores):
    commands, words_of = [], _launch.snakemake_words
    monkeypatch.setattr(_launch, "snakemake_words", lambda *given: commands.append(words_of(*given)) or ["--version"])
    monkeypatch.setattr(_launch, "usable_cores", lambda: 64)
    case = str(write_case(tmp_path, hand_check()))
    main(["run", case, "--results", str(tmp_path), "--profile", "slurm", *flags, "--", "-n"])
    parsed = parse_args(commands[-1])[1]
    assert (parsed.local_cores, parsed.cores) == (local_cores, None)


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_still_keeps_a_second_run_out(tmp_path, monkeypatch, number):
    def flock(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(_launch.fcntl, "flock", flock)
    with _launch.locked(tmp_path), pytest.raises(InputError, match="another run"), _launch.locked(tmp_path):
        pass
    claim = tmp_path / ".snakemake" / "spanlife.owner"
    assert not claim.exists()
    claim.write_text("another-node 1\n")
    with pytest.raises(InputError, match=f"delete {claim}"), _launch.locked(tmp_path):
        pass
    with subprocess.Popen(["true"]) as ended:
        claim.write_text(f"{socket.gethostname()} {ended.pid}\n")
    with _launch.locked(tmp_path):
        assert claim.read_text().split()[1] == str(os.getpid())


def halved(value):
    return value / 2


def test_two_jobs_that_compile_at_once_never_get_each_others_code(tmp_path, monkeypatch):
    """Both read the index before either writes it, and the slower one writes its code last."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    slow, fast, later = (_compile.kernel(halved)._cache._cache_file for _ in range(3))
    slow.save("for AVX-512", "its code")
    first = {path: path.read_bytes() for path in tmp_path.rglob("*.nbc")}
    fast._load_index = dict
    fast.save("for AVX2", "other code")
    for path, content in first.items():
        path.write_bytes(content)
    assert later.load("for AVX2") == "other code"


def test_each_processor_has_a_cache_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(_compile, "_processor", _compile._processor.__wrapped__)
    first, again = _compile.kernel(halved), _compile.kernel(halved)
    assert first(3) == again(3) == 1.5 and again.stats.cache_hits
    folders = {again.stats.cache_path}
    for key, value in (("CPU_NAME", "another"), ("CPU_FEATURES", "-avx2")):
        monkeypatch.setattr(numba.config, key, value)
        folders.add(_compile.kernel(halved).stats.cache_path)
    assert len(folders) == 3


def test_a_numba_without_the_private_parts_keeps_its_ordinary_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(IndexDataCacheFile, "_save_data", property(lambda _: object().missing))
    compiled = _compile.kernel(halved)
    monkeypatch.undo()
    assert compiled(3) == 1.5 and [path.suffixes[-2] for path in tmp_path.rglob("*.nbc")] == [".1"]  # Numba's own name


NODES = "small* 2 UNLIMITED 4000\nsmall* 4 3 8000\nbig 64 UNLIMITED 256000\ntiny 1 UNLIMITED 1\n"


@pytest.mark.parametrize(
    ("script", "partitions", "limits"),
    [
        (f"printf '{NODES}'", [], (3, 8000)),
        (f"printf '{NODES}'", ["tiny"], (1, 8000)),
        ("exit 1", [], (1, sys.maxsize)),
    ],
)
def test_a_job_fits_a_node_of_its_partition(tmp_path, monkeypatch, script, partitions, limits):
    (tmp_path / "sinfo").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "sinfo").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert slurm_limits(partitions) == limits


def test_condas_file_stands_alone_and_follows_the_pins():
    packages = yaml.safe_load((ROOT / "envs" / "spanlife.yaml").read_text())["dependencies"][-1]["pip"]
    versions = [{text.split(" ;")[0] for text in texts} for texts in (packages, PINS)]
    assert versions[0] <= versions[1], "run make pins"
    assert {canonicalize_name(need.name) for need in REQUIRED} <= {Requirement(text).name for text in packages}


def test_no_lower_bound_is_below_what_the_slurm_plugin_asks():
    theirs = {need.name: need.specifier for need in map(Requirement, requires("snakemake-executor-plugin-slurm"))}
    shared = [need for need in REQUIRED if need.name in theirs]
    assert shared and all(next(iter(need.specifier)).version in theirs[need.name] for need in shared)


def test_the_manual_has_each_dependencys_licence_and_the_pins_no_triangle():
    page = (ROOT / "docs" / "licences.md").read_text(encoding="utf-8").lower()
    assert [need.name for need in REQUIRED if need.name.lower() not in page] == []
    assert not any(pin.startswith("triangle") for pin in PINS)
