"""What a reader left out of a logger file, or finds doubtful in it, and where."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from spanlife._base._message import Message
from spanlife.formats.loggers._messages import Say

Kind = Literal["lone", "doubt", "gap"]
_LISTED = 12
_NOUNS = {"line": (Say.line, Say.lines), "row": (Say.row, Say.rows), "sample": (Say.sample, Say.samples)}


@dataclass
class _Places:
    """Places as runs of neighbours. Only the first runs are kept, so that a long file needs no more memory."""

    runs: list[list[int]] = field(default_factory=list)
    run_count: int = 0
    count: int = 0
    last: int = -1

    def add(self, places: np.ndarray) -> None:
        starts = np.flatnonzero(np.diff(places, prepend=self.last) != 1)
        ends = places[np.append(starts, len(places))[: _LISTED + 1] - 1].tolist()
        if (not len(starts) or starts[0]) and self.run_count <= _LISTED:
            self.runs[-1][1] = ends[0]
        self.runs += [[*run] for run in zip(places[starts].tolist(), ends[1:], strict=False)]
        del self.runs[_LISTED:]
        self.run_count += len(starts)
        self.count += len(places)
        self.last = int(places[-1])

    def phrase(self, noun: str) -> Message:
        runs = [first if first == last else Say.run(first=first, last=last) for first, last in self.runs]
        if self.run_count > _LISTED:
            runs.append(Say.more_places(count=self.run_count - _LISTED))
        singular, plural = _NOUNS[noun]
        return plural(numbers=runs) if self.count > 1 else singular(numbers=runs)


class Findings:
    """The findings of one file. Equal findings are reported once, with all their places."""

    def __init__(self) -> None:
        self.noun = "line"  # what the file's places are
        self._found: dict[tuple[Kind, str], tuple[Message | str, _Places]] = {}

    def add(self, finding: Message | str, places: ArrayLike | None = None, kind: Kind = "doubt") -> None:
        """Add a finding at these places, if there are any. With `None`, it is about the whole file."""
        if places is not None and not np.size(places):
            return
        _, known = self._found.setdefault((kind, str(finding)), (finding, _Places()))
        if places is not None:
            known.add(np.atleast_1d(places))

    def messages(self, file: str, kind: Kind) -> list[Message]:
        """Return the findings of one kind, each with the file and its places."""
        messages = []
        for finding, places in (found for key, found in self._found.items() if key[0] == kind):
            about = {"file": file, "finding": finding, "places": places.phrase(self.noun)}
            if kind == "gap":
                messages.append(Say.gaps(**about, samples=places.count, gaps=places.run_count))
            else:
                messages.append(Say.at_places(**about) if places.count else Say.of_file(file=file, finding=finding))
        return messages

    def told(self, file: str, kind: Kind) -> list[str]:
        """Return the same findings in English."""
        return [str(message) for message in self.messages(file, kind)]
