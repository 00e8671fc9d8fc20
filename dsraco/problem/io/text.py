"""From a file's bytes to its text: the size limit, encodings and line ends."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from dsraco.errors import InputError
from dsraco.words import quoted

MAX_BYTES = 50 * 2**20

# The letters of German and Nordic, French and Spanish. Two more are as likely to be Eastern ones.
_WESTERN = ("äöüßåæøé", "àâçéèêëîïôùûÿœ", "áéíñóúü", "ãõ")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_LINE = re.compile(r"\S[^\n]*")
_FENCE = re.compile(r"^[ \t]{0,8}(```|~~~)[^\n]{0,40}$", re.MULTILINE)
_HEAD = 4096


def check_bytes(size: int, what: str = "The file") -> None:
    if size > MAX_BYTES:
        raise InputError(f"{what} is larger than the limit of {MAX_BYTES // 2**20} MB.")


def check_count(message: str, found: int, *expected: int) -> None:
    """For a file that announces how many rows or values it has."""
    if found not in expected:
        raise InputError(f"{message} Is the file cut off?" if found < expected[0] else message)


def read_bytes(path: Path) -> bytes:
    """The content of a file that keeps to the size limit."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)  # and no more, however large it is
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    check_bytes(len(data), path.name)
    return data


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text with "\\n" line ends, and its encoding if that was a guess."""
    check_bytes(len(data))
    guess, wide = None, None if encoding else wide_encoding(data)
    try:
        text = data.decode(encoding or wide or "utf-8")
    except UnicodeError:
        if encoding or wide:
            cause = f"is not in the encoding {quoted(encoding or wide)}, or is binary or cut off"
            raise InputError(f"The file {cause}.") from None
        guess = _best_guess(data := data.removeprefix(codecs.BOM_UTF8))
        text = data.decode(guess, errors="replace")
    except (LookupError, ValueError, TypeError):
        cause = "is not an encoding. Try one such as cp1251, gbk or shift_jis"
        raise InputError(f"{quoted(encoding)} {cause}.") from None

    if "\0" in text or _CONTROL.search(text, 0, _HEAD):
        raise InputError("The file is binary, not text. Use a .vrp, CSV, TSV or .xlsx file.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\ufeff", "").replace("\u200b", "").replace("\x1a", "")  # all invisible
    if not text or text.isspace():
        raise InputError("The file is empty.")
    return text, guess


def encoding_note(guess: str) -> str:
    advice = "The numbers are right; if names look wrong, choose another encoding (--encoding)."
    cause = "has bytes that are not UTF-8" if guess == "utf-8" else f"seems to be in {guess}"
    return f"The file {cause}. {advice}"


def without_fence(text: str) -> tuple[str, list[str]]:
    """What is inside a Markdown code fence, if there is one, with its lines where they were."""
    if not (fence := _FENCE.search(text, 0, _HEAD)):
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

    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, max(0, (first.start() if first else 0) - 200)) + 1
    part = data[start : start + 50_000]
    sample = part.decode("utf-8", errors="replace")
    broken = sample.count("\ufffd")
    if len(sample) - len(sample.encode("ascii", errors="ignore")) - broken > broken:
        return "utf-8"
    letters = set(re.findall(r"[^\x00-\x7f’°]", part.decode("cp1252", errors="replace").lower()))
    is_few = not re.search(rb"[\x80-\xff]{2}", part) and broken < 8  # they tell too little
    if is_few or any(letters <= set(alphabet) for alphabet in _WESTERN[:3]):
        return "cp1252"
    found = chardet.detect(part.rpartition(b"\n")[0] if len(part) == 50_000 else part)["encoding"]
    with suppress(LookupError):
        name = codecs.lookup(found or "cp1252").name
        is_western = letters <= set("".join(_WESTERN)) and not name.startswith("cp125")
        if "0,9\n".encode(name) == b"0,9\n":  # numbers must never depend on the guess
            return "cp1252" if is_western or name in ("iso8859-1", "ascii") else name
    return "cp1252"


def wide_encoding(data: bytes) -> str | None:
    for encoding in ("utf-32", "utf-16"):  # the mark of UTF-32 may start like that of UTF-16
        if data.startswith(("\ufeff".encode(f"{encoding}-le"), "\ufeff".encode(f"{encoding}-be"))):
            return encoding
    # With no mark, UTF-16 shows by the zero byte in each digit and Latin letter.
    even, odd = data[0:_HEAD:2].count(0), data[1:_HEAD:2].count(0)
    if max(even, odd) > min(len(data), _HEAD) / 4 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
