"""The live curves, without their points.

A trace's `meta` names the run and the column of frames that the browser fills it from.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dsraco.charts.style import (
    ACCENT,
    COLOURS,
    MUTED,
    PAPER,
    SYMBOLS,
    TRAIL,
    Figure,
    Trace,
    axis,
    figure,
    line,
    plain,
    reference_line,
)
from dsraco.experiments.plan import Setting
from dsraco.solver.params import OPERATORS, PARAMETERS, Params


def time_axis(settings: Sequence[Setting]) -> tuple[str, float]:
    """The column that the curves are drawn against, and where it ends."""
    if limits := [limit for each in settings if (limit := each.params.iteration_limit)]:
        return "iteration", max(limits)
    return "seconds", max(each.params.time_limit or 0 for each in settings)


def convergence(settings: Sequence[Setting], reference: float | None) -> Figure:
    if len(settings) > 1:
        traces = [_live(k, "best", each.label, line(k)) for k, each in enumerate(settings)]
    else:
        mean = "colony mean" if settings[0].params.entry.search.BUILDS_COLONY else "ants' mean"
        traces = [
            _live(0, "mean", mean, {"color": MUTED, "width": 1.2, "dash": "dot"}),
            _live(0, "iteration_best", "iteration best", {"color": COLOURS[1], "width": 1}),
            _live(0, "best", "best so far", {"color": ACCENT, "width": 2.8}),
        ]
    if reference:
        end = time_axis(settings)[1]
        traces.append(reference_line(reference, [end * 1e-9, end]))
    return _against_time(traces, settings, axis("distance"), showlegend=True)


def shrinkage(n: int, settings: Sequence[Setting]) -> Figure:
    """Eq. 6 over the whole schedule, and a point that moves along it."""
    column, traces = time_axis(settings)[0], []
    for k, each in enumerate(settings):
        style = _lane(settings, k) | {"shape": "hv"}
        trace = _live(k, "sr", each.label, style)
        algorithm = each.params.entry  # a user's own schedule is drawn as the run reports it
        known = algorithm.schedule is algorithm.built_in.schedule
        if known and (column == "seconds" or each.params.iteration_limit):
            trace |= {"meta": None} | _schedule(n, each.params)
        marker = {"size": 11, "symbol": SYMBOLS[k], "color": style["color"]}
        marker["line"] = {"color": PAPER, "width": 1.5}
        point: Trace = _live(k, "sr", "now", style) | {"mode": "markers", "marker": marker}
        point["meta"]["point"] = True
        traces += [trace, point | {"cliponaxis": False, "hoverinfo": "skip"}]
    return _against_time(traces, settings, axis("SR", rangemode="tozero"))


def diversity(settings: Sequence[Setting]) -> Figure:
    traces = [_live(k, "diversity", s.label, _lane(settings, k)) for k, s in enumerate(settings)]
    return _against_time(traces, settings, axis(range=[0, 1], tickformat=".0%"))


def branching(settings: Sequence[Setting]) -> Figure:
    """The λ-branching factor, with a mark at each restart."""
    traces = []
    for k, each in enumerate(settings):
        style = _lane(settings, k)
        marker = {"size": 11, "symbol": "triangle-up", "color": style["color"]}
        restarts = {"mode": "markers+text", "marker": marker, "cliponaxis": False}
        restarts |= {"texttemplate": "%{x}", "textposition": "top right"}
        traces += [
            _live(k, "branching", each.label, style),
            _live(k, "restart", "restart", style) | restarts,
        ]
    end = time_axis(settings)[1]
    traces.append(reference_line(1, [end * 1e-9, end], "one tour"))
    return _against_time(traces, settings, axis("branching factor", rangemode="tozero"))


def trail_range(settings: Sequence[Setting]) -> Figure:
    """The strongest and the faintest trail between neighbours, and the rule's limits on them."""
    names = getattr(settings[0].params.entry.update, "LIMITS", ())
    limit = {"color": COLOURS[1], "width": 1.4}
    traces = [
        _live(0, "strongest", "strongest", {"color": TRAIL, "width": 2.6}),
        _live(0, "faintest", "faintest", {"color": ACCENT, "width": 2}),
    ]
    for column, name, dash in zip(("lower", "upper"), names, ("dot", "dash"), strict=False):
        traces.append(_live(0, column, name, limit | {"dash": dash}))
    y = axis("τ", type="log", exponentformat="power", dtick=1)
    return _against_time(traces, settings, y, showlegend=True)


def operator_success(settings: Sequence[Setting]) -> Figure:
    traces = [
        _live(0, name, PARAMETERS[name].symbol, line(k, 1.4))
        for k, name in enumerate(OPERATORS)
        if settings[0].params.uses(name)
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


def _lane(settings: Sequence[Setting], k: int) -> dict[str, Any]:
    return line(k) if len(settings) > 1 else {"color": ACCENT, "width": 2}


def _live(run: int, column: str, name: str, style: dict[str, Any]) -> Trace:
    shape = {"shape": "hv"} if column == "best" else {}
    meta = {"run": run, "column": column}
    return {"type": "scatter", "mode": "lines", "name": plain(name), "meta": meta} | {
        "line": style | shape
    }


def _schedule(n: int, params: Params) -> dict[str, list[float]]:
    end = params.iteration_limit or params.time_limit or 1
    if params.iteration_limit:
        x = np.unique(np.geomspace(1, end, 1500).round()).tolist()
    else:
        x = np.geomspace(end / 1000, end, 400).tolist()
    schedule, reduces = params.entry.schedule, params.uses("reduction")
    y = [schedule(n, at / end, params) if reduces else n for at in x]
    corners = [k for k in range(len(x)) if k in (0, len(x) - 1) or y[k] != y[k - 1]]
    return {"x": [x[k] for k in corners], "y": [y[k] for k in corners]}


def _against_time(
    traces: list[Trace], settings: Sequence[Setting], y: dict[str, Any], showlegend: bool = False
) -> Figure:
    column, end = time_axis(settings)
    x = axis(column, range=[0, end], automargin=False)
    # Margins that fit themselves to the labels make Plotly draw each frame twice.
    margin = {"l": 58, "r": 18, "t": 30 if showlegend else 8, "b": 36, "autoexpand": False}
    y = y | {"automargin": False}
    return figure(traces, x, y, showlegend=showlegend, hovermode="x unified", margin=margin)
