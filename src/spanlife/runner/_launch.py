"""Start the Snakemake workflow, from a checkout or from an installed package."""

import fcntl
import json
import os
import socket
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile

from spanlife._base._errors import InputError
from spanlife.runner._progress import Display
from spanlife.runner._worker_pool import ONE_THREAD, python
from spanlife.runner._workers import send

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
_WAIT = "Wait for it, or name another folder with --results."


def workflow_folder() -> Path:
    packaged = Path(__file__).parents[1] / "_workflow"
    return packaged if packaged.is_dir() else Path(__file__).parents[3]


def snakefile() -> str:
    """Return the path of spanlife's Snakefile, for the `module` statement of your own Snakemake workflow.

    Returns
    -------
    str
        An absolute path, in a checkout or in the installed package.

    Examples
    --------
    >>> snakefile().endswith("Snakefile")
    True
    """
    return str(workflow_folder() / "Snakefile")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def locked(results: Path) -> Iterator[None]:
    """Keep other runs out of a folder. Unlike Snakemake's lock, this one goes with the processes, however they end."""
    state = results / ".snakemake"
    try:
        state.mkdir(parents=True, exist_ok=True)
        lock = (state / "spanlife.lock").open("w")
    except OSError as error:
        raise InputError(
            f"{state.parent}: cannot write results here ({error.strerror}). Name another folder with --results."
        ) from None
    with lock, ExitStack() as stack:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise InputError(f"{state.parent}: another run is writing here. {_WAIT}") from None
        except OSError:  # a file system with no locks, as Lustre with noflock and NFS without its lock service
            stack.enter_context(_claimed(state / "spanlife.owner"))
        yield


@contextmanager
def _claimed(claim: Path) -> Iterator[None]:
    """Stand in for a lock by a file that names this process. Only its own host can tell that a killed run has ended."""
    host = socket.gethostname()
    with suppress(FileNotFoundError, ValueError):
        its_host, its_process = claim.read_text(encoding="utf-8").split()
        if its_host == host and not _is_running(int(its_process)):
            claim.unlink()
    try:
        with claim.open("x", encoding="utf-8") as file:
            file.write(f"{host} {os.getpid()}\n")
    except FileExistsError:
        raise InputError(
            f"{claim.parents[1]}: another run is writing here, or was killed. {_WAIT} If it has ended, delete {claim}."
        ) from None
    try:
        yield
    finally:
        claim.unlink(missing_ok=True)


def _is_running(process: int) -> bool:
    try:
        os.kill(process, 0)  # which sends nothing
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    return True


class Workflow(ExitStack):
    """A Snakemake process. It starts before the case is checked, so that both import their libraries at once.

    Its own messages show if `shows_its_log`. Else there is our display, and they are kept for `show_log`.
    """

    def __init__(self, variables: Mapping[str, str], *, shows_its_log: bool) -> None:
        super().__init__()
        self._log = None if shows_its_log else self.enter_context(TemporaryFile())  # noqa: SIM115
        self._line, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                python("spanlife.runner._snakemake:main", theirs.fileno()),
                stdout=subprocess.PIPE if self._log else None,
                stderr=self._log,
                env=os.environ | ONE_THREAD | dict(variables),
                pass_fds=[theirs.fileno()],
                errors="replace",
            )
        self.callback(self._stop)

    def run(
        self, cases: Sequence[Path], results: Path, target: str, cores: int | None, options: Sequence[str], address: str
    ) -> int:
        """Run the workflow, and return its exit status. The caller holds the lock of `results`."""
        config = results.absolute() / ".snakemake" / "spanlife.json"
        given = {"cases": [str(path.absolute()) for path in cases], "results": "."}
        config.write_text(json.dumps(given), encoding="utf-8")
        try:
            with closing(Display(lists_steps=True)) as display:
                with suppress(ConnectionError):  # then its log says why it has ended
                    send(self._line, (snakemake_words(config, target, cores, options), address, bool(self._log)))
                for line in self._process.stdout or ():
                    display.hear(line)
                return self._process.wait()
        finally:
            self._stop()  # before the caller gives up the lock

    def show_log(self) -> None:
        if self._log:
            self._log.seek(0)
            sys.stderr.write(self._log.read().decode(errors="replace"))

    def _stop(self) -> None:
        """Close the line, upon which the process cancels its jobs, and wait until it has."""
        self._line.close()
        if self._process.returncode is None:
            self._process.communicate()


def snakemake_words(config: Path, target: str, cores: int | None, options: Sequence[str]) -> list[str]:
    words = [target, "--snakefile", snakefile()]
    words += ["--directory", str(config.parents[1]), "--configfile", str(config)]
    words += ["--rerun-triggers", "mtime", "software-env"]  # the results' own hashes cover Snakemake's other triggers
    if "--profile" not in options:
        words += ["--cores", str(cores or usable_cores())]
    elif cores:  # --cores would cap the threads of all jobs together. Unless asked, the profile's number holds.
        words += ["--local-cores", str(cores)]
    return [*words, "--scheduler", "greedy", "--rerun-incomplete", "--keep-going", "--nolock", *options]
