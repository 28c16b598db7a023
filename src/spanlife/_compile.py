"""Numba decorators, with a cache that cannot go stale."""

import inspect
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

from spanlife._fingerprint import code_hash

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels get their work arrays from the caller, so they need no reference counting (_nrt),
# which would otherwise cost more than the arithmetic in their inner loops.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may not allocate arrays.

    Numba notices changes only in the function's own file. So the cache folder is named after
    all the code that the file imports. It lies outside the installation, which may be read-only.
    """
    before = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    folder = _cache_root() / code_hash(Path(inspect.getfile(function)))[:16]
    numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = before  # type: ignore[attr-defined]


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    options: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))


def _cache_root() -> Path:
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir()) / "spanlife"
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="spanlife-"))
    return root
