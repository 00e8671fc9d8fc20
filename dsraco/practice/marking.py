"""Reading a student's answer, and marking it."""

import math
import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from dsraco.errors import InputError
from dsraco.practice.question import PracticeQuestion, Result, result_text
from dsraco.solver.plain import Routes
from dsraco.words import quoted

FEWEST_DIGITS = 2  # significant ones, unless the answer needs fewer
TOLERANCE = 0.01  # of the answer, with more digits than that; it allows for rounding along the way
_CLOSE = 0.03
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,2})?"
_ANSWER = re.compile(rf"(?:.*[=≈]|city)?\s*({_NUMBER})\s*(?:/\s*({_NUMBER})|(%))?\.*")
_BETWEEN_ROUTES = re.compile(r"[|/;()\[\]{}]|\b0\b")
_ALL_DIGITS = 15
_LONGEST = 100  # characters


class Mark(NamedTuple):
    is_right: bool
    message: str


class _Number(NamedTuple):
    value: float
    rounding: float  # half a unit of its last digit; 0 for a fraction
    digits: int  # significant ones

    def is_close_to(self, result: float) -> bool:
        may_differ = isinstance(result, float) and self.digits > FEWEST_DIGITS
        return math.isclose(self.value, result, rel_tol=TOLERANCE if may_differ else 1e-9)

    def rounds(self, result: float) -> bool:
        is_near = abs(self.value - result) <= self.rounding * (1 + 1e-9)
        return is_near and not isinstance(result, int)


def mark(question: PracticeQuestion, text: str) -> Mark:
    """Raises InputError if the text cannot be marked yet. That does not count as a wrong answer."""
    given, answer = _read(text, question), question.answer
    if _matches(given, answer):
        return Mark(True, f"Right. The answer is {result_text(answer)}.")
    if isinstance(given, _Number) and not isinstance(answer, list):
        _check_form(given, answer)
    wrong = f"Not right. The answer is {result_text(answer)}."
    if slips := [slip for slip, result in question.slips.items() if _matches(given, result)]:
        return Mark(False, f"{wrong} It looks as if {' Or maybe '.join(slips[:2])}")
    if isinstance(given, _Number) and isinstance(answer, float):
        if answer < 1 < given.value and _matches(_read_number(f"{given.value:g}%"), answer):
            raise InputError("Do you mean a percentage? Then add the % sign.")
        if math.isclose(given.value, answer, rel_tol=_CLOSE):
            return Mark(False, f"{wrong} You were close. Keep four decimals while you work.")
    return Mark(False, wrong)


def _check_form(given: _Number, answer: float) -> None:
    if isinstance(answer, int) and not given.value.is_integer():
        raise InputError("The answer is a whole number.")
    if given.value and given.rounds(answer):
        raise InputError("Please give more digits. We need two after the zeros, as in 0.057.")


def can_tell_apart(first: Result, second: Result) -> bool:
    """Whether neither could be taken for the other, even if it is rounded."""
    if isinstance(first, float) and isinstance(second, float):
        rough = (_read_number(f"{each:.{FEWEST_DIGITS - 1}e}") for each in (first, second))
        is_close = math.isclose(first, second, rel_tol=_CLOSE)
        return not (is_close or any(map(_matches, rough, (second, first))))
    return first != second


def _matches(given: _Number | Routes, result: Result) -> bool:
    if isinstance(given, list) or isinstance(result, list):
        return (
            isinstance(given, list) and isinstance(result, list) and sorted(given) == sorted(result)
        )
    return given.is_close_to(result) or (given.digits >= FEWEST_DIGITS and given.rounds(result))


def _read(text: str, question: PracticeQuestion) -> _Number | Routes:
    text = unicodedata.normalize("NFKC", text[:_LONGEST]).strip().lower()
    if not text:
        raise InputError("Type your answer first.")
    if isinstance(question.answer, list):
        return _read_routes(text, sorted(each for route in question.answer for each in route))
    return _read_number(text)


def _read_number(text: str) -> _Number:
    """No answer reaches a thousand, so a comma is always a decimal mark."""
    found = _ANSWER.fullmatch(text.translate(str.maketrans(",٫−–⁄٪", "..--/%")))
    if not found or (found[2] and float(found[2]) == 0):
        raise InputError(f"{quoted(text)} is not a number. Write it like 0.57, 0,57, 4/7 or 57%.")
    if found[2]:
        return _Number(float(found[1]) / float(found[2]), 0, _ALL_DIGITS)
    number = Decimal(found[1]).scaleb(-2 if found[3] else 0)
    _, digits, last_place = number.as_tuple()
    return _Number(float(number), 10.0 ** int(last_place) / 2, len(digits))


def _read_routes(text: str, customers: list[int]) -> Routes:
    parts = (re.findall(r"\d+", part) for part in _BETWEEN_ROUTES.split(text))
    routes = [list(map(int, part)) for part in parts if part]
    if len(routes) < 2 or sorted(each for route in routes for each in route) != customers:
        raise InputError(
            f"Name each of the {len(customers)} customers once. Put | or 0 between the routes, "
            "as in 4, 2 | 3, 1, 5."
        )
    return routes
