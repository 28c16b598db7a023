"""Content hashes of files and of code. They decide what is computed, and compiled, again."""

import hashlib
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^\s*from spanlife((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)
_RESOLVED = re.compile(r'resolve_name\("spanlife((?:\.\w+)+):(\w+)"\)')  # an import by another spelling
_ONLY_FOR_TYPES = re.compile(r"^if .*TYPE_CHECKING:\n(    .*\n)+", re.MULTILINE)
# Read before the rest of spanlife is imported. So the hashes are of the code that runs, whatever is edited later.
_SOURCES = {path: path.read_bytes() for kind in ("py", "html", "mo") for path in _PACKAGE.rglob(f"[!.]*.{kind}")}


def text_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def content_hash(path: Path) -> str:
    """Return the hash of a file, or of a folder's files and their names. It is empty if there is nothing to read."""
    try:
        if not path.is_dir():
            return file_hash(path)
        return text_hash("".join(f"{file.name} {file_hash(file)}\n" for file in sorted(path.glob("[!.]*"))))
    except OSError:
        return ""


def source_of(name: str) -> Path:
    """The file of a module, or of "module:name", without importing the module."""
    return Path(getattr(find_spec(name.partition(":")[0]), "origin", ""))


@cache
def code_hash(source: Path) -> str:
    """Hash a source file, every module of spanlife that it imports, however indirectly, and their templates."""
    return text_hash("".join(sorted(_read(path)[0] for path in _code_behind(source))))


def is_edited(source: Path) -> bool:
    """Tell whether a file behind `code_hash` has changed since this process imported spanlife."""
    return any(not path.is_file() or path.read_bytes() != _content(path) for path in _code_behind(source))


@cache
def _code_behind(source: Path) -> set[Path]:
    seen, waiting = set(), [source]
    while waiting:
        path = waiting.pop()
        if path not in seen:
            seen.add(path)
            waiting.extend(_read(path)[1])
    return seen


def _content(path: Path) -> bytes:
    return _SOURCES[path] if path in _SOURCES else path.read_bytes()


@cache
def _read(path: Path) -> tuple[str, list[Path]]:
    """Return the hash of a source file, and the files that it uses directly."""
    text = _content(path).decode(errors="replace")
    used = []
    for module, names in _IMPORT.findall(_ONLY_FOR_TYPES.sub("", text)) + _RESOLVED.findall(text):
        place = _PACKAGE.joinpath(*module.split("."))
        used += [place.with_suffix(".py"), place / "__init__.py"]
        used += [place / f"{name}.py" for name in re.findall(r"\w+", names)]
    if '.html"' in text:
        used += [other for other in _SOURCES if other.suffix == ".html" and other.parent == path.parent]
    if '"locale"' in text:
        used += [other for other in _SOURCES if other.suffix == ".mo"]
    return text_hash(text), [other for other in used if other in _SOURCES]
