"""Checks of single values that come from a user, and the way numbers are shown to one."""

import math
import re
import unicodedata
from numbers import Integral, Real
from typing import Any

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.distances import Floats

MAX_CUSTOMERS = 5000
LARGEST = 1e15  # whole numbers are still exact here, and no sum of them can overflow

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")


def format_number(x: float) -> str:
    """A number for people to read: 784, 524.61, 0.001234."""
    if float(x).is_integer():
        return str(int(x))
    return f"{x:.2f}" if abs(x) >= 10 else f"{x:.4g}"


def plain_number(x: float) -> int | float:
    """The same value in the type that prints shortest: 784 rather than 784.0."""
    return int(x) if float(x).is_integer() and abs(x) <= LARGEST else float(x)


def one_line(text: str) -> str:
    """The text without control characters, and with single spaces between its words."""
    return " ".join(unicodedata.normalize("NFC", _UNPRINTABLE.sub(" ", text)).split())


def quoted(value: object) -> str:
    """A user's value, short enough to stand in a message."""
    text = one_line(str(value)[:200])
    return f"'{text[:40]}...'" if len(text) > 40 else f"'{text}'"


def check_size(customers: int) -> None:
    if customers < 1:
        raise InputError("An instance needs a depot and at least one customer, or two cities.")
    if customers > MAX_CUSTOMERS:
        raise InputError(f"There are {customers:,} customers; the limit is {MAX_CUSTOMERS:,}.")


def positive_number(value: Any, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float_of(value) <= LARGEST:
        raise InputError(f"{what} must be a number above 0 and up to 1e15, not {quoted(value)}.")
    return float(value)


def float_of(value: Real) -> float:
    """Like `float`, but an integer too large for one is infinite rather than an error."""
    try:
        return float(value)
    except OverflowError:
        return math.inf


def whole_number(value: Any, what: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {quoted(value)}.")
    return int(value)


def float_array(values: Any, what: str, shape: tuple[int, ...] | None = None) -> Floats:
    """A fresh float64 copy of `values`, with the given shape or else one dimension."""
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be numbers, in rows of equal length.") from None
    if shape is None and array.ndim != 1:
        raise InputError(f"{what} must be a list of numbers.")
    if shape is not None and array.shape != shape:
        raise InputError(f"{what} must have the shape {shape}, not {array.shape}.")
    array += 0.0  # turns -0.0 into 0.0, so that equal numbers have equal bytes
    return array


def text_tuple(values: Any, what: str) -> tuple[str, ...]:
    if not isinstance(values, list | tuple) or not all(isinstance(v, str) for v in values):
        raise InputError(f"{what} must be a list of texts.")
    return tuple(one_line(value) for value in values)
