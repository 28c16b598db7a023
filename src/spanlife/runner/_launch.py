"""Start the Snakemake workflow, from a checkout or from an installed package."""

import fcntl
import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from spanlife._errors import InputError

STAGES = (
    "weather",
    "temperature",
    "traffic",
    "stress",
    "damage",
    "verification",
    "stochastic",
    "sensitivity",
    "monitoring",
    "report",
    "figures",
)


def workflow_folder() -> Path:
    packaged = Path(__file__).parents[1] / "_workflow"
    return packaged if packaged.is_dir() else Path(__file__).parents[3]


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def locked(results: Path) -> Iterator[int]:
    """Keep other runs out of a folder. Unlike Snakemake's lock, this one goes with the processes, however they end."""
    state = results / ".snakemake"
    try:
        state.mkdir(parents=True, exist_ok=True)
        lock = (state / "spanlife.lock").open("w")
    except OSError as error:
        raise InputError(
            f"{state.parent}: cannot write results here ({error.strerror}). Name another folder with --results."
        ) from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"{state.parent}: another run is writing here. Wait for it, or name another folder with --results."
            ) from None
        yield lock.fileno()


def launch(cases: Sequence[Path], results: Path, target: str, cores: int, options: Sequence[str]) -> int:
    """Snakemake's own messages show if it is given options, or if it fails and no job has said why."""
    state = results.absolute() / ".snakemake"
    config = state / "spanlife.json"
    command = [sys.executable, "-m", "snakemake", target, "--snakefile", str(workflow_folder() / "Snakefile")]
    command += ["--directory", str(state.parent), "--configfile", str(config)]
    # On a cluster --cores would cap the threads of all jobs together.
    command += ["--local-cores" if "--profile" in options else "--cores", str(cores)]
    command += ["--scheduler", "greedy", "--rerun-incomplete", "--keep-going", "--nolock", *options]
    with locked(state.parent) as lock:
        given = {"cases": [str(path.absolute()) for path in cases], "results": str(state.parent), "launched": True}
        config.write_text(json.dumps(given), encoding="utf-8")
        (state / "stock.json").unlink(missing_ok=True)
        done = subprocess.run(command, check=False, stderr=None if options else subprocess.PIPE, pass_fds=[lock])
    started = config.stat().st_mtime_ns
    if (
        done.returncode
        and not options
        and not any(
            log.stat().st_size and log.stat().st_mtime_ns >= started for log in state.parent.glob("*/logs/*.log")
        )
    ):
        sys.stderr.write(done.stderr.decode(errors="replace"))
    return done.returncode
