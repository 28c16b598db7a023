"""The versions of the libraries in this process's environment."""

import platform
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import metadata

# Those that read, compute or draw a result.
_COMPUTING = (
    *("demandlib", "jinja2", "llvmlite", "matplotlib", "netcdf4", "nptdms", "numba", "numpy", "openpyxl", "pandas"),
    *("pvlib", "pyarrow", "pydantic", "pyyaml", "salib", "scipy", "shapely"),
)


def installed_versions(names: Iterable[str]) -> dict[str, str]:
    """Return the version of each of these packages that is installed."""
    versions = {}
    for name in names:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions


@cache
def library_versions() -> dict[str, str]:
    """Return the versions that a result records: of Python, and of the libraries that can change it."""
    return {"python": platform.python_version(), **installed_versions(_COMPUTING)}
