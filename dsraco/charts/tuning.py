"""Figures of a study."""

import math
from itertools import accumulate
from typing import Any

import numpy as np

from dsraco.charts.style import (
    ACCENT,
    COLOURS,
    MUTED,
    Figure,
    Trace,
    axis,
    faded,
    figure,
    plain,
    reference_line,
)
from dsraco.experiments.tuning.ranges import Range
from dsraco.experiments.tuning.study import Study
from dsraco.solver.labels import phrase, value_text
from dsraco.solver.params import PARAMETERS


def trials(study: Study) -> Figure:
    done = list(study.trials)
    numbers = list(range(1, len(done) + 1))
    best = accumulate((math.inf if each.dropped else each.gap for each in done), min)
    so_far: Trace = {"type": "scatter", "mode": "lines", "name": "best so far", "x": numbers}
    so_far |= {"y": list(best), "line": {"color": ACCENT, "width": 2.4, "shape": "hv"}}
    traces = [*_points(study, numbers), so_far]
    if study.default_gap is not None:
        traces.append(reference_line(study.default_gap, [0, study.plan.trials + 1], "default"))
    return figure(
        traces, axis("trial", range=[0, study.plan.trials + 1]), _gap_axis(study), showlegend=True
    )


def importances(study: Study) -> Figure:
    shares = sorted(study.importances.items(), key=lambda each: -each[1])
    bars: Trace = {"type": "bar", "marker": {"color": ACCENT}, "texttemplate": "%{y:.0%}"}
    bars |= {"textposition": "outside", "cliponaxis": False}
    bars |= {"x": [PARAMETERS[name].symbol for name, _ in shares], "y": [y for _, y in shares]}
    return figure([bars], axis(type="category"), axis("importance", tickformat=".0%"))


def slice_of(study: Study, tuned: Range) -> Figure:
    """Each trial's gap against one parameter, with the good region shaded."""
    values = [trial.values[tuned.name] for trial in study.trials]
    x, shapes = axis(PARAMETERS[tuned.name].label), []
    if tuned.is_number:
        low, high = study.good_region(tuned).values
        band = {"type": "rect", "x0": low, "x1": high, "yref": "paper", "y0": 0, "y1": 1}
        shapes.append(
            band | {"fillcolor": faded(COLOURS[2], 0.18), "line": {"width": 0}, "layer": "below"}
        )
        x |= {"type": "log", "dtick": "D2"} if tuned.is_log else {}
    else:
        values, x = [value_text(tuned.name, value) for value in values], x | {"type": "category"}
    margin = {"l": 44, "r": 8, "t": 8, "b": 38}
    return figure(
        _points(study, values), x, _gap_axis(study), showlegend=False, shapes=shapes, margin=margin
    )


def _points(study: Study, x: list[Any]) -> list[Trace]:
    traces: list[Trace] = []
    for dropped, name, marker in (
        (True, "dropped early", {"symbol": "x", "color": MUTED, "size": 6}),
        (False, "finished", {"symbol": "circle", "color": COLOURS[0], "size": 7}),
    ):
        pairs = [
            (at, each) for at, each in zip(x, study.trials, strict=False) if each.dropped == dropped
        ]
        words = [", ".join(phrase(*pair) for pair in each.values.items()) for _, each in pairs]
        traces.append(
            {"type": "scatter", "mode": "markers", "name": name, "marker": marker}
            | {"x": [at for at, _ in pairs], "y": [each.gap for _, each in pairs]}
            | {"hovertext": list(map(plain, words))}
        )
    return traces


def _gap_axis(study: Study) -> dict[str, Any]:
    """A few hopeless trials would squeeze the rest, so the axis may leave out the worst tenth."""
    gaps = [trial.gap for trial in study.trials] + [study.default_gap or 0]
    low, high = min(gaps), max(float(np.quantile(gaps, 0.9)), gaps[-1])
    pad = (high - low) / 10 or 1
    return axis("mean gap", ticksuffix="%", range=[low - pad, min(max(gaps), 2 * high) + pad])
