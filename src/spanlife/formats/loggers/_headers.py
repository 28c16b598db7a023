"""The header of a logger's text file: of any table, of Campbell TOA5, or of HBM catman ASCII."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

import pandas as pd

from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.loggers._piece import choose_channel, find_channel
from spanlife.formats.tables import _numbers
from spanlife.formats.tables._reader import HEADER_WITHIN_LINES, SEPARATORS, find_header, header_names, split
from spanlife.formats.tables._table import key
from spanlife.formats.tables._times import is_dated

_COMMENT = re.compile(r"^\s*(?:#+|%|//)\s*")
_NUMBER_OR_TIME = re.compile(r"[+\-−]?[.,]?\d[\d.,:/ '’+\-−eETZ]*(?:[AP]M)?")
_UNIT_LABELS = ("unit", "units", "einheit", "einheiten")


class Header(NamedTuple):
    """What the top of a file says of its rows."""

    names: list[str]  # the columns' numbers, if it names none
    units: list[str]
    separator: str
    size: int  # in lines
    maker: Literal["campbell", "catman", ""] = ""
    starts: Sequence[str] = ()  # catman's time of each column's zero
    start_line: int = 0


def read_header(source: str, lines: list[str], channels: Sequence[str], options: Options) -> Header:
    head = lines[:HEADER_WITHIN_LINES]
    filled = [i for i, line in enumerate(head) if line.strip(' \t,;"') and not line.startswith("sep=")]
    if not filled:
        raise InputError(f"{source}: the file is empty. Export it again.")
    mark = head[filled[0]].lstrip('\ufeff "').upper()
    if mark.startswith("HBM_CATMAN"):
        return _catman_header(source, head)
    if not mark.startswith("TOA5"):
        return _table_header(source, head, filled, channels, options)
    if len(filled) < 5:
        raise InputError(f"{source}: there is no row below TOA5's four lines of header. Collect the file again.")
    separator = max(SEPARATORS[:-1], key=head[filled[0]].count)
    names = header_names(head[filled[1]], separator)
    return Header(names, _cells(head[filled[2]], separator, names), separator, filled[3] + 1, "campbell")


def _cells(line: str, separator: str, names: Sequence[str]) -> list[str]:
    return ([cell.strip() for cell in split(line, separator)] + [""] * len(names))[: len(names)]


def _catman_header(source: str, head: list[str]) -> Header:
    after = next((i + 1 for i, line in enumerate(head) if line.upper().lstrip(' "').startswith("MAXLINES")), len(head))
    index = next((i for i in range(after, len(head) - 1) if head[i].strip(" \t,;")), None)
    if index is not None:
        separator = max(SEPARATORS[:-1], key=head[index].count)
        for first in range(index + 2, len(head)):
            cells = pd.Series([c.strip() for c in split(head[first], separator) if c.strip()], dtype="string[pyarrow]")
            if len(cells) and _numbers.is_number(cells).all():
                names = header_names(head[index], separator)
                zeros = next((i for i in range(index, first) if re.match(r'"?T0 ?=', head[i])), index)
                starts = [cell.partition("=")[2].strip() for cell in _cells(head[zeros], separator, names)]
                units = _cells(head[index + 1], separator, names)
                return Header(names, units, separator, first, "catman", starts, zeros + 1)
    raise InputError(
        f"{source}: the catman header or its data are missing. Export it again as ASCII with channel information."
    )


def _table_header(source: str, head: list[str], filled: list[int], channels: Sequence[str], options: Options) -> Header:
    # A row of numbers would pass for a header that names a channel by a number.
    by_name = [name for name in channels if not name.isdecimal()]
    found = find_header(head, by_name, Options()) if by_name else None
    if found:
        index, separator = found
        names = header_names(head[index], separator)
        row = next((line for line in head[index + 1 :] if _NUMBER_OR_TIME.match(line.lstrip(' \t"'))), "")
        fits = len(split(row, " ")) == len(names) if separator == " " else separator in row
        if fits or not row or len(names) == 1:
            return _with_units(head, names, separator, index + 1)
    rows = [i for i in filled if _is_row(head[i])]
    if not rows:
        raise InputError(f"{source}: there are no rows of numbers near the top. Export the file again, as a table.")
    above = [i for i in filled if i < rows[len(rows) // 2] and i not in rows]
    separator = _separator(source, [head[i] for i in rows], [head[i] for i in above], options)
    widths = {i: len(header_names(head[i], separator)) for i in rows}
    width = max(widths[i] for i in rows[(len(rows) - 1) // 2 :])
    first = next(i for i in rows if 2 * widths[i] > width or i > max(above, default=-1))
    names = header_names(head[first], separator)
    if _names_by_numbers(names, channels):
        return _with_units(head, names, separator, first + 1)
    candidates = [
        (names, i)
        for i in above
        for line in (_COMMENT.sub("", head[i]), head[i])
        for mark in (separator, *SEPARATORS)
        if len(names := header_names(line, mark)) == width or (mark == separator != " " and len(names) > width)
    ]
    named = [(names, i) for names, i in candidates if all(find_channel(names, name) for name in channels)]
    if named or candidates:
        names, index = (named or [c for c in candidates if c[1] > max(above) - 3] or candidates)[0]
        if named or not by_name or width > 1:
            for name in channels:
                choose_channel(source, names, name)
            return _with_units(head, names, separator, index + 1)
    if by_name:
        problem = f"no line above them names {width} columns" if above else "the file has no header"
        raise InputError(
            f"{source}, line {first + 1}: the rows of numbers begin here, but {problem}. Name the channel by its "
            f"column's number, from 1 to {width}, in place of '{by_name[0]}'; or add a header."
        )
    return Header([str(number) for number in range(1, width + 1)], [], separator, first)


def _is_row(line: str) -> bool:
    """Whether a line begins with a number or a time, or holds mostly such."""
    words = [word for word in re.split(r'[\s;|"]+|,(?!\d)|(?<!\d),', line) if word]
    if not words or _COMMENT.match(line):
        return False
    is_number = [bool(_NUMBER_OR_TIME.fullmatch(word)) or word.lower() in _numbers.MISSING for word in words]
    return 2 * sum(is_number) > len(words) or is_number[0] or is_dated(split(line, ",")[0])


def _separator(source: str, rows: list[str], above: list[str], options: Options) -> str:
    """The separator of rows of numbers, where no header shows it."""
    row = re.sub(r'"[^"]*"', "0", rows[(len(rows) - 1) // 2])
    marks = [mark for mark in "\t;|" if mark in row.strip()]
    if marks or "," not in row or re.search(r"[^\s,] +[+\-−]?[\d.,]+(?:[\s,]|$)", re.sub(r" (?=\d\d?:)", "T", row)):
        return marks[0] if marks else " "
    if not all(re.fullmatch(r"\s*[+\-−]?\d+(,\d+)?\s*", line) for line in rows) or any("," in line for line in above):
        return ","
    if options.decimal is None and not above:
        remedy = options.remedy("decimal", '","') + " For two: " + options.remedy("decimal", '"."')
        raise InputError(f"{source}: '{row}' may be one number or two. For one: {remedy}")
    return "," if options.decimal == "." else ";"


def _names_by_numbers(cells: list[str], channels: Sequence[str]) -> bool:
    """Whether a first row of whole numbers is a header: it counts its columns, or holds names that are no column's."""
    if not all(name.isdecimal() for name in filter(None, cells)) or not set(channels) <= set(cells):
        return False
    numbers = [int(name) for name in cells if name]
    counts = numbers in (list(range(len(numbers))), list(range(1, len(numbers) + 1)))
    return counts or not all(1 <= int(name) <= len(cells) for name in channels)


def _with_units(head: list[str], names: list[str], separator: str, size: int) -> Header:
    """Complete a header by its row of units: the one so labelled, or else the first, if it holds no number."""
    units: list[str] = []
    for index in range(size, len(head)):
        cells = _cells(_COMMENT.sub("", head[index]) if separator == " " else head[index], separator, names)
        if key(cells[0]) in _UNIT_LABELS:
            return Header(names, cells, separator, size + (index == size and not units))
        if _NUMBER_OR_TIME.fullmatch(cells[0]) or is_dated(cells[0]):
            break
        is_text = not any(map(_NUMBER_OR_TIME.fullmatch, cells)) and any(c.lower() not in ("", "nan") for c in cells)
        if is_text and not units and not _COMMENT.match(head[index]):
            if any(line.strip(' \t,;"') and not _COMMENT.match(line) for line in head[size:index]):
                break
            units, size = cells, index + 1
    return Header(names, units, separator, size)
