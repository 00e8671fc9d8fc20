"""Earlier runs on the same instance, as faint curves behind the present one."""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

from dsraco.charts.style import Trace, line, scatter
from dsraco.solver.labels import differences, phrase, phrases, values_of
from dsraco.solver.parameters import CHANGES
from dsraco.solver.params import Params
from dsraco.solver.replay.history import History
from dsraco.solver.steps import Curves
from dsraco.words import listed

KEPT_RUNS = 4
_LOOKS = ((0, "solid"), (3, "dashdot"), (4, "longdash"), (6, "dot"))  # a colour, and a dash
_LINES = [line(colour, 1.8, dash=dash, shape="hv") for colour, dash in _LOOKS]
_NAMED = 3  # differences in a label


class EarlierRun(NamedTuple):
    params: Params
    curves: Curves
    stopped: bool
    line: int = 0  # which of the lines it is drawn with, for as long as it is kept


def earlier_run(history: History) -> EarlierRun:
    """Of a run that has at least one step."""
    assert history.last
    curves = Curves([*history.steps, history.last])
    return EarlierRun(history.params, curves, history.last.progress < 1)


def with_own_line(run: EarlierRun, others: Sequence[EarlierRun]) -> EarlierRun:
    return run._replace(line=min(set(range(KEPT_RUNS)) - {other.line for other in others}))


def earlier_traces(runs: Sequence[EarlierRun], present: Params, x: str, y: str) -> list[Trace]:
    """Newest first. Each is named by how its settings differ from the present ones."""
    return [
        scatter(_label(run, present), *_points(run, present, x, y), opacity=0.6)
        | {"mode": "lines", "line": _LINES[run.line], "meta": {"earlier": True}}
        for run in runs
    ]


def _parting(old: Params, new: Params) -> int | None:
    """The first iteration in which two runs differ, if only their changes in mid-run do."""
    if differences([old, new]) != [CHANGES]:
        return None
    return min(k for k in {*old.changes, *new.changes} if old.changes.get(k) != new.changes.get(k))


def _points(run: EarlierRun, present: Params, x: str, y: str) -> tuple[list[float], list[float]]:
    """What it has in common with the present run is left out."""
    xs, ys = run.curves.column(x), run.curves.column(y)
    if not (first := _parting(run.params, present)):
        return xs, ys
    start = max(bisect.bisect_left(xs, first) - 1, 0)
    return [first - 1, *xs[start + 1 :]], ys[start:]


def _label(run: EarlierRun, present: Params) -> str:
    end = f"{round(run.curves.column('best')[-1], 2):,.10g}"
    return f"{_difference(run.params, present)} ({'stopped at ' if run.stopped else ''}{end})"


def _difference(old: Params, new: Params) -> str:
    if first := _parting(old, new):
        later = [f"{phrases(values)} at {k:,}" for k, values in old.changes.items() if k >= first]
        return f"with {listed(later, 1)}" if later else f"with no change at {first:,}"
    values = values_of(old, differences([old, new]))
    return (
        f"with {listed((phrase(*pair) for pair in values.items()), _NAMED) or 'the same settings'}"
    )
