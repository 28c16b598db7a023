"""Start the Snakemake workflow, from a checkout or from an installed package."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from spanlife._errors import InputError


def workflow_folder() -> Path:
    packaged = Path(__file__).with_name("_workflow")
    return packaged if packaged.is_dir() else Path(__file__).parents[2]


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def launch(cases: Mapping[str, Path], results: Path, target: str, cores: int, options: Sequence[str]) -> int:
    """Snakemake's own messages show if it is given options, or if it fails and no job has said why."""
    state = results.absolute() / ".snakemake"
    try:
        state.mkdir(parents=True, exist_ok=True)
        handle, config = tempfile.mkstemp(".json", "cases-", state)
    except OSError as error:
        raise InputError(
            f"{results}: cannot write results here ({error.strerror}). Name another folder with --results."
        ) from None
    with os.fdopen(handle, "w", encoding="utf-8") as file:
        json.dump({"cases": [str(path.absolute()) for path in cases.values()], "results": str(state.parent)}, file)
    command = [sys.executable, "-m", "snakemake", target, "--snakefile", str(workflow_folder() / "Snakefile")]
    command += ["--directory", str(state.parent), "--configfile", config, "--cores", str(cores)]
    command += ["--scheduler", "greedy", "--rerun-incomplete", *options]
    started = Path(config).stat().st_mtime_ns
    try:
        done = subprocess.run(command, check=False, stderr=None if options else subprocess.PIPE)
    finally:
        Path(config).unlink(missing_ok=True)
    if done.returncode and not options:
        logs = [log for name in cases for log in (results / name / "logs").glob("*.log")]
        told = "".join(log.read_text(encoding="utf-8") for log in logs if log.stat().st_mtime_ns >= started)
        sys.stderr.write(told or done.stderr.decode(errors="replace"))
    return done.returncode
