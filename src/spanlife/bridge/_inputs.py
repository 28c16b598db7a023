"""The parts of a bridge's case that several steps read, and how measurements change them."""

import copy
import json
from collections.abc import Sequence
from typing import Any, Self

import pandas as pd

from spanlife.case._base import AnyBlock, CasePart
from spanlife.runner._step import Tables

Key = Sequence[str | int]
# A value that is set takes the place of the other keys by which the case may have stated it.
_OTHER_WAYS = {
    "knee_range_mpa": ("table",),
    "depth_m": ("height_m",),
    "parts": ("box", "t_beams", "slab"),
    "lorries_per_year": ("lorries_per_day",),
}
GRADIENTS = ("temperature", "climates")  # the tables of hourly gradients: as built, and under later weather


class MeasuredPart(CasePart):
    """A part of the case in which measured values replace the given ones, if the step reads their table."""

    def revised(self, tables: Tables) -> Self:
        for name in ("updates", "calibration"):
            self = updated(self, tables[name]) if name in tables else self
        return self


def updates_table(rows: Sequence[tuple[str, Key, Any]]) -> pd.DataFrame:
    """Tabulate the block of measurements, the key that it changes, and the key's new value."""
    return pd.DataFrame(
        [(block, json.dumps(key), json.dumps(value)) for block, key, value in rows],
        columns=["block", "key", "value"],
        dtype=str,
    )


def updated(part: AnyBlock, updates: pd.DataFrame) -> AnyBlock:
    """Return a part of the case with the changes of an `updates_table`."""
    return changed(part, [(json.loads(key), json.loads(value)) for _, key, value in updates.to_numpy()])


def changed(part: AnyBlock, changes: Sequence[tuple[Key, Any]]) -> AnyBlock:
    """Return a part of the case as if these keys had been typed, at its top or under `bridge`.

    Only what the case states is carried over, and all else is derived again. Keys that the part lacks are skipped.
    """
    stated = part.model_dump(mode="json")
    for key, value in changes:
        for top in (stated, stated.get("bridge")):
            _type_in(top, key, value)
    return type(part)(**stated)


def _type_in(block: Any, key: Key, value: Any) -> None:
    *path, last = key
    try:
        for name in path:
            block = block[name]
    except (KeyError, TypeError):
        return
    if block is None or not (isinstance(block, list) or last in block or path == ["uncertainty", "variables"]):
        return
    block[last] = copy.deepcopy(value)
    for other in _OTHER_WAYS.get(str(last), ()):
        if other in block:
            block[other] = None
