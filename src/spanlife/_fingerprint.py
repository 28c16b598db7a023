"""Content hashes of files and of code. They decide what is computed, and compiled, again."""

import hashlib
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(r"^\s*from spanlife((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)
_ONLY_FOR_TYPES = re.compile(r"^if .*TYPE_CHECKING:\n(    .*\n)+", re.MULTILINE)


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def source_of(name: str) -> Path:
    """The file of a module, or of "module:name", without importing the module."""
    return Path(getattr(find_spec(name.partition(":")[0]), "origin", ""))


@cache
def code_hash(source: Path) -> str:
    """Hash of a source file and of every module of spanlife that it imports, however indirectly."""
    seen, waiting = set(), [source]
    while waiting:
        path = waiting.pop()
        if path not in seen:
            seen.add(path)
            waiting.extend(_read(path)[1])
    return hashlib.sha256("".join(sorted(_read(path)[0] for path in seen)).encode()).hexdigest()


@cache
def _read(path: Path) -> tuple[str, list[Path]]:
    text = path.read_text(encoding="utf-8")
    candidates = []
    for module, names in _IMPORT.findall(_ONLY_FOR_TYPES.sub("", text)):
        place = _PACKAGE.joinpath(*module.split("."))
        if place.is_dir():
            candidates += [place / "__init__.py", *(place / f"{n}.py" for n in re.findall(r"\w+", names))]
        else:
            candidates.append(place.with_suffix(".py"))
    return hashlib.sha256(text.encode()).hexdigest(), [path for path in candidates if path.is_file()]
