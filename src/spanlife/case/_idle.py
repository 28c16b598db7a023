"""Warnings of the keys that a case gives, but that have no effect in it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from spanlife.bridge.case._case import FatigueCase
from spanlife.bridge.case._idle_bridge import idle_in_bridge
from spanlife.bridge.case._idle_files import idle_file_options
from spanlife.bridge.case._idle_monitoring import idle_in_monitoring
from spanlife.case._base import Block, Idle, blocks
from spanlife.case._case import Study
from spanlife.case._yaml import Place, dotted


def idle_warnings(case: Study, folder: Path | None) -> list[str]:
    """One warning for each idle key: its name, the reason and the remedy.

    The options of data files are judged only if the `folder` of the case is given.
    """
    found: dict[Place, Idle] = {}
    for idle in _idle(case, folder):
        if _departs_from_default(case, idle.place):
            found.setdefault(idle.place, idle)
    return [
        f"{dotted(place)} has no effect: {idle.reason}. {idle.remedy}."
        for place, idle in found.items()
        if not any(place[:length] in found for length in range(len(place)))  # an idle block speaks for its keys
    ]


def _idle(case: Study, folder: Path | None) -> Iterator[Idle]:
    for place, block in blocks(case):
        yield from (idle._replace(place=(*place, *idle.place)) for idle in block.idle())
    if isinstance(case, FatigueCase):
        yield from idle_in_bridge(case)
        yield from idle_in_monitoring(case)
    if folder:
        yield from idle_file_options(case, folder)


def _departs_from_default(value: Any, place: Place) -> bool:
    """Values decide, not whether a key was written, so it does not matter which base case a key came from."""
    default = None
    for part in place:
        if value is None:
            return False
        if isinstance(value, Block):
            default, value = type(value).model_fields[str(part)].default, getattr(value, str(part))
        else:
            default, value = None, value[part]
    # Blocks that were written out differ from their defaults in pydantic's bookkeeping alone.
    return dict(value) != dict(default) if isinstance(default, Block) else value != default
