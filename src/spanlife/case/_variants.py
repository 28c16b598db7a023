"""Cases that inherit from a base case, and the variants of a sweep."""

import copy
import math
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import product
from operator import getitem
from pathlib import Path
from typing import Any

from spanlife._base import _limits
from spanlife._base._errors import InputError
from spanlife.case._earlier_forms import changed_base
from spanlife.case._yaml import Document, EarlierForm, Place, read_document
from spanlife.formats.tables._text import require_file


def with_bases(document: Document, heirs: tuple[Path, ...] = ()) -> Document:
    """Merge a document into the base cases that it extends."""
    path = document.path
    if (name := document.data.get("extends")) is None:
        return document
    base_path = path.parent / str(name)
    try:
        require_file(base_path)
    except InputError as error:
        raise document.error_at(("extends",), str(error)) from None
    if base_path.resolve() in (*heirs, path.resolve()) or len(heirs) >= _limits.BASE_CASES:
        text = f"the base cases form a circle, or are over {_limits.BASE_CASES} deep. Shorten the chain."
        raise document.error_at(("extends",), text)
    heirs = (*heirs, path.resolve())
    base = with_bases(read_document(base_path), heirs)
    earlier = base.earlier
    if changed := changed_base(path, Path(str(name))):
        earlier = EarlierForm(changed, with_bases(read_document(changed.earlier_path), heirs))
    merged = _inheriting(document, base)
    if earlier is None:
        return merged
    in_earlier_form = _inheriting(document, earlier.document)
    bases = tuple(dict.fromkeys((*merged.bases, *in_earlier_form.bases)))
    return replace(merged, bases=bases, earlier=EarlierForm(earlier.base, in_earlier_form))


def _inheriting(document: Document, base: Document) -> Document:
    inherited = {key: value for key, value in base.data.items() if key not in ("title", "sweep")}
    return replace(
        document,
        data=copy.deepcopy(_merged(inherited, document.data)),  # each form's paths are rebased by themselves
        lines=base.lines | document.lines,
        faults=base.faults + document.faults,
        sources={place: base.sources.get(place, base.path) for place in base.lines if place not in document.lines},
        bases=(base.path, *base.bases),
    )


def _merged(base: Any, override: Any) -> Any:
    """Merge blocks key by key. A list or a value replaces the base's, and `null` removes it."""
    if not (isinstance(base, dict) and isinstance(override, dict)):
        return override
    keys = [key for key in base | override if key not in base or override.get(key, "") is not None]
    return {key: _merged(base.get(key), override[key]) if key in override else base[key] for key in keys}


def variants(document: Document) -> Iterator[tuple[str, Document]]:
    """Yield the ending of the name, and the document, for every combination of the swept values."""
    sweep = document.data.get("sweep")
    if not (sweep and isinstance(sweep, dict) and all(row and isinstance(row, list) for row in sweep.values())):
        yield "", document  # a sweep of another form is told by the case's own checks
        return
    count = math.prod(map(len, sweep.values()))
    if count > _limits.VARIANTS:
        text = f"gives {count} variants; the limit is {_limits.VARIANTS}. Use fewer values."
        raise document.error_at(("sweep",), text)
    for number, values in enumerate(product(*sweep.values()), 1):
        data, lines = copy.deepcopy(document.data), dict(document.lines)
        sources = dict(document.sources)
        for key, value in zip(sweep, values, strict=True):
            place = _place(document, data, key)
            put(data, place, copy.deepcopy(value))
            for inner in [p for p in lines if p[: len(place)] == place]:
                del lines[inner]
                sources.pop(inner, None)
            lines[place] = lines["sweep", key]
        settings = ", ".join(f"{key} = {value}" for key, value in zip(sweep, values, strict=True))
        data |= {"title": f"{data.get('title') or document.path.stem}: {settings}"[:300], "sweep": {}}
        yield f"-{number:0{len(str(count))}d}", replace(document, data=data, lines=lines, sources=sources)


def _place(document: Document, data: Any, key: str) -> Place:
    """Find the place of a swept key. A name may hold points itself, so the longest that exists is taken first."""
    place: list[str | int] = []
    rest = key
    while rest:
        item = re.match(r"\[(\d+)\]\.?", rest)
        keys = data if isinstance(data, dict) else ()
        names = [name for name in keys if re.match(re.escape(name) + r"($|\.|\[)", rest)]
        if item and isinstance(data, list) and 1 <= int(item[1]) <= len(data):
            step, rest = int(item[1]) - 1, rest[item.end() :]
            place.append(step)
        elif names:
            name = max(names, key=len)
            place.append(name)
            rest = rest[len(name) :].removeprefix(".")
        elif isinstance(data, dict) and not set(rest) & set(".["):
            return (*place, rest)
        else:
            text = f"the case has nothing at '{rest}'. Write the key as in joints.A.tendons[1].prestrain."
            raise document.error_at(("sweep", key), text)
        data = data[place[-1]]
    return tuple(place)


def put(data: Any, place: Place, value: Any) -> None:
    _at(data, place[:-1])[place[-1]] = value


def rebase(document: Document, place: Place, file: str) -> bool:
    """Make a path from a base case relative to the inheriting case, and return whether it had to change."""
    inner = place if isinstance(_at(document.data, place), str) else (*place, "file")
    source = document.sources.get(inner)
    if source is None or source.parent == document.path.parent or Path(file).is_absolute():
        return False
    put(document.data, inner, os.path.relpath(source.parent.resolve() / file, document.path.parent.resolve()))
    return True


def _at(data: Any, place: Place) -> Any:
    return reduce(getitem, place, data)
