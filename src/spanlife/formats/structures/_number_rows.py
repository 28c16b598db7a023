"""Files that are rows of numbers with no names above them, as programs write matrices and accelerograms."""

import re
from collections.abc import Sequence

from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.tables._reader import HEADER_WITHIN_LINES, cut, header_names
from spanlife.formats.tables._table import Table

_WORD = re.compile(r"""[^\s"',;|]+""")
_NUMBER = re.compile(r"[+\-−]?\.?\d[\d.+\-−eEdD]*")
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])[dD](?=[+\-]?\d)")
COMMENT = re.compile(r"\s*(%|\*\*(?!\*)|#(?![A-Z/0]+[!?]|N/?[AV]))")  # but not a spreadsheet's error, or Fortran's ***


def first_numbers(lines: Sequence[str]) -> int | None:
    """Return the index of the first line that is mostly numbers. So a row with one bad value is no title."""
    for index, line in enumerate(lines[:HEADER_WITHIN_LINES]):
        words = _WORD.findall(line)
        if not COMMENT.match(line) and 2 * sum(bool(_NUMBER.fullmatch(word)) for word in words) > len(words):
            return index
    return None


def _separator(line: str, options: Options) -> str:
    if marked := [mark for mark in ";|\t" if mark in line.strip()]:
        return marked[0]
    # In "1 1 2,5" the comma is a decimal mark; in "1,1, 2,1, 2.5" it is not.
    is_decimal = options.decimal == "," or ("." not in line and re.search(r"\d +[+\-−]?\d", line))
    return "," if "," in line and not is_decimal else " "


def number_rows(source: str, lines: Sequence[str], start: int, options: Options) -> Table:
    """Build a table of the lines from the index `start` on, as wide as the first. Its columns are named 1, 2, ..."""
    rows = ["" if COMMENT.match(line) else _FORTRAN_EXPONENT.sub("e", line.strip()) for line in lines[start:]]
    filled = [index for index, row in enumerate(rows) if row]
    if not filled:
        raise InputError(f"{source}: there are no rows of numbers. Export the file again.")
    rows = rows[filled[0] : filled[-1] + 1]
    separator = _separator(next((row for row in rows[:50] if "." in row), rows[0]), options)
    likely_decimal = "." if separator in " ," else None
    if separator in " \t":  # tabs are cut far faster than blanks
        rows, separator = ["\t".join(row.split()) for row in rows], "\t"
    names = [str(place + 1) for place in range(len(header_names(rows[0], separator)))]
    # With no names, no row can be taken for a repeat of the header.
    cells = cut(source, [""] * len(names), rows, start + filled[0] + 1, separator)
    return Table(source, names, cells[(cells != "").any(axis=1)], options, likely_decimal)
