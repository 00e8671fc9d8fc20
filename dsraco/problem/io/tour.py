"""TSPLIB's .tour files: the cities of one tour in order, numbered from 1 and ended by -1."""

import re

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.problem.io.text import decode, numbered_lines
from dsraco.problem.solution import Solution
from dsraco.problem.validation import MAX_CUSTOMERS, plain_number
from dsraco.words import quoted

_SECTION = re.compile(r"^[ \t]*TOUR[_ ]SECTION\b[ \t:]*", re.IGNORECASE | re.MULTILINE)
_LENGTH = re.compile(
    r"^[ \t]*COMMENT\b.{0,80}?\bLength\W{1,5}(\d{1,15}(?:\.\d+)?)\s*$", re.I | re.M
)
_WORD = re.compile(r"->|(-?[^\s,;>-]+)")
_MOST = 4 * MAX_CUSTOMERS  # stops: enough for any tour, even a faulty one


def parse_tour(data: bytes, instance: Instance) -> tuple[tuple[tuple[int, ...], ...], float | None]:
    """The tour as one route without the first city, and its stated length.

    A bare list of cities is read too, and one that counts from 0. Whether every city is visited
    once is for `faults` to say.
    """
    text, cities = decode(data)[0], instance.n + 1
    section = _SECTION.search(text)
    start = section.end() if section else 0
    stops = _stops(text[start:], text.count("\n", 0, start) + 1)
    if len(stops) > 1 and stops[0] == stops[-1]:  # some programs write the way back
        stops.pop()
    lowest = 0 if 0 in stops else 1
    if not stops:
        raise InputError("The file has no tour. It should list the cities below TOUR_SECTION.")
    if max(stops) >= lowest + cities:
        raise InputError(f"The tour visits city {max(stops)}, but there are {cities} cities.")
    if (visits := stops.count(lowest)) != 1:
        raise InputError(f"The tour visits the first city {visits} times, and not once.")
    first, stated = stops.index(lowest), _LENGTH.search(text[:start])
    route = tuple(city - lowest for city in stops[first + 1 :] + stops[:first])
    return (route,), float(stated[1]) if stated else None


def tour_text(instance: Instance, solution: Solution) -> str:
    header = {
        "NAME": f"{instance.name}.tour",
        "COMMENT": f"Length = {plain_number(solution.cost)}",
        "TYPE": "TOUR",
        "DIMENSION": instance.n + 1,
    }
    cities = [str(node + 1) for route in solution.routes for node in (0, *route)]
    lines = [f"{keyword} : {value}" for keyword, value in header.items()]
    return "\n".join([*lines, "TOUR_SECTION", *cities, "-1", "EOF", ""])


def _stops(text: str, first_line: int) -> list[int]:
    stops: list[int] = []
    for line, row in numbered_lines(text, first_line):
        for word in (match[1] for match in _WORD.finditer(row) if match[1]):
            if word.upper() in ("-1", "EOF"):
                return stops
            if not word.isdecimal() or len(word) > 9:
                raise InputError(f"Line {line}: {quoted(word)} is not a city's number.")
            if len(stops) == _MOST:
                raise InputError(f"The tour has more than {_MOST:,} stops.")
            stops.append(int(word))
    return stops
