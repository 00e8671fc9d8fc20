"""Figures of many runs."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dsraco.charts.style import (
    ACCENT,
    COLOURS,
    HEAT,
    SYMBOLS,
    Figure,
    Trace,
    axis,
    faded,
    figure,
    line,
    plain,
    reference_line,
)
from dsraco.experiments.statistics import AXES, Sample, mean_interval
from dsraco.experiments.sweep import Axis
from dsraco.problem.solution import format_number


def bands(samples: Sequence[Sample], against: str) -> Figure:
    """The median best-so-far, in a band that holds the middle half of the runs."""
    traces: list[Trace] = []
    span: list[float] = []
    for k, sample in enumerate(samples):
        times, quartiles = sample.quartiles(against)
        x, (low, median, high) = times.tolist(), quartiles.tolist()
        shared = {"type": "scatter", "mode": "lines", "legendgroup": str(k)}
        band = {"x": x + x[::-1], "y": low + high[::-1], "fill": "toself", "line": {"width": 0}}
        band |= {"fillcolor": faded(COLOURS[k % 8], 0.2), "showlegend": False, "hoverinfo": "skip"}
        middle = {"x": x, "y": median, "name": plain(sample.label), "line": line(k)}
        traces += [shared | band, shared | middle]
        span += x[:1] + x[-1:]
    if span and samples[0].reference:
        traces.append(reference_line(samples[0].reference, [min(span), max(span)]))
    x_axis = axis(f"{AXES[against]} (log scale)", type="log", dtick=1)
    return figure(traces, x_axis, axis("best distance so far"), uirevision=against)


def boxes(samples: Sequence[Sample]) -> Figure:
    traces: list[Trace] = [
        {
            "type": "box",
            "name": _wrapped(sample.label),
            "y": sample.solved,
            "text": [f"seed {run.params.seed}" for run in sample.runs if run.curve],
            "boxpoints": "all",
            "pointpos": 0,
            "jitter": 0.6,
            "fillcolor": faded(COLOURS[k % 8], 0.15),
            "marker": {"color": COLOURS[k % 8], "symbol": SYMBOLS[k % 6], "size": 7},
            "line": {"width": 1.5},
        }
        for k, sample in enumerate(samples)
    ]
    return figure(traces, axis(type="category"), axis("final distance"), showlegend=False)


def time_to_target(samples: Sequence[Sample], target: float, against: str = "seconds") -> Figure:
    """The share of the runs that have reached the target, against the effort."""
    end = max((run.spent(against) for sample in samples for run in sample.runs), default=1)
    traces = []
    for k, sample in enumerate(samples):
        times = sample.times_to(target, against)
        shares = [count / max(len(sample.runs), 1) for count in range(len(times) + 1)]
        points = {"x": [0, *times, end], "y": [*shares, shares[-1]], "name": plain(sample.label)}
        traces.append(
            {"type": "scatter", "mode": "lines", "line": line(k) | {"shape": "hv"}} | points
        )
    y = axis("runs at the target", range=[-0.03, 1.03], tickformat=".0%")
    return figure(traces, axis(AXES[against]), y, showlegend=True)


def sweep(axes: Sequence[Axis], samples: Sequence[Sample]) -> Figure:
    """Mean final distance: a curve with 95% intervals, or a heat map.

    Each point's `customdata` is the index of its sample.
    """
    means = [float(np.mean(each.solved)) if each.solved else None for each in samples]
    hovers = [_hover(each, mean) for each, mean in zip(samples, means, strict=True)]
    cells, labels = list(range(len(samples))), list(axes[-1].points)
    x_axis = axis(axes[-1].title, type="category", range=[-0.5, len(labels) - 0.5])
    trace: Trace = {"x": labels, "hoverinfo": "text"}
    if len(axes) == 1:
        errors = {"type": "data", "array": [mean_interval(each.solved) for each in samples]}
        trace |= {"type": "scatter", "y": means, "hovertext": hovers, "customdata": cells}
        trace |= {"mode": "lines+markers" if axes[0].ordered else "markers", "error_y": errors}
        trace |= {"marker": {"size": 12, "color": ACCENT}, "name": "mean, with 95% interval"}
        known = [reference_line(samples[0].reference, labels)] if samples[0].reference else []
        return figure([trace, *known], x_axis, axis("final distance"), showlegend=True)

    def grid(values: Sequence[Any]) -> list[list[Any]]:
        return [list(values[k : k + len(labels)]) for k in range(0, len(values), len(labels))]

    texts = [
        "" if mean is None else f"{mean:.4g}" if mean < 1000 else f"{mean:.0f}" for mean in means
    ]
    trace |= HEAT | {"y": list(axes[0].points), "z": grid(means), "text": grid(texts)}
    trace |= {"hovertext": grid(hovers), "customdata": grid(cells)}
    trace["colorbar"] = {"thickness": 12, "outlinewidth": 0, "title": {"text": "mean"}}
    y_axis = axis(axes[0].title, type="category", showgrid=False)
    return figure([trace], x_axis | {"showgrid": False}, y_axis)


def gap_plot(gaps: Mapping[str, Mapping[str, float]]) -> Figure:
    """Each method's gap on each instance. Our runs are filled, and printed figures are open."""
    traces = []
    methods = list(dict.fromkeys(label.removeprefix("printed ") for label in gaps))
    for label, by_instance in gaps.items():
        k = methods.index(label.removeprefix("printed "))
        symbol = SYMBOLS[k % 6] + ("-open" if label.startswith("printed") else "")
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": label,
                "x": list(by_instance),
                "y": list(by_instance.values()),
                "marker": {"color": COLOURS[k % 8], "symbol": symbol, "size": 7},
                "hovertemplate": "%{y:.2f}%",
            }
        )
    x = axis(type="category", tickangle=-60, tickfont={"size": 10}, showgrid=False)
    y = axis("gap to the paper's BKS", ticksuffix="%", zeroline=True)
    return figure(traces, x, y, hovermode="x unified")


def _wrapped(label: str) -> str:
    return plain(label).replace(", ", "<br>")


def _hover(sample: Sample, mean: float | None) -> str:
    if mean is None or sample.typical is None:
        return ""
    run = sample.typical
    return (
        f"<b>{plain(sample.label)}</b><br>mean {format_number(mean)} of {len(sample.solved)} runs"
        f"<br>click to watch the median run: seed {run.params.seed}, {format_number(run.cost)}"
    )
