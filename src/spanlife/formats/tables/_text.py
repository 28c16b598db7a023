"""Text as editors, spreadsheets and loggers save it."""

import codecs
from pathlib import Path

from spanlife._base import _limits
from spanlife._base._errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require_file(path: Path) -> None:
    try:
        if not path.is_file():
            problem = "this is a folder, not a file" if path.is_dir() else "there is no such file"
            raise InputError(f"{path}: {problem}. Check the path; in a case it is relative to the case file.")
        path.open("rb").close()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path and its permissions.") from None


def read_bytes(path: Path, limit: int = _limits.TEXT_BYTES) -> bytes:
    require_file(path)
    if path.stat().st_size > limit:
        raise InputError(f"{path}: the file is larger than the limit of {limit // 2**20} MB. Is it the right one?")
    return path.read_bytes()


def encoding_of(start: bytes) -> str:
    """Return the encoding by byte-order mark; else UTF-16 if every other byte is zero, UTF-8, or Windows-1252."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    probe = start[:2000].rstrip(b"\x00")  # a power cut may leave zeros at the end
    for encoding, high_bytes in (("utf-16-le", probe[1::2]), ("utf-16-be", probe[::2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes) > 0:
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode(data: bytes, name: object) -> str:
    """Decode a file to text whose lines end in a line feed. `name` is the file, for messages."""
    text = data.decode(encoding_of(data), errors="replace").rstrip("\x1a\x00").lstrip("\ufeff")
    if "\x00" in text:
        raise InputError(f"{name}: this is not a text file. Save it as plain text or CSV.")
    if not text.strip():
        raise InputError(f"{name}: the file is empty. Export or download it again.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, limit: int = _limits.TEXT_BYTES) -> str:
    return decode(read_bytes(path, limit), path)
