"""Updates to a case: each is a key and its new value. Later stages apply them to their part of the case."""

import copy
import json
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

Key = Sequence[str | int]


def updates_table(rows: Sequence[tuple[str, Key, Any]]) -> pd.DataFrame:
    return pd.DataFrame(
        [(block, json.dumps(key), json.dumps(value)) for block, key, value in rows],
        columns=["block", "key", "value"],
        dtype=str,
    )


def updated(settings: Mapping[str, Any], updates: pd.DataFrame) -> dict[str, Any]:
    changed = copy.deepcopy(dict(settings))
    for key, value in zip(updates["key"], updates["value"], strict=True):
        apply(changed, json.loads(key), json.loads(value))
    return changed


def apply(settings: dict[str, Any], key: Key, value: Any) -> None:
    """A stage holds a part of the case, at its top or under `bridge`. Keys that it lacks are passed over."""
    for place in (settings, settings.get("bridge")):
        try:
            for step in key[:-1]:
                place = place[step]  # type: ignore[index]
            if isinstance(place, list) or key[-1] in place or key[:2] == ["uncertainty", "variables"]:  # type: ignore[operator]
                place[key[-1]] = copy.deepcopy(value)  # type: ignore[index]
        except (KeyError, TypeError):
            continue
