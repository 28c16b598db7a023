"""Warnings in the order of what they can do to the answer, with those that say the same merged into one."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from spanlife.report._words import listed

_WORD = re.compile(r"([-+]?\w(?:[\w.,:-]*\w)?)")
_MOST_SIDE_BY_SIDE = 3


class Merged(NamedTuple):
    rank: int
    text: str


class _Alike(NamedTuple):
    rank: int
    joints: list[str]
    pieces: list[list[str]]  # of each text: its words, and what stands between them


def merged_warnings(notes: pd.DataFrame) -> list[Merged]:
    """Merge the warnings that differ only in their joint, their numbers and one word, such as a method's name."""
    groups: list[_Alike] = []
    warnings = notes[notes["kind"] == "warning"].drop_duplicates(["joint", "text"]).sort_values("rank", kind="stable")
    for joint, text, rank in warnings[["joint", "text", "rank"]].to_numpy():
        pieces = _WORD.split(text)
        group = next(
            (g for g in groups if (g.rank, bool(g.joints[0])) == (rank, bool(joint)) and _fits(g, pieces)), None
        )
        if group is None:
            groups.append(group := _Alike(rank, [], []))
        group.joints.append(joint)
        group.pieces.append(pieces)
    return [Merged(group.rank, _text(group)) for group in groups]


def _fits(group: _Alike, pieces: list[str]) -> bool:
    if len(pieces) != len(group.pieces[0]) or pieces[::2] != group.pieces[0][::2]:
        return False
    places = zip(pieces, *group.pieces, strict=True)
    return sum(len(set(words)) > 1 and not all(map(_is_number, words)) for words in places) <= 1


def _is_number(word: str) -> bool:
    return re.fullmatch(r"[-+]?\d[\d,]*(\.\d+)?(e[-+]?\d+)?", word) is not None


def _text(group: _Alike) -> str:
    places = [group.joints, *zip(*group.pieces, strict=True)]
    varies_once = sum(len(set(words)) > 1 for words in places) == 1
    joints, *words = (_joined(words, varies_once) for words in places)
    return (f"Joint{'s' * (len(set(group.joints)) > 1)} {joints}: " if joints else "") + "".join(words)


def _joined(words: Sequence[str], varies_once: bool) -> str:
    """Where several things vary, they stand side by side in the same order, so that they can be paired."""
    distinct = list(dict.fromkeys(words))
    if len(distinct) > 1 and len(words) <= _MOST_SIDE_BY_SIDE and not varies_once:
        return " / ".join(words)
    if len(distinct) > 1 and len(words) > _MOST_SIDE_BY_SIDE and all(map(_is_number, distinct)):
        distinct.sort(key=lambda number: float(number.replace(",", "")))
        return f"{distinct[0]} … {distinct[-1]}"
    return listed(distinct)
