"""Earlier runs on the same instance, as faint curves behind the present one."""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

from dsraco.charts.style import Trace, line, scatter
from dsraco.solver.labels import differences, phrase, values_of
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


def _points(run: EarlierRun, present: Params, x: str, y: str) -> tuple[list[float], list[float]]:
    """A run that differs only by its changes starts where the two runs part."""
    xs, ys = run.curves.column(x), run.curves.column(y)
    if differences([run.params, present]) != [CHANGES]:
        return xs, ys
    old, new = run.params.changes, present.changes
    shared = min(k for k in old.keys() | new.keys() if old.get(k) != new.get(k)) - 1
    start = max(bisect.bisect_right(xs, shared) - 1, 0)
    return [shared, *xs[start + 1 :]], ys[start:]


def _label(run: EarlierRun, present: Params) -> str:
    values = values_of(run.params, differences([run.params, present]))
    words = listed((phrase(*pair) for pair in values.items()), _NAMED)
    end = f"{round(run.curves.column('best')[-1], 2):,.10g}"
    return f"with {words or 'the same settings'} ({'stopped at ' if run.stopped else ''}{end})"
