"""What every logger reader yields."""

from collections.abc import Sequence
from typing import NamedTuple

from spanlife._arrays import Floats
from spanlife._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats._table import matches

PIECE_ROWS = 2**19


class Piece(NamedTuple):
    values: list[Floats]  # for each channel asked for
    units: list[str]  # empty where the file states none
    time_s: Floats | None = None
    dated: bool = True  # the seconds count from 1970 in UTC, not from the record's start


def choose_channel(source: str, names: Sequence[str], wanted: str) -> int:
    """Return a channel's index. The socket that catman adds, as in 'DMS_1 CH=4', may be left out."""
    places = matches(names, wanted, Options()) or matches([n.split(" CH=")[0] for n in names], wanted, Options())
    if len(places) != 1:
        problem = "is there twice" if places else "is not there"
        raise InputError(f"{source}: the channel '{wanted}' {problem}. Name one of: {', '.join(names[:60])}.")
    return places[0]
