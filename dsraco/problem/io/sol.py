"""Reads a VRPLIB solution: lines such as "Route #1: 4 2 7", and perhaps "Cost 784"."""

import re
from itertools import islice

from dsraco.errors import InputError
from dsraco.problem.io.numerals import read_with_point
from dsraco.problem.io.text import decode, numbered_lines
from dsraco.problem.validation import MAX_CUSTOMERS
from dsraco.words import quoted

_ROUTE = re.compile(r"route\s*(?:#\s*)?(?:\d+\s*)?:(.*)", re.IGNORECASE)
_COST = re.compile(r"(?:total\s+)?cost\b\s*[:=]?\s*(.*)", re.IGNORECASE)
_OTHER_FACT = re.compile(r"#|(?!route\b)[^\W\d_][^#]*$", re.IGNORECASE)  # such as "Time 1.5"
_SEPARATOR = re.compile(r"->|[\s,;]")
_MOST = 4 * MAX_CUSTOMERS  # lines or stops: enough for any solution, even a faulty one


def parse_solution(data: bytes) -> tuple[tuple[tuple[int, ...], ...], float | None]:
    """The routes and the stated cost. Whether they suit an instance is for `faults` to say."""
    text, _ = decode(data)
    lines = list(islice(numbered_lines(text), _MOST + 1))
    if len(lines) > _MOST or sum(len(line) for _, line in lines) > 50 * _MOST:
        raise InputError(f"The file is too long for a solution of {MAX_CUSTOMERS:,} customers.")

    routes, cost = [], None
    for number, line in lines:
        place = f"Line {number}"
        if route := _ROUTE.match(line):
            routes.append(_stops(route[1], place))
        elif stated := _COST.match(line):
            if cost is not None:
                raise InputError(f"{place}: a second cost. The file must hold one solution.")
            cost = read_with_point(stated[1], place)
        elif not _OTHER_FACT.match(line):
            raise InputError(f"{place}: {quoted(line)} is not like 'Route #1: 4 2 7'.")
    if not any(routes):
        raise InputError("The file has no routes. Each is a line such as 'Route #1: 4 2 7'.")
    return tuple(routes), cost


def _stops(text: str, place: str) -> tuple[int, ...]:
    words = [word for word in _SEPARATOR.split(text) if word]
    for word in words:
        if not word.isdecimal() or len(word) > 9:
            raise InputError(f"{place}: {quoted(word)} is not a customer's number.")
    stops = [int(word) for word in words]
    # Some programs write the depot, 0, at the ends of each route.
    stops = stops[1:] if stops[:1] == [0] else stops
    return tuple(stops[:-1] if stops[-1:] == [0] else stops)
