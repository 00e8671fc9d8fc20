"""Time windows in columns whose titles do not say so."""

import re
from itertools import pairwise
from statistics import median

from dsraco.problem.io.numerals import readings
from dsraco.problem.io.table.columns import plain
from dsraco.problem.io.table.grid import Row

_CLOCK_TIME = re.compile(r"\b\d{1,2}:\d\d\b")
_PAIRS = {"et lt", "e l", "a b", "ei li", "ai bi", "lb ub", "from to", "start end", "von bis"}
_SAMPLE = 200


def time_window_columns(header: list[str], rows: list[Row], unused: list[int]) -> list[int]:
    """Those of the unused columns that hold a start and an end for each place."""
    rows, with_times = rows[:_SAMPLE], []
    for column in unused:
        times = [len(_CLOCK_TIME.findall(row.text(column)[:100])) for row in rows if row[column]]
        with_times += [column] * int(median(times or [0]))
    if len(with_times) > 1:  # in two columns, or both in one
        return with_times
    for first, second in pairwise(unused):
        found = [(readings(row[first]), readings(row[second])) for row in rows]
        spans = [(min(start.values()), min(end.values())) for start, end in found if start and end]
        if second > first + 1 or len(spans) < max(2, len(rows) - 1):
            continue
        is_titled = f"{plain(header[first])} {plain(header[second])}" in _PAIRS
        # As in Solomon's files, the depot is open from 0 until the last of the others closes.
        depot_spans_all = len(spans) > 3 and spans[0] == (0, max(end for _, end in spans))
        if all(start <= end for start, end in spans) and (is_titled or depot_spans_all):
            return [first, second]
    return []
