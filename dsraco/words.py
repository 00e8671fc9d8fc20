"""Numbers, lists and users' text, as messages and labels show them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")


def format_number(x: float) -> str:
    """A number for people to read: 784, 524.61, 0.001234."""
    if float(x).is_integer():
        return str(int(x))
    return f"{x:.2f}" if abs(x) >= 10 else f"{x:.4g}"


def duration_text(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"


def plural(count: int, thing: str) -> str:
    return f"1 {thing}" if count == 1 else f"{count:,} {thing}s"


def listed(names: Iterable[str], most: int = 10) -> str:
    """The first few with commas between them, and a count of the rest."""
    items = list(names)
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def distinct(names: Sequence[str]) -> list[str]:
    """The names, with (1), (2) and so on after those that are there more than once."""
    return [
        f"{name} ({names[: k + 1].count(name)})" if names.count(name) > 1 else name
        for k, name in enumerate(names)
    ]


def one_line(text: str) -> str:
    """The text without control characters, and with single spaces between its words."""
    return " ".join(unicodedata.normalize("NFC", _UNPRINTABLE.sub(" ", text)).split())


def quoted(value: object) -> str:
    """A user's value, short enough to stand in a message."""
    text = one_line(str(value)[:200])
    return f"'{text[:40]}...'" if len(text) > 40 else f"'{text}'"
