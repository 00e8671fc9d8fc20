"""Distances as a list of legs: each row has two places and the distance between them."""

import math
import re
from functools import partial
from itertools import product
from unicodedata import normalize

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.io.answers import Answers
from dsraco.problem.io.draft import Draft, Offer, Strength
from dsraco.problem.io.numerals import decimal_mark, read_numbers, values_of
from dsraco.problem.io.roads import no_roads, with_roads
from dsraco.problem.io.table.columns import is_index, plain, role_of
from dsraco.problem.io.table.grid import TITLE_ROWS, Grid, Row, preview_of
from dsraco.problem.io.table.places import is_yes
from dsraco.problem.io.table.remarks import is_total
from dsraco.words import listed, quoted

_FROM = re.compile(r"from|source|origin|start|(src|i|u|node1|city1|von)$")
_TO = re.compile(r"target|dest|to(?!tal|wn|ll|ns?$)|end|(dst|j|v|node2|city2|nach)$")
# The titles of distances, with the best first. The last one matches any title.
_DISTANCES = (
    r"dist(?!r)|length|entfernung|mesafe|afstand|odleg|расстоян|距[离離]|(km|miles|^d)$",
    r"cost|weight|^w$",
    "time|duration",
    "",
)
_MEANING = "each row is a leg, with its distance in column"


def legs_readings(grid: Grid, answers: Answers, for_places: Strength) -> list[Offer]:
    """One for each column that may hold the distances. None if the rows are not like legs."""
    top = grid.rows[:TITLE_ROWS]
    first = next((k for k, row in enumerate(top) if row.count_numbers() and row[2] != ""), 0)
    titles = (k for k, row in enumerate(top) if not row.count_numbers())
    start = next((k + 1 for k in titles if _titled_ends(top[k].titles())), first)
    header, rows = top[start - 1].titles() if start and top[start - 1][2] else [], grid.rows[start:]
    titled = _titled_ends(header)
    found = [(e, p) for p in titled or [(0, 1), (1, 2), (0, 2)] if (e := _evidence(rows, p))]
    if titled and for_places is not Strength.CERTAIN:
        found = [(Strength.CERTAIN, min(found)[1] if found else titled[0])]
    if len(rows) < 2 or not found:
        return []
    (evidence, ends), ranks, readings = min(found), {}, list[Offer]()
    for k in range(0 if titled else ends[1] + 1, min(grid.width, 20)):
        title, texts = "".join(header[k : k + 1]), [row.text(k) for row in rows[:200]]
        rank = next(r for r, sign in enumerate(_DISTANCES) if re.search(sign, plain(title)))
        is_id = role_of(title) == "id" or (k < ends[0] and is_index(texts))
        if k not in ends and not is_id and any(values_of(text.partition(" ")[0]) for text in texts):
            ranks[k] = rank
    for k in sorted(ranks, key=ranks.__getitem__)[:3]:
        is_spare = readings and _DISTANCES[min(ranks.values())]  # a title has named the first
        name, meaning = f"legs-{k + 1}" if readings else "legs", f"{_MEANING} {k + 1}"
        read = partial(_read, grid.changed(rows), header, (*ends, k), answers)
        readings.append(Offer(name, meaning, Strength.POSSIBLE if is_spare else evidence, read))
    return readings


def _titled_ends(header: list[str]) -> list[tuple[int, int]]:
    first, second = ([k for k, t in enumerate(header) if s.match(plain(t))] for s in (_FROM, _TO))
    return list(product(first[:3], second[:3])) if len(header) > 2 else []


def _evidence(rows: list[Row], ends: tuple[int, int]) -> Strength | None:
    """In a list of legs, the same places stand in both columns, and no pair is there twice."""
    pairs = [(row.text(ends[0]), row.text(ends[1])) for row in rows]
    legs = {pair for pair in pairs if pair[0] != pair[1]}
    starts, stops = {start for start, _ in legs}, {stop for _, stop in legs}
    places = starts | stops
    if not legs or "" in places or 5 * len(starts & stops) < len(places):
        return None
    if not any(map(values_of, places)):
        return Strength.CERTAIN if len(legs) >= len(places) else Strength.LIKELY
    # Numbers may also be x and y, or an id and x.
    is_path = all(pairs[k][1] == pairs[k + 1][0] for k in range(len(pairs) - 1))
    are_ids = all(map(str.isdecimal, places)) and (len(starts) < len(legs) or is_path)
    if not are_ids or len(set(pairs)) < len(pairs) or len(legs) < max(3, len(places) - 2):
        return None
    if len(set(map(frozenset, legs))) == math.comb(len(places), 2) > 3:
        return Strength.CERTAIN
    is_numbered = max(int(place[:9]) for place in places) <= len(places)
    return Strength.LIKELY if is_numbered or len(legs) > len(places) else Strength.POSSIBLE


def _read(grid: Grid, header: list[str], columns: tuple[int, ...], answers: Answers) -> Draft:
    spellings, legs = dict[str, str](), []
    for row in grid.rows:
        ends = [row.text(k) for k in columns[:2]]
        if all(ends):
            legs.append((row, [spellings.setdefault(_key(end), end) for end in ends]))
        elif row.count_numbers() and not is_total(row):
            raise InputError(f"{row.place}: a leg needs two places.")
    if marks := [k for k, title in enumerate(header) if plain(title) in ("oneway", "isoneway")]:
        advice = "Mark a one-way road with 1, and leave the others empty or 0."
        legs += [(r, ends[::-1]) for r, ends in legs if not is_yes(r, marks[0], r.place, advice)]
    names, cells = list(spellings.values()), [row[columns[2]] for row, _ in legs]
    mark = decimal_mark(cells) or (None if grid.delimiter == ";" else ".")
    number, matrix = {name: k for k, name in enumerate(names)}, no_roads(len(names))
    starts, stops = np.array([[number[end] for end in ends] for _, ends in legs]).T
    distances = read_numbers(cells, (row.place for row, _ in legs), mark)
    np.fmin.at(matrix, (starts, stops), distances)  # of two rows for one leg, the shorter
    draft = Draft([f"The place {quoted(name)}" for name in names], matrix=matrix, labels=names)
    draft.preview = preview_of(header, grid.rows)
    title = quoted(draft.preview.header[columns[2]])
    draft.notes = [*grid.notes, f"The rows were read as legs, with the distances in {title}."]
    spelled = [plain(name) for name in names if len(name) > 2]
    if twins := listed(quoted(name) for name in names if spelled.count(plain(name)) > 1):
        draft.notes.append(f"These names are almost the same, but count as different: {twins}.")
    unused = (t for k, t in enumerate(draft.preview.header) if k not in (*columns, *marks))
    draft.leave_out("column", unused)
    return with_roads(draft, answers, "one-way legs" if marks else "legs")


def _key(name: str) -> str:
    """Bonn and BONN are one place, but a and A are two."""
    return normalize("NFKC", name).casefold().rstrip(".") if len(name) > 2 else name
