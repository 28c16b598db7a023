"""The case model in words: the reference pages, and the table of a case's inputs and defaults."""

import ast
import inspect
import json
import sys
from collections.abc import Iterator
from datetime import date, datetime
from functools import cache
from itertools import pairwise
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from spanlife._base._fingerprint import source_of
from spanlife.case._base import Between, Block, DataFile
from spanlife.case._load import inner_blocks
from spanlife.case._studies import STUDIES, study_named
from spanlife.case._yaml import Place, dotted

_GENERATED = "<!-- Made from the case model by `make docs`. Edit the model, not this page. -->"
_INTRODUCTION = """\
A case is one YAML file. `spanlife init DIR` writes one to start from. `spanlife check CASE.yaml` names every fault by
its key and line. In its messages, the items of a list count from 1.

- Units are part of the keys. Paths are relative to the case file.
- A key without a default is required. A key marked "derived" follows from other keys.
- The allowed ranges are wide. Their purpose is to catch a wrong unit.

This page has the keys of the fatigue study. Other pages list the [random variables](uncertainty.md#variables) and the
[names of materials](describing.md#names)."""
_TYPE_WORDS = {date: "date", datetime: "time", Any: "values", str: "text", bool: "true, false", int: "whole number"}


def meaning_of(model: type, key: str) -> str:
    """Return the docstring under a key. Pydantic could gather them too, but every run would wait for all."""
    owner = next(base for base in model.__mro__ if key in inspect.get_annotations(base))
    return " ".join(_docstrings(owner.__module__).get((owner.__name__, key), "").split())


@cache
def _docstrings(module: str) -> dict[tuple[str, str], str]:
    classes = [node for node in ast.parse(source_of(module).read_bytes()).body if isinstance(node, ast.ClassDef)]
    return {
        (block.name, ast.unparse(key.target)): str(below.value.value)
        for block in classes
        for key, below in pairwise(block.body)
        if isinstance(key, ast.AnnAssign) and isinstance(below, ast.Expr) and isinstance(below.value, ast.Constant)
    }


def case_rows(block: Block, place: Place = ()) -> list[tuple[str, str, bool, str]]:
    """List the key, value, whether it is a default, and meaning of every value that has an effect."""
    rows = []
    for name, field in type(block).model_fields.items():
        value, key_place = getattr(block, name), (*place, name)
        # An empty list says something where it is not the default: `closed_lanes: []` opens all lanes again.
        is_empty_default = value in ([], {}) and value == field.default
        if value is None or is_empty_default or name in block.unused():
            continue
        inner = _blocks_within(value)
        if isinstance(value, Block):
            rows += case_rows(value, key_place)
        for key, item in inner:
            item_rows = case_rows(item, (*key_place, key))
            if len(item_rows) <= 9 and not any(row[2] for row in item_rows):  # a layer or a variable: one line
                label = dotted((*key_place, key))
                item_rows = [
                    (label, ", ".join(f"{row[0][len(label) + 1 :]}: {row[1]}" for row in item_rows), False, "")
                ]
            rows += item_rows
        if inner or isinstance(value, Block):
            continue
        shown, is_default = _shown(value), name not in block.model_fields_set
        if block.derives(name):
            shown, is_default = f"{f'{value:.6g}' if isinstance(value, float) else shown} (derived)", False
        rows.append((dotted(key_place), shown, is_default, meaning_of(type(block), name)))
    return rows


def _blocks_within(value: Any) -> list[tuple[str | int, Block]]:
    """List the blocks of a list by index, or of a mapping by key. A key is text, so it is not taken for an index."""
    items: list[tuple[str | int, Any]] = []
    if isinstance(value, dict):
        items = [(str(key), item) for key, item in value.items()]
    elif isinstance(value, list):
        items = list(enumerate(value))
    return [(key, item) for key, item in items if isinstance(item, Block)]


def _shown(value: Any) -> str:
    if isinstance(value, Block):
        value = value.model_dump(exclude_none=True)
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_shown, value))}]"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key}: {_shown(item)}' for key, item in value.items())}}}"
    if isinstance(value, float):
        return f"{value:.12g}"
    return value if isinstance(value, str) else json.dumps(value, default=str)


def _form(annotation: Any, metadata: tuple[Any, ...] = ()) -> str:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _form(arguments[0], (*metadata, *arguments[1:]))
    if origin in (Union, UnionType):
        return " or ".join(_form(a) for a in arguments if a is not NoneType)
    if origin is Literal:
        return ", ".join(f"`{a}`" for a in arguments)
    if origin is tuple:
        return "rows"
    if origin is list:
        inner = _form(arguments[0])
        return inner if inner == "rows" else f"list ({inner})"
    if origin is dict:
        return f"mapping ({_form(arguments[1])})"
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return "[file](case-file.md#files)" if issubclass(annotation, DataFile) else "block"
    if bounds := next((m for m in metadata if isinstance(m, Between)), None):
        return f"{bounds.low:.10g} to {bounds.high:.10g}"
    return _TYPE_WORDS.get(annotation, "number")


def _is_held_in(container: type, block: type[BaseModel], annotation: Any) -> bool:
    if get_origin(annotation) is container:
        return block in inner_blocks(annotation)
    return any(_is_held_in(container, block, argument) for argument in get_args(annotation))


def _sections(model: type[BaseModel], heading: str, path: str, seen: dict[type, str]) -> Iterator[str]:
    lines = [heading, "", "| Key | Value | Default | Meaning |", "|---|---|---|---|"]
    below = []
    for name, field in model.model_fields.items():
        if model is not DataFile and issubclass(model, DataFile) and name in DataFile.model_fields:
            continue
        default = "" if field.is_required() else "none" if field.default in (None, [], {}) else field.default
        default = "derived" if field.default_factory else default
        default = default[0] if isinstance(default, list) and isinstance(default[0], BaseModel) else default
        shown = "see below" if isinstance(default, BaseModel) else _shown(default)
        meaning = meaning_of(model, name)
        for inner in inner_blocks(field.annotation):
            is_named, is_listed = (_is_held_in(container, inner, field.annotation) for container in (dict, list))
            mark = ".NAME" if is_named else "[]" if is_listed else ""
            if inner in seen:
                meaning += f" Keys as in `{seen[inner]}`." * (inner is not DataFile)
            else:
                seen[inner] = f"{path}{name}{mark}"
                below.append(inner)
        lines.append(f"| `{name}` | {_form(field.annotation, tuple(field.metadata))} | {shown} | {meaning} |")
    yield "\n".join(lines)
    for inner in below:
        yield from _sections(inner, f"## `{seen[inner]}`", f"{seen[inner]}.", seen)


def reference_pages() -> dict[str, str]:
    """Return the page of each study's keys, by its file name. The first study is the default one."""
    pages: dict[str, list[str]] = {}
    for name in STUDIES:
        seen: dict[type, str] = {DataFile: ""}
        parts = list(_sections(study_named(name).case, "## Top level", "", seen))
        if pages:
            rules = "The general rules are those of [the case file](case-file.md)."
            pages[f"keys-{name}.md"] = [f"# Keys of the study `{name}`", _GENERATED, rules, *parts]
        else:
            files = _sections(DataFile, f"## Files\n\n{DataFile.__doc__}", "", seen)
            pages["case-file.md"] = ["# The case file", _GENERATED, _INTRODUCTION, *parts, *files]
    return {file: "\n\n".join(parts) + "\n" for file, parts in pages.items()}


if __name__ == "__main__":
    for file, text in reference_pages().items():
        Path(sys.argv[1], file).write_text(text, encoding="utf-8")
