"""Numba decorators, with a cache that cannot go stale."""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba

from spanlife._base._fingerprint import code_hash
from spanlife._base._user_cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels get their work arrays from the caller, so they need no reference counting (_nrt),
# which would otherwise cost more than the arithmetic in their inner loops.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}


def _name_files_by_key(compiled: Any) -> None:
    """Keep each compiled form of a kernel in a file that is named after what it was compiled for.

    Numba numbers these files without a lock, so two jobs can take one number, and load each other's code for good.
    This uses private parts of Numba. Where one of them is missing, Numba's ordinary cache stays as it is.
    """
    try:
        files = compiled._cache._cache_file
        data_name, save_data = files._data_name, files._save_data
        load_index, save_index = files._load_index, files._save_index
    except AttributeError:
        return

    def save(key: Any, data: Any) -> None:
        name = data_name(int(_digest(key), 16))
        save_data(name, data)
        save_index(load_index() | {key: name})

    files.save = save


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may not allocate arrays.

    Numba notices changes only in the function's own file. So the cache folder is named after
    all the code that the file imports. It lies outside the installation, which may be read-only.
    """
    before = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    folder = cache_folder("NUMBA_CACHE_DIR") / _processor() / code_hash(Path(inspect.getfile(function)))[:16]
    numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
    try:
        compiled: Any = numba.njit(cache=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = before  # type: ignore[attr-defined]
    _name_files_by_key(compiled)
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    options: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))


def load_compiler() -> None:
    """Do now what Numba does before it loads a process's first kernel."""
    with suppress(ImportError, AttributeError):  # it is private to Numba, and only saves time
        from numba.core.registry import cpu_target

        cpu_target.target_context.refresh()


@cache
def _processor() -> str:
    """Name what Numba compiles for, so that unlike nodes of a cluster keep their code apart."""
    config: Any = numba.config
    name = config.CPU_NAME or llvmlite.binding.get_host_cpu_name()
    features = (
        llvmlite.binding.get_host_cpu_features().flatten() if config.CPU_FEATURES is None else config.CPU_FEATURES
    )
    return f"{name}-{_digest((llvmlite.binding.get_process_triple(), features, config.ENABLE_AVX, numba.__version__))}"


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]
