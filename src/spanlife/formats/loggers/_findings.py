"""What a reader left out of a logger file, or doubts in it, and where."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

Kind = Literal["lone", "doubt", "gap"]
_LISTED = 12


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
        self.run_count, self.count, self.last = self.run_count + len(starts), self.count + len(places), int(places[-1])

    def words(self, noun: str) -> str:
        runs = ", ".join(str(first) if first == last else f"{first} to {last}" for first, last in self.runs)
        more = f", and {self.run_count - _LISTED} more places" * (self.run_count > _LISTED)
        return f"{noun}{'s' * (self.count > 1)} {runs}{more}"


class Findings:
    """The findings of one file. Those with the same text are told once, with all their places."""

    def __init__(self) -> None:
        self.noun = "line"  # what the file's places are
        self._found: dict[tuple[Kind, str], _Places] = {}

    def add(self, text: str, places: ArrayLike | None = None, kind: Kind = "doubt") -> None:
        """Enter a finding at these places, if there are any, or with None one of the whole file."""
        if places is None:
            self._found.setdefault((kind, text), _Places())
        elif np.size(places):
            self._found.setdefault((kind, text), _Places()).add(np.atleast_1d(places))

    def told(self, file: str, kind: Kind) -> list[str]:
        """Word the findings of one kind, each beginning with the file and its places."""
        return [
            f"{file}{f', {places.words(self.noun)}' * bool(places.count)}: {text}"
            + f" That is {places.count} samples in {places.run_count} gaps." * (kind == "gap")
            for (its_kind, text), places in self._found.items()
            if its_kind == kind
        ]
