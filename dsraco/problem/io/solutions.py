"""Solutions from files. Whether they suit an instance is for `faults` to say."""

import re

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.problem.io.numerals import read_with_point
from dsraco.problem.io.text import decode, numbered_lines
from dsraco.problem.validation import MAX_CUSTOMERS
from dsraco.words import quoted

RoutesAndCost = tuple[tuple[tuple[int, ...], ...], float | None]

_ROUTE = re.compile(r"(?i)route\s*(?:#\s*)?(?:\d+\s*)?:(.*)")
_COST = re.compile(r"(?i)(?:total\s+)?cost\b\s*[:=]?\s*(.*)")
_OTHER_FACT = re.compile(r"(?i)#|(?!route\b)[^\W\d_][^#]*$")  # such as "Time 1.5"
_TOUR_START = re.compile(r"(?im)^[ \t]*TOUR[_ ]SECTION\b[ \t:]*")
_TOUR_END = re.compile(r"(?i)(?<![^\s,;])(-1|EOF)\b")
_LENGTH = re.compile(r"(?im)^[ \t]*COMMENT\b.{0,80}?\bLength\W{1,5}(\d{1,15}(?:\.\d+)?)\s*$")
_MOST_LINES = 4 * MAX_CUSTOMERS  # enough for any solution, even a faulty one


def parse_solution(data: bytes) -> RoutesAndCost:
    """VRPLIB's .sol file: lines such as "Route #1: 4 2 7", and perhaps "Cost 784"."""
    routes, cost = [], None
    for number, line in numbered_lines(_text(data)):
        place = f"Line {number}"
        if route := _ROUTE.match(line):
            stops = _stops(route[1], place, "customer")
            stops = stops[1:] if stops[:1] == [0] else stops  # some programs write the depot
            routes.append(tuple(stops[:-1] if stops[-1:] == [0] else stops))
        elif stated := _COST.match(line):
            if cost is not None:
                raise InputError(f"{place}: a second cost. The file must hold one solution.")
            cost = read_with_point(stated[1], place)
        elif not _OTHER_FACT.match(line):
            raise InputError(f"{place}: {quoted(line)} is not like 'Route #1: 4 2 7'.")
    if not any(routes):
        raise InputError("The file has no routes. Each is a line such as 'Route #1: 4 2 7'.")
    return tuple(routes), cost


def parse_tour(data: bytes, instance: Instance) -> RoutesAndCost:
    """TSPLIB's .tour file or a bare list, from 0 or 1, as one route without the first city."""
    text, cities = _text(data), instance.n + 1
    start = section.end() if (section := _TOUR_START.search(text)) else 0
    lines = numbered_lines(_TOUR_END.split(text[start:])[0], text.count("\n", 0, start) + 1)
    stops = [stop for k, line in lines for stop in _stops(line, f"Line {k}", "city")]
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


def _text(data: bytes) -> str:
    if len(text := decode(data)[0]) > 50 * _MOST_LINES or text.count("\n") > _MOST_LINES:
        raise InputError(f"The file is too long for a solution of {MAX_CUSTOMERS:,} customers.")
    return text


def _stops(text: str, place: str, kind: str) -> list[int]:
    words = re.findall(r"[^\s,;>]+", re.sub(r"->|-(?!\d)", " ", text))
    if wrong := [word for word in words if not word.isdecimal() or len(word) > 9]:
        raise InputError(f"{place}: {quoted(wrong[0])} is not a {kind}'s number.")
    return list(map(int, words))
