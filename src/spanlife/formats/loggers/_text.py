"""Logger files that are text: any table, Campbell TOA5, and HBM catman ASCII."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from spanlife._base._arrays import Booleans, Floats
from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.loggers._clock import RowClock, loose_numbers, time_place
from spanlife.formats.loggers._findings import Findings
from spanlife.formats.loggers._headers import Header, read_header
from spanlife.formats.loggers._lines import is_whole, line_pieces, short_lines
from spanlife.formats.loggers._messages import Say
from spanlife.formats.loggers._piece import Piece, choose_channel
from spanlife.formats.loggers._values import CATMAN_OVERFLOW, TOA5_CODES, beyond_a_leap
from spanlife.formats.tables import _numbers, _units
from spanlife.formats.tables._containers import open_data
from spanlife.formats.tables._reader import cut, header_names
from spanlife.formats.tables._table import Table
from spanlife.formats.tables._times import is_dated, utc_times

# What loggers and C libraries write in place of a reading.
_NO_READING = r"(?i)[+-]?(inf(inity)?|nan(\(\w*\))?|1[.,]#\w+|(over|under)(flow|load|range)?|burnout|[+*-]{3,})"
_TOTAL = r"(?i)(total|sum|summe|gesamt|mean|average|mittel(wert)?|min(imum)?|max(imum)?):?"


def text_pieces(
    path: Path, channels: Sequence[str], options: Options, timed: bool, findings: Findings
) -> Iterator[Piece]:
    with open_data(path, options, 2**62) as (source, file):
        rows, next_line = None, 1
        for lines, is_ended in line_pieces(source, file):
            skipped = 0
            if rows is None:
                header = read_header(source, lines, channels, options)
                rows = _Rows(source, header, lines[: header.size], channels, options, findings)
                skipped = header.size
            # A spreadsheet's rows are whole however they end.
            is_sheet = "sheet" in options.applied
            piece = rows.piece(lines[skipped:], next_line + skipped, is_ended or is_sheet, is_sheet, timed)
            next_line += len(lines)
            if piece:
                yield piece
        if rows is None:
            raise InputError(f"{source}: the file is empty. Export it again.")
        if rows.clock is None:
            raise InputError(
                f"{source}: there is no whole row of numbers below the header. Collect the file again, or look at its "
                "last line. If it is complete, end it with a line break."
            )


class _Rows:
    """Turns the lines below a header into samples, piece by piece."""

    def __init__(
        self, source: str, header: Header, top: list[str], channels: Sequence[str], options: Options, findings: Findings
    ) -> None:
        self._header = header
        self._top = {line for line in top if line.strip()}
        self._findings = findings
        self._places = [choose_channel(source, header.names, name, findings) for name in channels]
        likely_decimal = "." if header.separator == "," else None
        self._table = Table(source, header.names, pd.DataFrame(), options, likely_decimal, header.units)
        self._text_line = 0  # of a row of words below the samples, which no further sample may follow
        self._greatest = [0.0] * len(channels)
        self._clocks: set[int] = set()  # catman's time channels, and -1 for none
        self.clock: RowClock | None = None

    def piece(self, lines: list[str], first_line: int, is_ended: bool, is_sheet: bool, timed: bool) -> Piece | None:
        lines = self._without_headers(lines if is_ended else self._without_a_cut_end(lines, first_line), first_line)
        if not lines:
            return None
        try:
            cells = cut(self._table.source, self._header.names, lines, first_line, self._header.separator)
        except InputError as error:
            raise InputError(f"{error} Correct the line or the header, or delete the line.") from None
        table = replace(self._table, cells=cells)
        is_short = short_lines(lines, self._header.separator)[cells.index - first_line] & (not is_sheet)
        had_samples = self.clock is not None
        clock = self.clock or self._clock(replace(table, cells=cells[~is_short]), timed)
        is_sample = self._samples(table, clock.has_time(table), is_short, had_samples)
        if not is_sample.any():
            return None
        self.clock = clock
        table = table if is_sample.all() else replace(table, cells=cells[is_sample])
        values, places = self._values(table), table.cells.index.to_numpy()
        piece = Piece(values, [table.unit(p) for p in self._places], places, clock.times_s(table), clock.axis)
        if self._header.maker == "catman":
            return self._of_catman(table, piece, timed)
        if self._header.maker == "campbell":
            records = loose_numbers(table, table.place("RECORD")) if table.has("RECORD") and not timed else None
            return piece._replace(records=records, codes=TOA5_CODES)
        return piece

    def _without_a_cut_end(self, lines: list[str], first_line: int) -> list[str]:
        if not lines or lines[-1].lstrip().startswith("# "):
            return lines
        above = [line for line in lines[-1001:-1] if re.search(r"\d", line) and not line.startswith("#")]
        verdict, line = is_whole(lines[-1], above, self._header.separator), first_line + len(lines) - 1
        if verdict is False:
            self._findings.add(Say.last_line_left_out(), line)
            return lines[:-1]
        if verdict is None and len(self._header.names) - 1 in self._places:
            self._findings.add(Say.last_line_used(), line)
        return lines

    def _without_headers(self, lines: list[str], first_line: int) -> list[str]:
        """Blank the header where files were joined, and refuse one that names the columns otherwise."""
        names, separator = self._header.names, self._header.separator
        is_named = [names[place] for place in self._places if not names[place].isdecimal()]
        marks = [*is_named, "TOA5"] if self._header.maker == "campbell" else is_named
        text = "\n".join(lines)
        if not any(mark in text for mark in marks):
            return lines
        kept = []
        for number, line in enumerate(lines, first_line):
            is_header = line.lstrip("\ufeff") in self._top or line.lstrip('\ufeff"').startswith("TOA5")
            if not is_header and is_named and is_named[0] in line:
                others = header_names(line.lstrip("\ufeff# "), separator)
                if is_named[0] in others and others != names and len(set(others) & set(names)) > 1:
                    problem = "a second header names other columns. Split the file here."
                    raise InputError(f"{self._table.source}, line {number}: {problem}")
            kept.append("# " if is_header and (re.search(r"[A-Za-z]", line) or not re.search(r"\d", line)) else line)
        return kept

    def _clock(self, table: Table, timed: bool) -> RowClock:
        if self._header.maker != "catman":
            place = time_place(table.source, table.names, table.options)
            return RowClock(table, self._places, timed, self._findings, place)
        # Each device has its own time channel, to the left of its other channels.
        self._clocks = {
            max((i for i in range(place) if _units.conversion(table.units[i], "s")), default=-1)
            for place in self._places
        }
        return RowClock(table, self._places, timed, self._findings, max(self._clocks - {-1}, default=None))

    def _samples(self, table: Table, has_time: Booleans | None, is_short: Booleans, had_samples: bool) -> Booleans:
        """Mark the rows that are whole and have a time, and report the others."""
        cells, lines = table.cells, table.cells.index.to_numpy()
        if has_time is None:
            has_time = ~_labelled(cells.drop(columns=self._places))
        is_sample = has_time & ~is_short
        wanted = [cells[place][~is_sample] for place in self._places]
        is_text, is_empty = np.zeros((2, len(cells)), bool)
        is_text[~is_sample] = np.any([_is_text(column) for column in wanted], axis=0)
        is_empty[~is_sample] = np.all([(column == "").to_numpy(bool) for column in wanted], axis=0)
        # Words between samples may be a new header or new units, under which the columns mean something else.
        below_samples = lines[is_text & ~has_time & (had_samples | (np.cumsum(is_sample) > 0))]
        self._text_line = self._text_line or int(below_samples[0] if len(below_samples) else 0)
        if self._text_line and (lines[is_sample] > self._text_line).any():
            raise InputError(
                f"{table.source}, line {self._text_line}: there are words between the samples. If a new table begins "
                "here, split the file; otherwise delete the line."
            )
        is_label = ~has_time & ~is_empty
        if self._header.units and is_label.any():
            is_label[is_label] = [list(row) != self._header.units for row in cells[is_label].to_numpy()]
        self._findings.add(Say.labelled_row(), lines[is_label])
        self._findings.add(Say.short_row(), lines[has_time & is_short])
        return is_sample

    def _values(self, table: Table) -> list[Floats]:
        values, proved = [], set()
        for place in self._places:
            cells = table.cells[place]
            decimal = table.decimal(cells)
            proved.add(decimal)
            settled = replace(table, options=replace(table.options, decimal=decimal or "."))
            try:
                values.append(settled.numbers(place))
            except InputError:
                table.cells[place] = cells.mask(cells.str.fullmatch(_NO_READING), "")
                values.append(settled.numbers(place))
        # Later pieces keep to the decimal mark that an earlier one has proved.
        proved.discard(None)
        if len(proved) == 1:
            self._table.options = table.options = replace(table.options, decimal=proved.pop())
        return values

    def _of_catman(self, table: Table, piece: Piece, timed: bool) -> Piece:
        """Blank what was computed from an overflow, and date the seconds by the channels' start."""
        for channel, values in enumerate(piece.values):
            if np.fmax.reduce(np.abs(values), initial=0.0) > max(5e3, 10 * self._greatest[channel]):
                far = beyond_a_leap(values, self._greatest[channel])
                overflows = np.array([loose_numbers(table, place) == CATMAN_OVERFLOW for place in table.cells])
                values[far & overflows[~overflows[:, ~far].all(axis=1)].any(axis=0)] = np.nan
            sound = np.abs(values[values > 0.2 * CATMAN_OVERFLOW])
            self._greatest[channel] = np.fmax.reduce(sound, initial=self._greatest[channel])
        starts = {self._header.starts[place] for place in self._places}
        clocks = [np.zeros(0) if place < 0 else loose_numbers(table, place) for place in self._clocks]
        if len(starts) > 1 or any(not np.array_equal(clocks[0], other) for other in clocks):
            problem = "the channels have no time channel and start in common."
            raise table.fault(None, f"{problem} Export them at one rate, or name those of one device only.")
        start = starts.pop()
        if not timed or piece.time_s is None or piece.axis != "seconds" or not is_dated(start):
            return piece
        stamp = pd.Series([start], dtype="string[pyarrow]")
        zero = utc_times(replace(table, cells=stamp.to_frame().set_axis([self._header.start_line])), stamp)[0]
        return piece._replace(time_s=zero.timestamp() + piece.time_s, axis="dates")


def _labelled(others: pd.DataFrame) -> Booleans:
    """Mark the settings and totals of a table with no times, by the columns that are not read."""
    is_label = np.zeros(len(others), bool)
    is_text = _is_text(others[0]) if 0 in others else np.ones(len(others), bool)
    if 2 * is_text.sum() < len(others):
        at_an_end = np.logical_and.accumulate(is_text) | np.logical_and.accumulate(is_text[::-1])[::-1]
        # In a column that is otherwise empty, words among the samples are remarks.
        is_label = is_text if 2 * (others[0] == "").sum() < len(others) else at_an_end
    for place in others:
        if not re.fullmatch(_TOTAL, others[place].iloc[len(others) // 2] if len(others) else ""):
            is_label[-10:] |= others[place][-10:].str.fullmatch(_TOTAL).to_numpy(bool)
    return is_label


def _is_text(cells: pd.Series) -> Booleans:
    """Mark the cells that begin as a word does, and stand for no missing value."""
    is_text = cells.str.match(r"[^\d+\-−.,]").to_numpy(bool, copy=True)
    words = cells[is_text]
    is_text[is_text] = ~(_numbers.is_missing(words) | words.str.fullmatch(_NO_READING).to_numpy(bool))
    return is_text
