"""A row is a sample only if its time runs on: repeated rows are left out, and any other step back is reported."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
import pandas as pd

from spanlife._base._arrays import Booleans, Floats
from spanlife._base._errors import InputError
from spanlife.formats.loggers._findings import Findings
from spanlife.formats.loggers._messages import Say
from spanlife.formats.loggers._piece import Piece

# What is made of the rows: a sequence needs their order, a record their times too, and means need neither.
Use = Literal["sequence", "record", "means"]
_REMEMBERED = 2**22  # values, among which a repeated row is looked for
_JITTER_S = 1e-3


class TimeOrder:
    """The order of the rows of one file, or of files that follow one another."""

    def __init__(self, use: Use) -> None:
        self._use, self._earlier = use, list[Piece]()
        self._latest, self._sign = -np.inf, 0.0
        self._is_coarse = self._has_no_order = False

    def running_on(self, piece: Piece, source: str, findings: Findings) -> Iterator[Piece]:
        """Yield the piece without its repeated rows, in parts if its clock is set back."""
        while len(piece.places):
            if piece.time_s is None or self._has_no_order:
                yield piece
                return
            time_s = self._forwards(piece.time_s, source)
            if time_s[0] > self._latest and (time_s[1:] > time_s[:-1]).all():
                self._remember(piece)
                yield piece
                return
            latest = np.maximum.accumulate(np.append(self._latest, time_s))[:-1]
            repeated = self._repeated(piece, time_s, latest)
            is_back = (time_s < latest - _JITTER_S) & ~repeated
            # The step back is where the stretch begins, even if its first rows happen to repeat others.
            end = np.flatnonzero(time_s[: is_back.argmax()] >= latest[: is_back.argmax()]).max(initial=-1) + 1
            end = int(end) if is_back.any() else len(time_s)
            findings.add(Say.repeated(), piece.places[:end][repeated[:end]])
            if not self._is_coarse:
                twice = piece.places[:end][((time_s == latest) & ~repeated)[:end]]
                findings.add(Say.same_time(), twice)
            new = piece.select(slice(end)).select(~repeated[:end])
            if len(new.places):
                self._remember(new)
                yield new
            piece = piece.select(slice(end, None))
            if len(piece.places):
                self._set_back(piece, source, findings)

    def _forwards(self, time_s: Floats, source: str) -> Floats:
        if not self._sign:
            steps = np.diff(time_s)
            self._sign = -1.0 if (steps < 0).sum() > max(1, 4 * (steps > 0).sum()) else 1.0
        if self._sign < 0 and self._use == "record":
            raise InputError(
                f"{source}: the rows run from the newest to the oldest. Sort them from the oldest to the newest."
            )
        return time_s if self._sign > 0 else -time_s

    def _remember(self, piece: Piece) -> None:
        assert piece.time_s is not None
        self._latest = max(self._latest, self._sign * piece.time_s[-1])
        self._earlier.append(piece)
        while sum(len(p.places) * (len(p.values) + 2) for p in self._earlier[1:]) > _REMEMBERED:
            del self._earlier[0]

    def _repeated(self, piece: Piece, time_s: Floats, latest: Floats) -> Booleans:
        """Mark the rows that have both the time and the values of an earlier one."""
        is_tie, rows = time_s == latest, np.flatnonzero(time_s <= latest)
        if not self._is_coarse or not is_tie[rows].all():
            sound = [*self._earlier, piece.select(time_s > latest)]
            known_s = self._sign * np.concatenate([p.time_s for p in sound if p.time_s is not None])
            first = np.searchsorted(known_s, time_s[rows]).clip(max=len(known_s) - 1)
            is_same = known_s[first] == time_s[rows]
            for channel, values in enumerate(piece.values):
                known = np.concatenate([p.values[channel] for p in sound])[first]
                is_same &= (known == values[rows]) | (np.isnan(known) & np.isnan(values[rows]))
            # Where many samples share a stamp, two of them may well be alike.
            self._is_coarse |= bool((is_tie[rows] & ~is_same).sum() > max(1, 0.05 * len(time_s)))
            rows = rows[is_same]
        repeated = np.zeros(len(time_s), bool)
        repeated[rows] = ~(is_tie[rows] & self._is_coarse)
        # Rows that are collected again run forwards. A column that rises and falls is no clock.
        falls = np.diff(time_s, prepend=self._latest) < 0
        repeated[1:] &= ~(falls[1:] & falls[:-1])
        return repeated

    def _set_back(self, piece: Piece, source: str, findings: Findings) -> None:
        """Start anew where the order of the rows is beyond doubt or does not matter; otherwise refuse."""
        before, place = self._earlier[-1], piece.places[0]
        assert piece.time_s is not None and before.time_s is not None
        times_s = before.time_s[-1], piece.time_s[0]
        last, now = (_as_text(time_s, piece, self._use) for time_s in times_s)
        if piece.axis == "counter":
            findings.add(Say.stops_rising(), place)
            self._has_no_order = True
        elif self._use == "means":
            findings.add(Say.goes_back(last=last, now=now), place)
            self._has_no_order = True
        elif self._use == "sequence" and (_is_next_record(before, piece) or _ends_summer_time(*times_s)):
            findings.add(Say.clock_set_back(), place)
            self._earlier, self._latest = [], -np.inf
        else:
            remedy = "If the rows are out of order, sort them. If a new recording starts here, split the file."
            if self._use == "record":
                remedy = (
                    "Sort the rows, and list the files in order. If the clock was set back, give that part a file "
                    "and a time_zone of its own, or delete the rows up to that time. If it follows summer time, give "
                    "a time_zone such as Europe/Berlin. Check date_order too."
                )
            raise InputError(
                f"{source}, {findings.noun} {place}: the time goes back, from {last} to {now}, and the rows cannot be "
                f"matched with earlier ones. If they were collected twice, delete them up to {last}. {remedy}"
            )


def _is_next_record(before: Piece, piece: Piece) -> bool:
    return before.records is not None and piece.records is not None and piece.records[0] == before.records[-1] + 1


def _ends_summer_time(last_s: float, now_s: float) -> bool:
    """Whether a clock goes back as in autumn: by up to an hour, on a Sunday night."""
    day, hour = divmod(now_s / 3600, 24)
    is_sunday_night = day % 7 == 3 and hour <= 3  # 1970 began on a Thursday
    return 0 < last_s - now_s <= 3600 and is_sunday_night and pd.Timestamp(now_s, unit="s").month in (3, 4, 9, 10, 11)


def _as_text(time_s: float, piece: Piece, use: Use) -> str:
    if piece.axis != "dates" or not abs(time_s) < 9e9:
        return f"{time_s:.10g} s"
    text = pd.Timestamp(time_s, unit="s").round("ms").strftime("%Y-%m-%d %H:%M:%S.%f")[:-3].removesuffix(".000")
    return text if use == "sequence" else f"{text} UTC"
