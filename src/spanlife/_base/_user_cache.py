"""Where compiled kernels and other files are kept from run to run."""

import os
import tempfile
from functools import cache
from pathlib import Path

import platformdirs


def cache_folder(variable: str = "") -> Path:
    """Return spanlife's folder in the user's cache, or in the folder that this environment variable names.

    Where that cannot be written, a temporary folder stands in, until this process ends.
    """
    folder = Path(os.environ.get(variable) or platformdirs.user_cache_dir()).absolute() / "spanlife"
    return folder if is_writable(folder) else Path(_temporary_folder().name)


def is_writable(folder: Path) -> bool:
    """Make a folder, and try a file in it. Permissions alone do not tell a read-only file system."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def cache_variables(spare: Path | None = None) -> dict[str, str]:
    """Return the environment variables that keep the libraries' own files in the cache.

    If the user's cache cannot be written, they go to `spare`, or else to a temporary folder.
    """
    root = Path(platformdirs.user_cache_dir()).absolute()
    if not is_writable(root / "spanlife"):
        root = spare or Path(_temporary_folder().name)
    return {"XDG_CACHE_HOME": str(root), "MPLCONFIGDIR": str(root / "spanlife" / "matplotlib")}


@cache
def _temporary_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="spanlife-")
