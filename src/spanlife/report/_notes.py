"""What a step has to tell the reader of the report, and the table in which that is kept."""

import json
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from spanlife._base._message import Message, Severity
from spanlife.report._catalogue import all_templates
from spanlife.report._messages import Say

ALARM, WARNING, REMARK = 1, 2, 3  # the ranks of warnings, in the table
_RANKS = {Severity.ALARM: ALARM, Severity.WARNING: WARNING, Severity.REMARK: REMARK}


class Note(NamedTuple):
    message: Message
    joint: str
    severity: Severity

    @property
    def kind(self) -> str:
        """`warning` for the three severities that have a rank, and else the severity itself."""
        return "warning" if self.severity in _RANKS else self.severity.value


class Notes:
    """Messages in the order in which they came. One that comes twice is kept once."""

    def __init__(self) -> None:
        self._notes: dict[tuple[str, str, str], Note] = {}

    def __iter__(self) -> Iterator[Note]:
        return iter(self._notes.values())

    def add(self, message: Message, joint: str = "", severity: Severity | None = None) -> None:
        """Add a message, which may be about one joint. A `severity` takes the place of its usual one."""
        note = Note(message, joint, severity or message.severity)
        if note.severity is Severity.PHRASE:
            raise TypeError(f"{message.identifier} is only a phrase")
        self._notes[note.kind, joint, str(message)] = note

    def table(self) -> pd.DataFrame:
        """The column `text` is in English, for programs. The report words `identifier` and `values` itself."""
        table = pd.DataFrame(list(self._notes), columns=["kind", "joint", "text"], dtype=str)
        return table.assign(
            rank=pd.Series([_RANKS.get(note.severity, 0) for note in self], dtype=int),
            severity=pd.Series([note.severity.value for note in self], dtype=str),
            identifier=pd.Series([note.message.identifier for note in self], dtype=str),
            values=pd.Series([json.dumps(note.message.as_data()["values"]) for note in self], dtype=str),
        )


def message_of(row: pd.Series) -> Message:
    """Read a row of the table. Earlier releases stored only the text."""
    if row.get("identifier") not in all_templates():
        return Say.plain(text=row["text"])
    return Message.from_data({"identifier": row["identifier"], "values": json.loads(row["values"])})
