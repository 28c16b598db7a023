"""The Snakemake process of `spanlife run`. It ends, with its jobs, when its line to the command closes."""

import gc
import signal
import socket
import sys
import threading
import time
from contextlib import suppress

from spanlife.runner._workers import named, receive


def main(line_number: int) -> None:
    """Import Snakemake, and run it once its words come."""
    for number in (signal.SIGINT, signal.SIGHUP):  # the command hears these too, and closes the line
        signal.signal(number, lambda *_: None)
    line = socket.socket(fileno=line_number)
    snakemake = named("snakemake.cli:main")
    from spanlife.runner._session import Launcher, Session

    gc.freeze()
    try:
        (words, address, relays), _ = receive(line)
    except EOFError:
        return
    Session.launcher = Launcher(address, relays)
    sys.argv = ["snakemake", *words]
    signal.signal(signal.SIGUSR1, signal.default_int_handler)  # on SIGTERM, Snakemake would let its jobs finish
    threading.Thread(target=_cancel_when_closed, args=[line], daemon=True).start()
    try:
        snakemake(words)
    except KeyboardInterrupt:
        sys.exit(130)
    finally:  # its scheduler leaves a timer running, for which Python would wait a second
        signal.signal(signal.SIGUSR1, signal.SIG_IGN)
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()


def _cancel_when_closed(line: socket.socket) -> None:
    """Interrupt Snakemake, which cancels the jobs on a cluster. It only waits for local jobs, so end those here."""
    with suppress(ConnectionError):
        line.recv(1)
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGUSR1)
    import psutil

    while True:  # a job may be starting just now
        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                if any("run_step.py" in word for word in process.cmdline()):
                    process.terminate()
        time.sleep(0.1)
