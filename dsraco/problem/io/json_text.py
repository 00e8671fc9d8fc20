"""The values in JSON, in JSON Lines, or in the assignments of OR-Tools' Python examples."""

import ast
import json
import re
import warnings
from contextlib import suppress
from typing import Any

from dsraco.errors import InputError

_START = re.compile(r'\s*(\{\s*["}]|\[\s*[{\[\]])')
_TEXT_OR_COMMENT = re.compile(r'("(?:\\.|[^"\\\n])*+"?)|(?://|#).*|/\*(?s:.*?)(?:\*/|\Z)')
_TEXT_OR_LAST_COMMA = re.compile(r'("(?:\\.|[^"\\\n])*+"?)|,(?=\s*+[\]}])')
_ASSIGNMENT = re.compile(r"""^[ \t]*\w+\[["']\w+["']\] *= *\[""", re.MULTILINE)
_LONGEST_WITH_COMMENTS = 5_000_000
_LONGEST_PYTHON = 500_000  # characters; a syntax tree takes a hundred times that in bytes


def looks_like_json(head: str) -> bool:
    return bool(_START.match(_strict(head)) or _ASSIGNMENT.search(head))


def _strict(text: str) -> str:
    """Without comments, and without commas before a closing bracket. Lines keep their numbers."""
    for pattern in (_TEXT_OR_COMMENT, _TEXT_OR_LAST_COMMA):
        text = pattern.sub(lambda found: found[1] or "\n" * found[0].count("\n"), text)
    return text


def values_in(text: str) -> Any:
    with suppress(ValueError, RecursionError):
        return json.loads(text)
    strict = _strict(text) if len(text) < _LONGEST_WITH_COMMENTS else text
    try:
        return json.loads(strict)
    except (ValueError, RecursionError) as error:
        cause = error
    with suppress(ValueError, RecursionError):
        if text.count("\n") < 20_000:
            return [json.loads(line) for line in strict.splitlines() if line.strip()]
    if not _ASSIGNMENT.search(text, 0, 20_000):
        raise InputError(f"The file starts like JSON, but is cut off or damaged: {cause}.")
    with suppress(SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        if len(text) <= _LONGEST_PYTHON:
            return json.loads(json.dumps(_assigned(text)))  # which turns tuples into lists
    raise InputError("This Python is too long, or holds more than plain values. Save it as JSON.")


def _assigned(text: str) -> dict[str, Any]:
    """What lines such as `data["demands"] = [0, 1]` assign. The code is never run."""
    with warnings.catch_warnings(action="ignore"):
        tree = ast.parse(f"if 1:\n{text}" if text.lstrip("\n")[0] in " \t" else text)
    return {
        ast.literal_eval(target.slice): ast.literal_eval(node.value)
        for node in ast.walk(tree)
        if isinstance(node, ast.Assign)
        for target in node.targets
        if isinstance(target, ast.Subscript) and isinstance(target.slice, ast.Constant)
    }
