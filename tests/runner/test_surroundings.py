"""Signals, odd names, and places that cannot be written."""

import os
import signal
import subprocess
import time
from pathlib import Path

import psutil
import pytest
from support import SPANLIFE, hand_check, shipped, spanlife, write_case

from spanlife import InputError
from spanlife.runner._stock import check_name


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP], ids=lambda number: number.name)
def test_a_signal_ends_all_processes_and_blocks_no_restart(tmp_path, number):
    write_case(tmp_path, hand_check(sweep={"horizon_years": list(range(80, 88))}))
    run = psutil.Popen([*SPANLIFE, "run", "case.yaml"], cwd=tmp_path, stderr=subprocess.PIPE, text=True)
    while not list(tmp_path.glob("results/*/influence.parquet")):
        assert run.poll() is None
        time.sleep(0.02)
    children = run.children(recursive=True)
    run.send_signal(number)
    assert "Traceback" not in run.communicate()[1] and run.returncode == 128 + number
    running = [child for child in psutil.wait_procs(children, timeout=2)[1] if child.status() != psutil.STATUS_ZOMBIE]
    assert children and running == []
    assert not list(tmp_path.glob("results/*/report.html"))
    assert spanlife(tmp_path, "run", "case.yaml", "--target", "weather").returncode == 0


@pytest.mark.slow
def test_a_name_is_text_or_is_refused_alone_and_nothing_is_written_elsewhere(tmp_path):
    for name in ("cases", "home"):
        (tmp_path / name).mkdir()
    usable, refused = ["~", "s3:x", "-x", "a b; $(touch x) *", "x" * 200 + "y", "report"], ["<x>", "{x}", "x" * 20]
    for name in usable + refused:
        write_case(tmp_path / "cases", hand_check(), name)
    cache = os.environ.get("XDG_CACHE_HOME") or str(Path.home() / ".cache")
    done = spanlife(tmp_path, "run", "cases", "--target", "traffic", HOME=str(tmp_path / "home"), XDG_CACHE_HOME=cache)
    assert done.returncode == 1 and done.stderr.count("Rename it.") == len(refused), done.stderr
    assert {path.parent.name for path in tmp_path.rglob("lorry_moments.parquet")} == set(usable), done.stderr
    assert sorted(os.listdir(tmp_path)) == ["cases", "home", "results"] and os.listdir(tmp_path / "home") == []


@pytest.mark.parametrize("name", [".x", "..", "a\nb", "stock.html", "x" * 241, "a{b", "<results>"])
def test_a_name_that_no_results_folder_can_have_is_refused(name):
    with pytest.raises(InputError, match="Rename it"):
        check_name(Path(f"{name}.yaml"))


@pytest.mark.slow
def test_a_home_folder_that_cannot_be_written(tmp_path):
    (home := tmp_path / "home").touch()  # nothing can be made in a file, not even by root
    write_case(tmp_path, shipped("resistance-and-load") | {"estimators": ["form"]})
    done = spanlife(tmp_path, "run", "case.yaml", HOME=str(home), XDG_CACHE_HOME="", XDG_CONFIG_HOME="")
    assert done.returncode == 0 and done.stderr == "" and "Report:" in done.stdout


def test_a_reader_that_stops_early_gets_a_quiet_end(tmp_path):
    write_case(tmp_path, shipped("resistance-and-load"))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*SPANLIFE, "check", "case.yaml"], cwd=tmp_path, **pipes) as check:
        check.stdout.close()
        assert check.stderr.read() == b"" and check.wait() == 128 + signal.SIGPIPE
