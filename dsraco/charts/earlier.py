"""Earlier runs on the same instance, as faint curves behind the present one."""

from collections.abc import Sequence
from typing import NamedTuple

from dsraco.charts.style import COLOURS, Trace, plain
from dsraco.solver.labels import differences, phrase
from dsraco.solver.params import Params
from dsraco.solver.replay.history import History

KEPT_RUNS = 4
_LINES = tuple(
    {"color": COLOURS[colour], "dash": dash, "width": 1.8, "shape": "hv"}
    for colour, dash in ((0, "solid"), (3, "dashdot"), (4, "longdash"), (6, "dot"))
)
_NAMED = 3  # differences in a label


class EarlierRun(NamedTuple):
    """A run's settings, and its points wherever the best distance or SR changed."""

    params: Params
    columns: dict[str, tuple[float, ...]]  # named as in frames.py
    stopped: bool
    line: int = 0  # which of the lines it is drawn with, for as long as it is kept


def earlier_run(history: History) -> EarlierRun:
    """Of a run that has at least one step."""
    assert history.last
    steps = [*history.steps, history.last]
    points = [(step.iteration, step.seconds, step.best.cost, step.sr) for step in steps]
    changes = [p for k, p in enumerate(points) if not k or p[2:] != points[k - 1][2:]]
    columns = zip(*changes, points[-1], strict=True)
    named = dict(zip(("iteration", "seconds", "best", "sr"), columns, strict=True))
    return EarlierRun(history.params, named, history.last.progress < 1)


def with_own_line(run: EarlierRun, others: Sequence[EarlierRun]) -> EarlierRun:
    return run._replace(line=min(set(range(KEPT_RUNS)) - {other.line for other in others}))


def earlier_traces(runs: Sequence[EarlierRun], present: Params, x: str, y: str) -> list[Trace]:
    """Newest first. Each is named by how its settings differ from the present ones."""
    return [
        {"type": "scatter", "mode": "lines", "name": plain(_label(run, present))}
        | {"x": list(run.columns[x]), "y": list(run.columns[y])}
        | {"line": _LINES[run.line], "opacity": 0.6, "meta": {"earlier": True}}
        for run in runs
    ]


def _label(run: EarlierRun, present: Params) -> str:
    names = [name for name in differences([run.params, present]) if run.params.applies(name)]
    words = [phrase(name, run.params.value(name)) for name in names[:_NAMED]]
    words = (words or ["the same settings"]) + ["…"] * (len(names) > _NAMED)
    end = f"{round(run.columns['best'][-1], 2):,.10g}"
    return f"with {', '.join(words)} ({'stopped at ' * run.stopped}{end})"
