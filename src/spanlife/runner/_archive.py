"""Pack cases with all that they extend or read, and with the software, so that they can be computed again elsewhere."""

import json
import os
import platform
import shlex
import shutil
import tarfile
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from spanlife import __version__
from spanlife._base._errors import InputError
from spanlife._base._fingerprint import file_hash
from spanlife.case._base import DataFile, blocks, files_read
from spanlife.case._load import load_cases
from spanlife.case._variants import with_bases
from spanlife.case._yaml import read_document
from spanlife.formats._parquet import replacing
from spanlife.formats.tables._text import read_text
from spanlife.runner._environment import installed_pins
from spanlife.runner._launch import workflow_folder
from spanlife.runner._stock import case_files, check_name

_TAR_MODES = {".tar": "w", ".tar.gz": "w:gz", ".tgz": "w:gz", ".tar.bz2": "w:bz2", ".tar.xz": "w:xz"}
_WORKFLOW_PARTS = ("Snakefile", "rules", "scripts", "config", "envs")
_SCRIPT = """\
#!/bin/sh
# Computes the cases again, into results/. Further arguments go to `spanlife run`.
set -eu
cd "$(dirname "$0")"
if [ ! -f .venv/installed ]; then
  "${{PYTHON:-python3}}" -m venv .venv
  .venv/bin/python -m pip install --quiet --disable-pip-version-check uv
  .venv/bin/python -m uv pip install --quiet --python .venv/bin/python -r requirements.txt
  touch .venv/installed
fi
PYTHONPATH="$PWD/software" exec .venv/bin/python -m spanlife run {cases} "$@"
"""
_README = """\
This archive was made by spanlife {version}, under Python {python} on {machine}.

To compute its results again, you need Linux, Python {python_minor}, and access to the Python Package Index:

    sh run.sh

If that Python is not `python3`, name it: PYTHON=/path/to/python sh run.sh
The results go to results/. Another processor model may change their last digits.

cases/            the cases, and all files that they extend or read
software/         spanlife itself, with its workflow
requirements.txt  the versions of its libraries, as they were installed
SHA256SUMS        the hashes of all these files; check them with: sha256sum -c SHA256SUMS
"""


def files_of(cases: Sequence[Path]) -> list[Path]:
    """Return the cases' files, and all that they extend or read. Weather that a library ships is not among them."""
    return list(dict.fromkeys(_located(path) for case in cases for path in (*_case_texts(case), *_data_files(case))))


def _case_texts(case: Path) -> list[Path]:
    return [case, *with_bases(read_document(case)).bases]


def _data_files(path: Path) -> Iterator[Path]:
    for case in load_cases(path).values():
        for _, block in blocks(case):
            if isinstance(block, DataFile):
                yield from block.files_read(path.parent).values()


def _located(path: Path) -> Path:
    """Resolve a file's folder, but keep its own name, since that of a case names its results."""
    return path.parent.resolve() / path.name


def write_archive(given: Sequence[Path], output: Path) -> int:
    """Write a zip or tar archive, and return the number of the cases' own files in it."""
    tar_mode = next((mode for ending, mode in _TAR_MODES.items() if output.name.lower().endswith(ending)), None)
    if not tar_mode and output.suffix.lower() != ".zip":
        raise InputError(f"{output}: an archive's name ends in .zip or .tar.gz. Change it.")
    if output.exists():
        raise InputError(f"{output}: this file exists already. Move it, or give the archive another name.")
    cases = case_files(given)
    for case in cases:
        check_name(case)
    files = files_of(cases)
    root = Path(os.path.commonpath([path.parent for path in files]))
    try:
        with replacing(output) as scratch, TemporaryDirectory(prefix=".spanlife-", dir=scratch.parent) as name:
            folder = Path(name)
            copies = {path: folder / "cases" / path.relative_to(root) for path in files}
            _copy_cases(cases, copies)
            _copy_software(folder / "software" / "spanlife")
            _write_instructions(folder, [copies[_located(case)].relative_to(folder) for case in cases])
            _pack(folder, scratch, tar_mode)
    except OSError as error:
        raise InputError(f"{output}: cannot be written ({error.strerror}). Name another place for it.") from None
    return len(files)


def _copy_cases(cases: Sequence[Path], copies: Mapping[Path, Path]) -> None:
    for path, copy in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
    for path in {_located(path) for case in cases for path in _case_texts(case)}:
        _make_paths_relative(path, copies)
    for case in cases:  # a copy that still read a file outside would work here, and nowhere else
        copy = copies[_located(case)]
        if not set(files_of([copy])) <= {_located(path) for path in copies.values()} or _hashes(copy) != _hashes(case):
            raise InputError(
                f"{case}: its paths could not be made to hold in an archive. Write them as relative paths."
            )


def _hashes(path: Path) -> list[set[str]]:
    return [set(map(file_hash, files_read(case, path.parent).values())) for case in load_cases(path).values()]


def _make_paths_relative(path: Path, copies: Mapping[Path, Path]) -> None:
    """In the copy of a case, rewrite each path that is absolute or leads through a link. All else stays as written."""
    text = original = read_text(path)
    tokens = yaml.scan(text.replace("\t", " ").replace("\u00a0", " "), yaml.SafeLoader)  # cases may hold such blanks
    scalars = [token for token in tokens if isinstance(token, yaml.ScalarToken)]
    for scalar in reversed(scalars):
        written = scalar.value.strip()
        if not os.path.isfile(path.parent / written) or _located(path.parent / written) not in copies:
            continue
        relative = os.path.relpath(_located(path.parent / written), path.parent)
        if Path(relative) != Path(written):
            quoted = json.dumps(relative, ensure_ascii=False)
            text = text[: scalar.start_mark.index] + quoted + text[scalar.end_mark.index :]
    if text != original:
        copies[path].write_text(text, encoding="utf-8")


def _copy_software(target: Path) -> None:
    """Copy the package, with the workflow inside it as a wheel has it."""
    compiled = shutil.ignore_patterns("__pycache__", ".*", "_workflow")
    shutil.copytree(Path(__file__).parents[1], target, ignore=compiled, copy_function=shutil.copyfile)
    (target / "_workflow").mkdir()
    for name in (*_WORKFLOW_PARTS, "LICENSE"):
        source, copy = workflow_folder() / name, target / "_workflow" / name
        if source.is_dir():
            shutil.copytree(source, copy, ignore=compiled, copy_function=shutil.copyfile)
        elif source.is_file():
            shutil.copyfile(source, copy)


def _write_instructions(folder: Path, cases: Sequence[Path]) -> None:
    python = platform.python_version()
    origin = {"python": python, "python_minor": python.rpartition(".")[0], "machine": platform.machine()}
    texts = {
        "README.txt": _README.format(version=__version__, **origin),
        "requirements.txt": "".join(f"{pin}\n" for pin in installed_pins()),
        "run.sh": _SCRIPT.format(cases=shlex.join(map(str, cases))),
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    sums = [f"{file_hash(folder / name)}  {name}\n" for name in _members(folder)]
    (folder / "SHA256SUMS").write_text("".join(sums), encoding="utf-8")


def _members(folder: Path) -> list[Path]:
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())


def _pack(folder: Path, path: Path, tar_mode: str | None) -> None:
    if tar_mode:
        with tarfile.open(path, tar_mode) as tar:  # type: ignore[call-overload]
            for name in _members(folder):
                tar.add(folder / name, str(name))
    else:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name in _members(folder):
                archive.write(folder / name, name)
