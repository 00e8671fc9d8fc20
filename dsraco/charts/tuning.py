"""Figures of a study."""

import math
from itertools import accumulate
from typing import Any

import numpy as np

from dsraco.charts import style
from dsraco.charts.style import ACCENT, Figure, Trace, axis, figure, scatter
from dsraco.solver.labels import value_text
from dsraco.solver.parameters import label_of, symbol_of
from dsraco.tuning.ranges import Range
from dsraco.tuning.study import Study


def trials(study: Study) -> Figure:
    done = list(study.trials)
    numbers = list(range(1, len(done) + 1))
    best = accumulate((math.inf if each.dropped else each.gap for each in done), min)
    steps = {"color": ACCENT, "width": 2.4, "shape": "hv"}
    traces = [*_points(study, numbers), scatter("best so far", numbers, list(best), line=steps)]
    span = [0, study.plan.trials + 1]
    if study.default_gap is not None:
        traces.append(style.reference_line(study.default_gap, span, "default"))
    return figure(traces, axis("trial", range=span), _gap_axis(study), showlegend=True)


def importances(study: Study) -> Figure:
    shares = sorted(study.importances.items(), key=lambda each: -each[1])
    bars: Trace = {"type": "bar", "marker": {"color": ACCENT}, "texttemplate": "%{y:.0%}"}
    bars |= {"textposition": "outside", "cliponaxis": False}
    bars |= {"x": [symbol_of(name) for name, _ in shares], "y": [y for _, y in shares]}
    return figure([bars], axis(type="category"), axis("importance", tickformat=".0%"))


def slice_of(study: Study, tuned: Range) -> Figure:
    """Each trial's gap against one parameter, with the good region shaded."""
    values = [trial.values[tuned.name] for trial in study.trials]
    x, shapes = axis(label_of(tuned.name)), []
    if tuned.is_number:
        low, high = study.good_region(tuned).values
        band = {"type": "rect", "x0": low, "x1": high, "yref": "paper", "y0": 0, "y1": 1}
        shade = style.faded(style.colour(2), 0.18)
        shapes.append(band | {"fillcolor": shade, "line": {"width": 0}, "layer": "below"})
        x |= {"type": "log", "dtick": "D2"} if tuned.is_log else {}
    else:
        values, x = [value_text(tuned.name, value) for value in values], x | {"type": "category"}
    margin = {"l": 44, "r": 8, "t": 8, "b": 38}
    return figure(
        _points(study, values), x, _gap_axis(study), showlegend=False, shapes=shapes, margin=margin
    )


def _points(study: Study, x: list[Any]) -> list[Trace]:
    def trace(name: str, dropped: bool, look: dict[str, Any]) -> Trace:
        pairs = [(at, t) for at, t in zip(x, study.trials, strict=False) if t.dropped == dropped]
        points = [at for at, _ in pairs], [trial.gap for _, trial in pairs]
        hovers = [style.plain(trial.text()) for _, trial in pairs]
        return scatter(name, *points, marker=look, hovertext=hovers)

    cross = {"symbol": "x", "color": style.MUTED, "size": 6}
    return [trace("dropped early", True, cross), trace("finished", False, style.marker(0))]


def _gap_axis(study: Study) -> dict[str, Any]:
    """A few hopeless trials would squeeze the rest, so the axis may leave out the worst tenth."""
    gaps = [trial.gap for trial in study.trials] + [study.default_gap or 0]
    low, high = min(gaps), max(float(np.quantile(gaps, 0.9)), gaps[-1])
    pad = (high - low) / 10 or 1
    return axis("mean gap", ticksuffix="%", range=[low - pad, min(max(gaps), 2 * high) + pad])
