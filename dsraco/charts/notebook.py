"""The public functions that return Plotly figures, for notebooks and reports."""

from collections.abc import Iterable, Mapping
from typing import Any

import plotly.graph_objects as go

from dsraco.charts import style
from dsraco.charts.maps import base_map
from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.problem.solution import Solution
from dsraco.solver.steps import Curves, Result, Step

OneRun = Result | Iterable[Step]


def plot_routes(instance: Instance, solution: Result | Solution | None = None) -> go.Figure:
    """The map of an instance, with the routes of a result or of a step's `best`."""
    if not isinstance(instance, Instance) or not isinstance(solution, Result | Solution | None):
        raise InputError("Pass an Instance, and then a Result or a Solution.")
    figure, lines = base_map(instance), []
    for k, route in enumerate(solution.routes if solution else ()):
        if not all(1 <= customer <= instance.n for customer in route):
            raise InputError("These routes belong to another instance.")
        x, y = instance.positions[[0, *route, 0]].T.tolist()
        look = style.line(k, 2.4, dash=style.DASHES[k // len(style.COLOURS) % len(style.DASHES)])
        name = "tour" if instance.is_tsp else f"route {k + 1}"
        lines.append(style.scatter(name, x, y, line=look))
    return _themed(figure | {"data": lines + figure["data"]})


def plot_convergence(runs: OneRun | Mapping[str, OneRun]) -> go.Figure:
    """The best distance so far, against the iteration.

    Pass a Result, the Steps of a run, or a dictionary from labels to either.
    """
    return _curves(runs, "best", style.axis("best distance so far"))


def plot_sr(runs: OneRun | Mapping[str, OneRun]) -> go.Figure:
    """SR against the iteration. It takes what `plot_convergence` takes."""
    return _curves(runs, "sr", style.axis("SR", rangemode="tozero"))


def _curves(runs: OneRun | Mapping[str, OneRun], column: str, y_axis: dict[str, Any]) -> go.Figure:
    labelled = runs if isinstance(runs, Mapping) else {"": runs}
    traces = []
    for k, (label, run) in enumerate(labelled.items()):
        curves = _curves_of(run)
        x, y = curves.column("iteration"), curves.column(column)
        traces.append(style.scatter(str(label), x, y, line=style.line(k, shape="hv")))
    legend = isinstance(runs, Mapping)
    return _themed(style.figure(traces, style.axis("iteration"), y_axis, showlegend=legend))


def _curves_of(run: object) -> Curves:
    curves = vars(run).get("_curves", Curves()) if isinstance(run, Result) else Curves()
    for step in run if isinstance(run, Iterable) else ():
        if not isinstance(step, Step):
            raise InputError('To compare runs, pass a dictionary, such as {"mine": result}.')
        curves.add(step)
    if not curves.column("best"):
        raise InputError("Pass a Result from solve, or the Steps from iterate.")
    return curves


def _themed(figure: style.Figure) -> go.Figure:
    return go.Figure(style.in_light_theme(figure)).update_layout(template="none")
