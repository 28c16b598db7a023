"""What every logger reader yields, and how it is asked for a channel."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from spanlife._base._arrays import Booleans, Floats, Integers
from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.loggers._findings import Findings
from spanlife.formats.loggers._messages import Say
from spanlife.formats.tables._table import matches

PIECE_ROWS = 2**19
# What a piece's times are: seconds since 1970, seconds since the record's start, or a column that only counts up.
Axis = Literal["dates", "seconds", "counter"]


class Piece(NamedTuple):
    values: list[Floats]  # for each channel asked for
    units: list[str]  # empty where the file states none
    places: Integers  # of each sample in the file, from 1: its line, in a text
    time_s: Floats | None = None
    axis: Axis = "dates"
    records: Floats | None = None  # the logger's own numbers of its rows
    codes: Sequence[float] = ()  # the format's own for a missing value

    def select(self, rows: Booleans | slice) -> "Piece":
        time_s, records = (None if column is None else column[rows] for column in (self.time_s, self.records))
        values = [column[rows] for column in self.values]
        return self._replace(values=values, places=self.places[rows], time_s=time_s, records=records)


def places_from(row: int, count: int) -> Integers:
    return np.arange(row + 1, row + count + 1)


def without_timeless(piece: Piece, findings: Findings) -> Piece:
    """Leave out the rows whose time is NaN."""
    if piece.time_s is None or np.isfinite(piece.time_s).all():
        return piece
    has_time = np.isfinite(piece.time_s)
    findings.add(Say.no_time(), piece.places[~has_time])
    return piece.select(has_time)


def find_channel(names: Sequence[str], wanted: str) -> list[int]:
    """Return the places that a name fits. The socket that catman adds, as in 'DMS_1 CH=4', may be left out."""
    return matches(names, wanted, Options()) or matches([n.split(" CH=")[0] for n in names], wanted, Options())


def choose_channel(source: str, names: Sequence[str], wanted: str, findings: Findings | None = None) -> int:
    """Return a channel's index, by its name or else by its number from 1."""
    places = find_channel(names, wanted)
    if len(places) == 1:
        return places[0]
    if not places and wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        if findings:
            findings.add(Say.by_number(number=wanted, name=names[int(wanted) - 1]))
        return int(wanted) - 1
    if places:
        choices = " or ".join(f"{place + 1} ({names[place]})" for place in places[:60])
        raise InputError(f"{source}: several channels are called '{wanted}'. Name one by its number: {choices}.")
    choices = ", ".join(name if names.count(name) == 1 and name else str(n) for n, name in enumerate(names[:60], 1))
    raise InputError(f"{source}: the channel '{wanted}' is not there. Name one of: {choices}.")
