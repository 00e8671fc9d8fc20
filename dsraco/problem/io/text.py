"""From a file's bytes to its text: the size limit, encodings and line ends."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from dsraco.errors import InputError
from dsraco.words import quoted

MAX_BYTES = 50 * 2**20
STRAY_BYTES_NOTE = "Some of the file's bytes are not UTF-8, so a name may look wrong."

_MARKS = (  # UTF-32 first: its little-endian mark starts like UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_LINE = re.compile(r"\S[^\n]*")
_FENCE = re.compile(r"^[ \t]{0,8}(```|~~~)[^\n]{0,40}$", re.MULTILINE)
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]")
_HEAD = 4096


def check_bytes(size: int, what: str = "The file") -> None:
    if size > MAX_BYTES:
        raise InputError(f"{what} is larger than the limit of {MAX_BYTES // 2**20} MB.")


def count_error(message: str, found: int, expected: int) -> InputError:
    """For a file that has another number of rows or values than it announces."""
    return InputError(f"{message} Is the file cut off?" if found < expected else message)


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


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text with "\\n" line ends, and its encoding if that was a guess."""
    check_bytes(len(data))
    guess = None
    if encoding:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            raise InputError(f"The file is not in the encoding {quoted(encoding)}.") from None
        except (LookupError, ValueError, TypeError):
            raise InputError(
                f"{quoted(encoding)} is not an encoding. Try one such as cp1251, gbk or shift_jis."
            ) from None
    elif encoding := wide_encoding(data):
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
            guess = _best_guess(data)
            text = data.decode(guess, errors="replace")

    if "\0" in text or _CONTROL.search(text, 0, _HEAD):
        raise InputError("The file is binary, not text. Use a .vrp, CSV, TSV or .xlsx file.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\ufeff", "").replace("\u200b", "").replace("\x1a", "")  # all invisible
    if not text or text.isspace():
        raise InputError("The file is empty.")
    return text, guess


def encoding_note(guess: str) -> str:
    if guess == "utf-8":
        return STRAY_BYTES_NOTE
    return (
        f"The file is not UTF-8, and seems to be in {guess}. Numbers are unaffected; "
        "if names look wrong, choose another encoding (--encoding)."
    )


def without_fence(text: str) -> tuple[str, list[str]]:
    """What is inside a Markdown code fence, if there is one, with its lines where they were."""
    fence = _FENCE.search(text, 0, _HEAD)
    if not fence:
        return text, []
    closing = _FENCE.search(text, fence.end())
    end, rest = (closing.start(), text[closing.end() :]) if closing else (len(text), "")
    inside = "\n" * text.count("\n", 0, fence.end()) + text[fence.end() : end]
    has_more = (text[: fence.start()] + rest).strip()
    return inside, ["Only the first Markdown code block was read."] if has_more else []


def numbered_lines(text: str, first: int = 1) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, trimmed, each with its number. Lazy, for huge files."""
    number, position = first, 0
    for match in _LINE.finditer(text):
        number += text.count("\n", position, match.start())
        position = match.end()
        yield number, match[0].rstrip()


def _best_guess(data: bytes) -> str:
    """A code page rarely forms valid UTF-8, so mostly valid text is UTF-8 with stray bytes."""
    import chardet

    first = _BEYOND_ASCII.search(data)
    start = data.rfind(b"\n", 0, max(0, (first.start() if first else 0) - 200)) + 1
    part = data[start : start + 50_000]
    sample = part.decode("utf-8", errors="replace")
    broken = sample.count("\ufffd")
    if len(sample) - len(sample.encode("ascii", errors="ignore")) - broken > broken:
        return "utf-8"
    if not re.search(rb"[\x80-\xff]{2}", part) and broken < 8:  # a few accents tell too little
        return "cp1252"
    found = chardet.detect(part.rpartition(b"\n")[0] if len(part) == 50_000 else part)["encoding"]
    with suppress(LookupError):
        name = codecs.lookup(found or "cp1252").name
        if "0,9\n".encode(name) == b"0,9\n":  # numbers must never depend on the guess
            return "cp1252" if name in ("iso8859-1", "ascii") else name
    return "cp1252"


def wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows by the zero byte in each digit and Latin letter.
    even, odd = data[0:_HEAD:2].count(0), data[1:_HEAD:2].count(0)
    if max(even, odd) > min(len(data), _HEAD) / 4 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
