"""Zip archives and spreadsheets, opened so that what is inside reads like a text file."""

import datetime
import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from spanlife._base import _limits
from spanlife._base._errors import InputError
from spanlife.formats._options import Options
from spanlife.formats.tables._text import decode, require_file

_BROKEN = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)


@contextmanager
def open_data(path: Path, options: Options, limit: int = _limits.TEXT_BYTES) -> Iterator[tuple[str, IO[bytes]]]:
    """A name for messages, and the bytes of the file, of the one table in an archive, or of a sheet as text."""
    require_file(path)
    with path.open("rb") as file:
        start = file.read(4)
        if start == b"\xd0\xcf\x11\xe0":
            raise InputError(f"{path}: this is an old or a locked Excel file. Save it as xlsx, with no password.")
        if start[:2] != b"PK" or start[2:3] > b"\x07":
            _within(path.stat().st_size, limit, path)
            file.seek(0)
            yield str(path), file
            return
        try:
            with zipfile.ZipFile(file) as archive:
                _within(sum(info.file_size for info in archive.infolist()), min(limit, _limits.ARCHIVE_BYTES), path)
                if "xl/workbook.xml" in archive.namelist():
                    _within(sum(info.file_size for info in archive.infolist()), _limits.TEXT_BYTES, path)
                    yield _sheet_as_text(path, file, options)
                    return
                member = _choose(path, archive.namelist(), options)
                with archive.open(member) as inner:
                    yield f"{path} ({member})", inner
        except _BROKEN as error:
            raise InputError(f"{path}: the archive cannot be unpacked ({error}). Download or pack it again.") from None


def read_lines(path: Path, options: Options) -> tuple[str, list[str]]:
    with open_data(path, options) as (source, file):
        return source, decode(file.read(), source).split("\n")


def _within(size: int, limit: int, path: Path) -> None:
    if size > limit:
        raise InputError(f"{path}: it holds {size / 2**20:,.0f} MB; the limit is {limit / 2**20:,.0f} MB. Split it.")


def _choose(path: Path, names: list[str], options: Options) -> str:
    files = [n for n in names if not (n.endswith("/") or n.startswith("__MACOSX") or Path(n).name.startswith("."))]
    options.applied.add("member")
    if options.member:
        chosen = [name for name in files if options.member in (name, Path(name).name)]
    else:  # DWD packs its metadata beside the one product
        chosen = [name for name in files if Path(name).name.startswith("produkt_")] or files
    if len(chosen) == 1:
        return chosen[0]
    contents = ", ".join(files[:12]) or "nothing"
    raise InputError(f"{path}: the archive holds {contents}. {options.remedy('member', 'NAME')}")


def _sheet_as_text(path: Path, file: IO[bytes], options: Options) -> tuple[str, IO[bytes]]:
    """Return a name and the sheet as text with one line a row, so that messages name the row."""
    import openpyxl  # slow to import

    options.applied.add("sheet")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            texts = {}
            for sheet in book.worksheets:
                is_visible = sheet.sheet_state == "visible"
                wanted = sheet.title.casefold() == options.sheet.casefold() if options.sheet else is_visible
                if wanted:
                    sheet.reset_dimensions()
                    rows = sheet.iter_rows(values_only=True)
                    texts[sheet.title] = "\n".join("\t".join(map(_cell, row)) for row in rows)
    except Exception as error:  # openpyxl has no error type of its own for a damaged file
        raise InputError(f"{path}: the spreadsheet cannot be read ({error}). Save it again as xlsx.") from None
    filled = [title for title, text in texts.items() if text.strip()]
    if len(filled) != 1:
        raise InputError(f"{path}: its sheets are {', '.join(book.sheetnames)}. {options.remedy('sheet', 'NAME')}")
    return f"{path} ({filled[0]})", io.BytesIO(texts[filled[0]].encode("utf-8-sig"))


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value!r}0" if re.fullmatch(r"-?\d+\.\d{3}", repr(value)) else repr(value)  # 1.234 is not 1234 here
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ")
    return "" if value is None else " ".join(str(value).split())
