"""The parts of a bridge's case that several steps read, and how measurements change them."""

import copy
import json
from collections.abc import Sequence
from typing import Any, Self

import pandas as pd

from spanlife.case._base import AnyBlock, CasePart
from spanlife.runner._step import Tables

Key = Sequence[str | int]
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
    """Return a part of the case with these keys set, at its top or under `bridge`. Keys that it lacks are skipped."""
    data = part.model_dump(mode="json")
    for (*path, last), value in changes:
        for place in (data, data.get("bridge")):
            try:
                for name in path:
                    place = place[name]  # type: ignore[index]
                if isinstance(place, list) or last in place or path == ["uncertainty", "variables"]:  # type: ignore[operator]
                    place[last] = copy.deepcopy(value)  # type: ignore[index]
            except (KeyError, TypeError):
                continue
    return type(part)(**data)
