"""Warnings in the order of what they can do to the answer, with those that say the same merged into one."""

from collections.abc import Sequence
from gettext import NullTranslations
from typing import Any, NamedTuple

import pandas as pd

from spanlife._base._message import Message, filled, in_words, joined_by_and, worded
from spanlife.report._messages import Say
from spanlife.report._notes import message_of

_MOST_SIDE_BY_SIDE = 3


class Merged(NamedTuple):
    rank: int
    text: str


class _Alike(NamedTuple):
    rank: int
    joints: list[str]
    messages: list[Message]


def merged_warnings(notes: pd.DataFrame, catalogue: NullTranslations) -> list[Merged]:
    """Merge the warnings of one identifier that differ only in their joint, their numbers and one name."""
    groups: list[_Alike] = []
    warnings = notes[notes["kind"] == "warning"].drop_duplicates(["joint", "text"]).sort_values("rank", kind="stable")
    for _, row in warnings.iterrows():
        message = message_of(row)
        group = next((group for group in groups if _fits(group, row["rank"], row["joint"], message)), None)
        if group is None:
            group = _Alike(row["rank"], [], [])
            groups.append(group)
        group.joints.append(row["joint"])
        group.messages.append(message)
    return [Merged(group.rank, _text(group, catalogue)) for group in groups]


def _fits(group: _Alike, rank: int, joint: str, message: Message) -> bool:
    first = group.messages[0]
    if (group.rank, bool(group.joints[0]), first.identifier) != (rank, bool(joint), message.identifier):
        return False
    names = 0
    for field, value in message.values.items():
        values = [value, *(other.values[field] for other in group.messages)]
        if all(each == value for each in values) or all(map(_is_number, values)):
            continue
        if not all(map(_is_name, values)) or message.identifier == Say.plain.identifier:
            return False
        names += 1
    return names <= 1


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float)


def _is_name(value: Any) -> bool:
    """Tell whether a value is one word, such as the name of a method. Longer texts cannot stand side by side."""
    return isinstance(value, str | Message) and len(str(value).split()) == 1


def _text(group: _Alike, catalogue: NullTranslations) -> str:
    first = group.messages[0]
    by_field = {field: [message.values[field] for message in group.messages] for field in first.values}
    varying = sum(any(value != values[0] for value in values) for values in (group.joints, *by_field.values()))

    def joined(values: Sequence[Any], form: str) -> str:
        """Where several things vary, they stand side by side in the same order, so that they can be paired."""
        words = [in_words(value, form, catalogue) for value in values]
        distinct = list(dict.fromkeys(words))
        if len(distinct) > 1 and len(words) <= _MOST_SIDE_BY_SIDE and varying > 1:
            return " / ".join(words)
        if len(distinct) > 1 and len(words) > _MOST_SIDE_BY_SIDE and all(map(_is_number, values)):
            return f"{in_words(min(values), form, catalogue)} … {in_words(max(values), form, catalogue)}"
        return joined_by_and(distinct, catalogue)

    text = filled(first.identifier, lambda field, form: joined(by_field[field], form), catalogue)
    if len(set(group.joints)) > 1:
        return worded(Say.of_joints(joints=joined(group.joints, ""), message=text), catalogue)
    return worded(Say.of_joint(joint=group.joints[0], message=text), catalogue) if group.joints[0] else text
