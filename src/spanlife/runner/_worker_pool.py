"""The process that imports the libraries once, and forks a worker whenever a call finds none idle.

Its socket lies in a folder that only this user can enter. It ends, with its workers, when its parent does.
"""

import gc
import mmap
import os
import select
import signal
import socket
import subprocess
import sys
import threading
import traceback
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from tempfile import TemporaryDirectory
from typing import Any, NoReturn

from spanlife._base._errors import InputError
from spanlife.case._studies import STUDIES
from spanlife.runner._workers import named, receive, send

# Kernels take the rule's threads. Libraries get one, so that their sums never depend on the number of cores.
ONE_THREAD = {f"{name}_THREADS": "1" for name in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM")}
# Else glibc hands each large array's memory back to the system, which must clear it anew for the next.
_KEEPS_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**24), "MALLOC_TRIM_THRESHOLD_": str(2**26)}
_SHARED = ("spanlife._base._fingerprint:code_hash", next(iter(STUDIES.values())), "spanlife.runner._stock:plan_stock")
_RETIRING_MB = 500  # a worker that holds this much after a call makes way for a new one, which gives the memory back


def python(function: str, *arguments: object) -> list[str]:
    """The command that calls "module:name" in a new interpreter, which imports nothing from the working folder."""
    module, _, name = function.partition(":")
    return [sys.executable, "-P", "-c", f"from {module} import {name}; {name}(*{arguments!r})"]


@contextmanager
def workers(variables: Mapping[str, str] | None = None) -> Iterator[str]:
    """Start the pool with these environment variables, and yield its address at once.

    The address is empty where no socket can be made.
    """
    with ExitStack() as stack:
        with socket.socket(socket.AF_UNIX) as door:
            try:
                address = f"{stack.enter_context(TemporaryDirectory(prefix='spanlife-'))}/workers"
                door.bind(address)
                door.listen(socket.SOMAXCONN)
            except OSError:
                address = ""
            else:
                command = python(f"{__name__}:serve", door.fileno())
                environment = _KEEPS_MEMORY | os.environ | ONE_THREAD | dict(variables or {})
                pool = subprocess.Popen(command, stdin=subprocess.PIPE, env=environment, pass_fds=[door.fileno()])
                stack.enter_context(pool)
                stack.callback(pool.terminate)
        yield address


def serve(door_number: int) -> NoReturn:
    door, idle, processes = socket.socket(fileno=door_number), list[socket.socket](), dict[socket.socket, int]()

    def end(*_: object) -> NoReturn:
        for process in processes.values():
            os.kill(process, signal.SIGKILL)
        for process in processes.values():
            os.waitpid(process, 0)
        with suppress(OSError):  # the parent cannot, if it was killed
            os.unlink(door.getsockname())
            os.rmdir(os.path.dirname(door.getsockname()))
        os._exit(0)

    signal.signal(signal.SIGTERM, end)
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears these too, and ends the pool
    for function in _SHARED:
        named(function)
    named("spanlife._base._libraries:library_versions")()
    gc.freeze()
    is_first_call = True
    while True:
        ready = select.select([*processes, door, sys.stdin], [], [])[0]
        if sys.stdin in ready:
            end()
        for channel in [channel for channel in processes if channel in ready]:
            if _is_heard(channel):
                idle.append(channel)
            else:
                os.waitpid(processes.pop(channel), 0)
                idle = [other for other in idle if other is not channel]
                channel.close()
        if door in ready:
            if not idle:
                ours, theirs = socket.socketpair()
                if not (process := os.fork()):
                    for inherited in (door, ours, *processes):
                        inherited.close()
                    _work(theirs, may_stay=not is_first_call)
                theirs.close()
                idle, processes[ours] = [ours], process
            with door.accept()[0] as line, suppress(ConnectionError):
                send(idle.pop(), None, [line.fileno()])  # to the last one busy, which has loaded the most
            if is_first_call:  # it waited for the least. The next waits for Snakemake, so there is time for more.
                _load_the_rest()
                is_first_call = False


def _load_the_rest() -> None:
    named("spanlife.report._figures:save")
    named("spanlife._fast._compile:load_compiler")()
    gc.freeze()


def _is_heard(line: socket.socket) -> bool:
    try:
        return bool(line.recv(1))
    except ConnectionError:
        return False


def _work(channel: socket.socket, *, may_stay: bool) -> NoReturn:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    try:
        stays = True
        while stays:
            with socket.socket(fileno=receive(channel)[1][0]) as line:
                answer = _answer(line)
                if stays := may_stay and _resident_mb() < _RETIRING_MB:
                    channel.send(b"i")  # before the caller hears, so that its next call finds this worker idle
                send(line, answer)
    finally:
        os._exit(0)


def _resident_mb() -> float:
    with suppress(OSError), open("/proc/self/statm") as pages:
        return int(pages.read().split()[1]) * mmap.PAGESIZE / 1e6
    return 0.0


def _answer(line: socket.socket) -> tuple[Exception | None, Any]:
    """Make one call. If its caller is killed meanwhile, the worker ends too, as the job's own process would."""
    (folder, function, arguments), files = receive(line)
    is_answered = threading.Event()

    def watch(copy: socket.socket) -> None:
        with copy:
            if not _is_heard(copy) and not is_answered.is_set():
                os._exit(1)

    threading.Thread(target=watch, args=[line.dup()], daemon=True).start()
    _write_to(*files)
    try:
        os.chdir(folder)
        return None, named(function)(*arguments)
    except InputError as error:
        return error, None
    except Exception:
        return RuntimeError(traceback.format_exc()), None
    finally:
        is_answered.set()
        _write_to(os.open(os.devnull, os.O_WRONLY), os.open(os.devnull, os.O_WRONLY))


def _write_to(*files: int) -> None:
    for stream, file in zip((sys.stdout, sys.stderr), files, strict=True):
        stream.flush()
        os.dup2(file, stream.fileno())
        os.close(file)
