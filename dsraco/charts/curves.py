"""The live charts, without their points.

A trace's `meta` names the run and the column of frames that the browser fills it from.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dsraco.analysis.reference import Reference
from dsraco.charts import style
from dsraco.charts.change_marks import change_marks
from dsraco.charts.style import ACCENT, MUTED, PAPER, TRAIL, Figure, Trace, axis, figure, line
from dsraco.experiments.plan import Setting
from dsraco.solver.algorithms import Shows
from dsraco.solver.parameters import OPERATORS, PARAMETERS
from dsraco.solver.params import Params
from dsraco.solver.steps import IMPROVED_BY

Settings = Sequence[Setting]


def time_axis(settings: Settings) -> tuple[str, float]:
    """The column that the curves are drawn against, and where it ends."""
    if limits := [limit for each in settings if (limit := each.params.iteration_limit)]:
        return "iteration", max(limits)
    return "seconds", max(each.params.time_limit or 0 for each in settings)


def convergence(settings: Settings, reference: Reference | None) -> Figure:
    if len(settings) > 1:
        traces = [_live(k, "best", s.label, line(k, shape="hv")) for k, s in enumerate(settings)]
    else:
        traces = [
            _live(0, "iteration_best", "iteration best", {"color": style.colour(1), "width": 1}),
            _live(0, "best", "best so far", {"color": ACCENT, "width": 2.8, "shape": "hv"}),
        ]
        if settings[0].params.shows(Shows.COLONY):
            dotted = {"color": MUTED, "width": 1.2, "dash": "dot"}
            traces.insert(0, _live(0, "mean", "colony mean", dotted))
    if reference:
        traces.append(_level(settings, *reference))
    return _against_time(traces, settings, axis("distance"), showlegend=True)


def shrinkage(settings: Settings, n: int) -> Figure:
    """Eq. 6 over the whole schedule, and a point that moves along it."""
    column, traces = time_axis(settings)[0], []
    for k, each, look in _runs_with(Shows.SR, settings):
        trace = _live(k, "sr", each.label, look | {"shape": "hv"})
        is_known = each.params.applies("sr_schedule")  # a user's own is drawn as the run reports it
        if is_known and (column == "seconds" or each.params.iteration_limit):
            trace |= {"meta": None} | _schedule(n, each.params)
        marker = style.marker(k, 11, color=look["color"], line={"color": PAPER, "width": 1.5})
        point: Trace = _live(k, "sr", "now", look) | {"mode": "markers", "marker": marker}
        point["meta"]["point"] = True
        traces += [trace, point | {"cliponaxis": False, "hoverinfo": "skip"}]
    return _against_time(traces, settings, axis("SR", rangemode="tozero"))


def diversity(settings: Settings) -> Figure:
    runs = _runs_with(Shows.COLONY, settings)
    traces = [_live(k, "diversity", each.label, look) for k, each, look in runs]
    return _against_time(traces, settings, axis(range=[0, 1], tickformat=".0%"))


def branching(settings: Settings) -> Figure:
    """The λ-branching factor, with a mark at each restart."""
    traces = []
    for k, each, look in _runs_with(Shows.PHEROMONE, settings):
        marks = {"mode": "markers+text", "texttemplate": "%{x}", "textposition": "top right"}
        marker = {"size": 11, "symbol": "triangle-up", "color": look["color"]}
        restarts = _live(k, "restart", "restart", look) | {"marker": marker, "cliponaxis": False}
        traces += [_live(k, "branching", each.label, look), restarts | marks]
    traces.append(_level(settings, 1, "one tour"))
    return _against_time(traces, settings, axis("branching factor", rangemode="tozero"))


def trail_range(settings: Settings) -> Figure:
    """The strongest and the faintest trail between neighbours, and the rule's limits on them."""
    names = getattr(settings[0].params.entry.update, "LIMITS", ())
    traces = [
        _live(0, "strongest", "strongest", {"color": TRAIL, "width": 2.6}),
        _live(0, "faintest", "weakest", {"color": ACCENT, "width": 2}),
    ]
    for column, name, dash in zip(("lower", "upper"), names, ("dot", "dash"), strict=False):
        traces.append(_live(0, column, name, line(1, 1.4, dash=dash)))
    y = axis("τ", type="log", exponentformat="power", dtick=1)
    return _against_time(traces, settings, y, showlegend=True)


def operator_success(settings: Settings) -> Figure:
    traces = [
        _live(0, IMPROVED_BY[k], PARAMETERS[name].symbol, line(k, 1.4))
        for k, name in enumerate(OPERATORS)
        if settings[0].params.ever_uses(name)
    ]
    y = axis(rangemode="tozero", tickformat=".1~%")
    return _against_time(traces, settings, y, showlegend=True)


def pheromone_matrix() -> Figure:
    heat = {
        "type": "heatmap",
        "zmin": 0,
        "zmax": 100,
        "colorscale": [[0, PAPER], [1, TRAIL]],
        "colorbar": {"thickness": 10, "ticksuffix": "%", "outlinewidth": 0}
        | {"title": {"text": "of the strongest", "side": "right"}},
        "hovertemplate": "%{y} → %{x}: %{z}% of the strongest<extra></extra>",
    }
    x = axis("to", showgrid=False, constrain="domain")
    y = axis("from", showgrid=False, constrain="domain", autorange="reversed", scaleanchor="x")
    return figure([heat], x, y, margin={"l": 40, "r": 8, "t": 8, "b": 34})


def _runs_with(needs: Shows, settings: Settings) -> list[tuple[int, Setting, dict[str, Any]]]:
    """The number, the setting and the line of each run that has what a chart needs."""
    return [
        (k, each, line(k) if len(settings) > 1 else {"color": ACCENT, "width": 2})
        for k, each in enumerate(settings)
        if each.params.shows(needs)
    ]


def _live(run: int, column: str, name: str, look: dict[str, Any]) -> Trace:
    return style.scatter(name, line=look, meta={"run": run, "column": column})


def _level(settings: Settings, y: float, name: str) -> Trace:
    """It starts just after 0, which a log scale lacks."""
    end = time_axis(settings)[1]
    return style.reference_line(y, [end * 1e-9, end], name)


def _schedule(n: int, params: Params) -> dict[str, list[float]]:
    end = params.iteration_limit or params.time_limit or 1
    if params.iteration_limit:
        changes = [first for first in params.changes if first <= end]
        x = np.union1d(np.geomspace(1, end, 1500).round(), changes).tolist()
    else:
        x = np.geomspace(end / 1000, end, 400).tolist()
    stages, in_force, y = dict(params.stages()), params, []
    for at in x:
        in_force = stages.get(at, in_force)
        y.append(params.entry.schedule(n, at / end, in_force) if in_force.uses("reduction") else n)
    corners = [k for k in range(len(x)) if k in (0, len(x) - 1) or y[k] != y[k - 1]]
    return {"x": [x[k] for k in corners], "y": [y[k] for k in corners]}


def _against_time(
    traces: list[Trace], settings: Settings, y: dict[str, Any], showlegend: bool = False
) -> Figure:
    column, end = time_axis(settings)
    x = axis(column, range=[0, end], automargin=False)
    # Margins that fit themselves to the labels make Plotly draw each frame twice.
    margin = {"l": 58, "r": 18, "t": 30 if showlegend else 8, "b": 36, "autoexpand": False}
    y = y | {"automargin": False}
    more = {"showlegend": showlegend, "margin": margin, "shapes": change_marks(settings)}
    return figure(traces, x, y, hovermode="x unified", **more)
