"""Calls to worker processes that keep the libraries and the kernels loaded, so that a job starts at once.

Every local job imports this module, so it imports little itself.
"""

import gc
import importlib
import os
import pickle
import socket
from collections.abc import Sequence
from typing import Any

Pool = tuple[str, int]  # the workers' address, and how many of them may be busy at once
FAILED = "Failed: "  # begins the line of a job's log from which on it gives the reason


def call(address: str, function: str, *arguments: Any) -> Any:
    """Have a worker call "module:name", with this process's folder and output. With no workers, call it here."""
    with socket.socket(socket.AF_UNIX) as line:
        if not address or line.connect_ex(address):
            return named(function)(*arguments)
        try:
            send(line, (os.getcwd(), function, arguments), [1, 2])
            (error, result), _ = receive(line)
        except (EOFError, ConnectionError):
            raise ChildProcessError("The worker was killed. If memory ran out, lower --cores.") from None
    if error:
        raise error
    return result


def call_each(pool: Pool, function: str, arguments: Sequence[Sequence[Any]]) -> list[Any]:
    """Make many calls, shared among so many workers."""
    address, cores = pool
    if not address or min(cores, len(arguments)) < 2:
        return [named(function)(*each) for each in arguments]
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(cores) as threads:
        return list(threads.map(lambda each: call(address, function, *each), arguments))


def named(function: str) -> Any:
    """Import "module:name". Most of an import's garbage collections find nothing, so they are left out."""
    module, _, name = function.partition(":")
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return getattr(importlib.import_module(module), name)
    finally:
        if was_collecting:
            gc.enable()


def send(line: socket.socket, message: Any, files: Sequence[int] = ()) -> None:
    """Send a message, and with it some open files."""
    data = pickle.dumps(message)
    socket.send_fds(line, [len(data).to_bytes(8)], files)
    line.sendall(data)


def receive(line: socket.socket) -> tuple[Any, list[int]]:
    size, files, _, _ = socket.recv_fds(line, 8, 2)
    data = bytearray()
    length = int.from_bytes(size)
    while len(data) < length and (piece := line.recv(length - len(data))):
        data += piece
    if not size or len(data) < length:
        raise EOFError
    return pickle.loads(data), files
