"""The lines of a logger's text file, and which of them are whole."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import IO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from spanlife._base import _limits
from spanlife._base._arrays import Booleans
from spanlife._base._errors import InputError
from spanlife.formats.tables import _numbers
from spanlife.formats.tables._reader import split
from spanlife.formats.tables._text import encoding_of

_PIECE_CHARACTERS = 2**23
_BINARY = {
    (b"TDSm", b"PAR1"): "TDMS and Parquet files cannot be read within an archive. Unpack it.",
    (b"TDSh",): "this is only the index of a TDMS file. Name the file that ends in .tdms.",
    (b'"TOB1"', b'"TOB2"', b'"TOB3"'): "this is Campbell's binary format. Convert it to TOA5, as CardConvert does.",
    (b"\x1f\x8b", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!"): "only zip archives can be read. Unpack this archive.",
}
_LEAST_ROWS = 8  # that show how long a whole value is


def line_pieces(source: str, file: IO[bytes]) -> Iterator[tuple[list[str], bool]]:
    """Yield the file's lines in pieces, each with whether its last line has a line end."""
    start, count = file.read(2**20), 0
    for marks, problem in _BINARY.items():
        if start.startswith(marks):
            raise InputError(f"{source}: {problem}")
    file.seek(0)
    stream = io.TextIOWrapper(file, encoding_of(start), errors="replace")
    following = stream.read(_PIECE_CHARACTERS)
    while text := following:
        rest = stream.readline(_limits.LINE_CHARACTERS)
        following = stream.read(_PIECE_CHARACTERS)
        while following and not following.strip("\x00"):  # a card's space that was reserved, and never written
            rest, following = rest.rstrip("\x00") + "\x00", stream.read(_PIECE_CHARACTERS)
        if following and len(following) < _PIECE_CHARACTERS // 8:  # the last line is judged by those above it
            rest, following = rest + following, ""
        text = text + rest if following else (text + rest).rstrip("\x1a\x00")
        above = count + text.count("\n", 0, max(text.find("\x00"), 0))
        if "\x00" in text and above > 4 and "\ufffd" not in text[:1000]:
            raise InputError(
                f"{source}, line {above + 1}: it holds zero bytes, as a power cut leaves them. Delete the line."
            )
        if "\x00" in text or (following and not text.endswith("\n")):
            raise InputError(
                f"{source}: this is not a text table, TOA5, catman ASCII, TDMS or Parquet file. Export it as one."
            )
        lines = text.removesuffix("\n").split("\n")
        count += len(lines)
        is_ended = text.endswith("\n") or not lines[-1].strip()
        while not following and lines and not lines[-1].strip():
            lines.pop()
        yield lines, is_ended


def short_lines(lines: Sequence[str], separator: str) -> Booleans:
    """Mark the lines with fewer cells than those around them. Many short lines in turn are a channel that ended."""
    text = pa.array(lines, pa.large_string())
    if separator == " ":
        counts = pc.list_value_length(pc.utf8_split_whitespace(pc.utf8_trim_whitespace(text))).to_numpy()
    else:
        counts = pc.count_substring(text, separator).to_numpy()
    is_short = np.zeros(len(lines), bool)
    if len(lines) and counts.min() < counts.max():
        widths = pd.Series([len(split(line, separator)) if line.strip() else np.nan for line in lines]).dropna()
        usual = widths.rolling(9, min_periods=1, center=True).quantile(0.5, "higher")
        is_short[widths.index[widths < usual]] = True
    return is_short


def is_whole(line: str, above: Sequence[str], separator: str) -> bool | None:
    """Judge a last line that has no line end by the rows above it. None means that it only seems whole."""
    cells, rows = split(line, separator), [split(row, separator) for row in above]
    if not rows or len(cells) < len(rows[-1]) or line.count('"') % 2 or line.endswith("\ufffd"):
        return False
    if line.endswith('"') or (separator == " " and line.endswith((" ", "\t"))):
        return True
    column = pd.Series([row[len(cells) - 1].strip() for row in rows if len(row) >= len(cells)], dtype="string[pyarrow]")
    last, column = cells[-1].strip(), column[~_numbers.is_missing(column)]
    if not len(column):  # the rows end in a separator, as catman's do
        return not last and len(rows[-1]) == len(cells)
    if last.lower() in ("nan", "n/a"):
        return True
    if len(column) < _LEAST_ROWS:
        return False
    decimals = set(map(_decimals, column))
    if decimals == {_decimals(last)} != {0}:
        return True
    size = _decimals if any(decimals) else lambda cell: len(cell.lstrip("+-"))
    is_long = size(last) >= max(map(size, column))
    mark = "," if column.str.contains(r",\d*$").any() else "."
    values = _numbers.parse(pd.Series([*column, last], dtype="string[pyarrow]"), mark)[0]
    is_outside = values[-1] < np.fmin.reduce(values[:-1]) or values[-1] > np.fmax.reduce(values[:-1])
    return None if is_long and not is_outside else False


def _decimals(cell: str) -> int:
    """The length of a number from its last mark on."""
    match = re.search(r"[.,][^.,]*$", cell)
    return len(match[0]) if match else 0
