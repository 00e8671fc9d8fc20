"""From a file's bytes to its text: the size limit, encodings and line ends."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from dsraco.errors import InputError

MAX_BYTES = 50 * 2**20
CODE_PAGE_NOTE = (
    "The file is not UTF-8, so it was read as Windows-1252. Numbers are unaffected; "
    "if names look wrong, save the file as UTF-8."
)
STRAY_BYTES_NOTE = "Some of the file's bytes are not UTF-8, so a name may look wrong."

_MARKS = (  # UTF-32 first: its little-endian mark starts like UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_LINE = re.compile(r"\S[^\n]*")
_HEAD = 4096


def check_bytes(size: int, what: str = "The file") -> None:
    if size > MAX_BYTES:
        raise InputError(f"{what} is larger than the limit of {MAX_BYTES // 2**20} MB.")


def read_bytes(path: Path) -> bytes:
    """The content of a file that keeps to the size limit."""
    try:
        check_bytes(path.stat().st_size, path.name)
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)  # a pipe has no size beforehand
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    check_bytes(len(data), path.name)
    return data


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text with "\\n" line ends, and a note for the user if its encoding was a guess."""
    check_bytes(len(data))
    notes = []
    if encoding := _wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(
                f"The file starts like {encoding.upper()} text, but is binary or cut off."
            ) from None
    else:
        data = data.removeprefix(codecs.BOM_UTF8)
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            encoding, note = _best_guess(data)
            text = data.decode(encoding, errors="replace")
            notes.append(note)

    if "\0" in text or _CONTROL.search(text, 0, _HEAD):
        raise InputError("The file is binary, not text. Use a .vrp, CSV, TSV or .xlsx file.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\ufeff", "").replace("\u200b", "").replace("\x1a", "")  # all invisible
    if not text or text.isspace():
        raise InputError("The file is empty.")
    return text, notes


def numbered_lines(text: str, first: int = 1) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, trimmed, each with its number. Lazy, for huge files."""
    number, position = first, 0
    for match in _LINE.finditer(text):
        number += text.count("\n", position, match.start())
        position = match.end()
        yield number, match[0].rstrip()


def _best_guess(data: bytes) -> tuple[str, str]:
    """A code page rarely forms valid UTF-8, so mostly valid text is UTF-8 with stray bytes."""
    sample = data[: 2**20].decode("utf-8", errors="replace")
    broken = sample.count("\ufffd")
    whole = len(sample) - len(sample.encode("ascii", errors="ignore")) - broken
    return ("utf-8", STRAY_BYTES_NOTE) if whole > broken else ("cp1252", CODE_PAGE_NOTE)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows by the zero byte in each digit and Latin letter.
    even, odd = data[0:_HEAD:2].count(0), data[1:_HEAD:2].count(0)
    if max(even, odd) > min(len(data), _HEAD) / 4 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
