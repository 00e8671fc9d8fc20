"""Output to a stream whose encoding lacks some characters, as a pipe on Windows lacks α and β."""

import codecs
import io
import sys
import unicodedata

_SIGNS = {"–": "-", "−": "-", "×": "x", "±": "+/-", "≥": ">=", "≤": "<=", "“": '"', "”": '"'}


def spell_out_what_cannot_be_encoded() -> None:
    """The encoding stays, since the program that reads the output expects it."""
    codecs.register_error("dsraco-spell-out", _replacement)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="dsraco-spell-out")


def _replacement(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


def _spelt(character: str) -> str:
    """α becomes alpha, ₀ becomes 0, é becomes e, and what has no such form becomes \\uXXXX."""
    name = unicodedata.name(character, "")
    if name.startswith("GREEK SMALL LETTER "):
        return name.split()[3].lower().replace("lamda", "lambda")
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _SIGNS.get(character) or plain or character.encode("ascii", "backslashreplace").decode()
