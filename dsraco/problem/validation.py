"""Checks of single values that come from a user."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.distances import Floats
from dsraco.words import one_line, quoted

MAX_CUSTOMERS = 5000
LARGEST = 1e15  # whole numbers are still exact here, and no sum of them can overflow


def plain_number(x: float) -> int | float:
    """The same value in the type that prints shortest: 784 rather than 784.0."""
    return int(x) if float(x).is_integer() and abs(x) <= LARGEST else float(x)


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
