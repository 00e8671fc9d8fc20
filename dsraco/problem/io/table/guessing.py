"""The likeliest roles of the columns that no title names, judging by their numbers."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from dsraco.problem.io.numerals import values_of
from dsraco.problem.io.table.columns import AXES, is_index, plain, role_of
from dsraco.problem.io.table.grid import Row
from dsraco.problem.io.unsupported import feature_named
from dsraco.words import quoted

_SAMPLE = 200
_OF_LEGS = re.compile(r"(?i)\b(distance|time|duration|cost)\b")
_CLOCK_TIME = re.compile(r"\b\d{1,2}:\d\d\b")
_WINDOWS = {"et lt", "e l", "a b", "ei li", "ai bi", "lb ub", "from to", "start end", "von bis"}
_LARGEST_USUAL_DEMAND = 9999
# South, north, west and east of Europe, the Americas, Asia, Oceania and Africa.
_LAND = (
    (35, 72, -25, 45), (8, 70, -160, -52), (-56, 13, -82, -34),
    (5, 56, 60, 146), (-48, 8, 95, 179), (-35, 40, -18, 60),
)  # fmt: skip


def guess(columns: dict[str, int], header: list[str], rows: list[Row], notes: list[str]) -> str:
    """Add to `columns`. Returns why they are only a guess, or ""."""
    rows, numeric, doubt = rows[:_SAMPLE], {}, ""
    for k, title in enumerate(header[:100]):
        texts = [row.text(k) for row in rows]
        if k in columns.values() or role_of(title) or feature_named(title) or is_index(texts):
            continue
        found = [values_of(re.sub(r" \S{1,4}$", "", text)) or values_of(text) for text in texts]
        if 2 * sum(map(bool, found)) >= len(rows):  # a unit may follow, as in "5 kg"
            numeric[k] = np.nan_to_num([min(each.values(), key=abs, default=0.0) for each in found])
        elif "name" not in columns and 2 * sum(map(bool, texts)) > len(rows):
            columns["name"] = k
    if not any(columns.keys() >= set(pair) for pair in AXES):
        if len(numeric) < 2:
            return "there is no pair of x and y, or of latitude and longitude"
        is_open = len(numeric) > 2 or "demand" in columns or _OF_LEGS.search(" ".join(header))
        doubt = "no titles name the coordinates" if is_open else ""
        pair = max(pairwise(numeric), key=lambda pair: _fit_as_axes(numeric, *pair))
        points = np.column_stack([numeric.pop(k) for k in pair])
        for axis in (*AXES[0], *AXES[1]):
            columns.pop(axis, None)
        columns |= dict(zip(_likeliest_axes(points), pair, strict=True))
        notes.append(f"Columns {pair[0] + 1} and {pair[1] + 1} were read as x and y.")
        if looks_like_degrees(points):
            doubt = "the coordinates could be latitude and longitude, or x and y"
    capacities = {row[columns["capacity"]] for row in rows if "capacity" in columns} - {"", "0", 0}
    if "demand" not in columns and (numeric or len(capacities) > 1):
        likely = [k for k, values in numeric.items() if _may_be_demands(values, k == 0)]
        gap = next((k for k in range(1, len(header)) if not any(row[k] for row in rows)), 99)
        likely = [k for k in likely if k < gap or not numeric[k][0]]  # or they are side notes
        likely.sort(key=lambda k: numeric[k].all())  # the depot has none
        if len(capacities) > 1:  # they may be demands under another name
            likely.insert(0, columns.pop("capacity"))
        columns |= {"demand": likely[0]} if likely else {}
        title = quoted(header[next(iter(likely or numeric))])
        doubt = doubt or f"no title names a demand, but {title} may"
    return doubt


def _fit_as_axes(numeric: dict[int, np.ndarray], first: int, second: int) -> tuple[bool, ...]:
    """Coordinates are alike and stand together. They leave the depot's 0 to the demands."""
    x, y = numeric[first], numeric[second]
    have_decimals = bool((x % 1).any() and (y % 1).any())
    others = [values for k, values in numeric.items() if k not in (first, second)]
    are_ids = len(x) > 3 and (np.diff(x) > 0).all() and first == 0
    zeros = [values == 0 for values in others]
    return have_decimals, any(z[0] for z in zeros), any(z.any() for z in zeros), not are_ids


def _may_be_demands(values: np.ndarray, is_first: bool) -> bool:
    """Without a depot's 0, a first column has ids, and large numbers may be populations."""
    if values.min() == 0:
        return not (is_first and (np.diff(values) > 0).all())
    return values.min() > 0 and not is_first and np.median(values) <= _LARGEST_USUAL_DEMAND


def looks_like_degrees(points: Sequence[Sequence[float]] | np.ndarray) -> bool:
    """Small numbers with several decimals may be degrees, unless they are in the unit square."""
    largest = np.abs(points).max(axis=0) if len(points) else np.zeros(2)
    if not (1 < largest.max() <= 180 and largest.min() <= 90):
        return False
    return bool((np.abs(np.round(points, 1) - points) > 1e-9).mean() > 0.5)


def _likeliest_axes(points: np.ndarray) -> tuple[str, ...]:
    """Points in a plane reach down to its origin. Degrees come in the order that is on land."""
    low, high = points.min(axis=0), np.abs(points).max(axis=0)
    from_origin = (low < high / 3).all() and (low.min() >= 0 or high.max() <= 20)
    if from_origin or not looks_like_degrees(points):
        return AXES[0]
    at, orders = np.median(points, axis=0), [k for k in (0, 1) if high[k] <= 90]
    on_land = (k for s, n, w, e in _LAND for k in orders if s < at[k] < n and w < at[1 - k] < e)
    return AXES[1] if next(on_land, orders[0]) else AXES[1][::-1]


def time_window_columns(header: list[str], rows: list[Row], unused: list[int]) -> list[int]:
    """Those of the unused columns that hold a start and an end for each place."""
    rows, with_times = rows[:_SAMPLE], []
    for column in unused:
        times = [len(_CLOCK_TIME.findall(row.text(column)[:100])) for row in rows if row[column]]
        with_times += [column] * int(np.median(times or [0]))
    if len(with_times) > 1:  # in two columns, or both in one
        return with_times
    for first, second in ((k, k + 1) for k in unused if k + 1 in unused):
        found = [(values_of(row[first]), values_of(row[second])) for row in rows]
        spans = [(min(start.values()), min(end.values())) for start, end in found if start and end]
        is_titled = f"{plain(header[first])} {plain(header[second])}" in _WINDOWS
        # As in Solomon's files, the depot is open from 0 until the last of the others closes.
        depot_spans_all = len(spans) > 3 and spans[0] == (0, max(end for _, end in spans))
        are_spans = len(spans) >= max(2, len(rows) - 1) and all(a <= b for a, b in spans)
        if are_spans and (is_titled or depot_spans_all):
            return [first, second]
    return []
